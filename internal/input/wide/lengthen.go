package wide

import (
	"cmp"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// figure is one cell of a wide table, as a row.
type figure struct {
	table.Row
	value  cell.Value
	meter  string
	column schema.Column
	known  bool // its row says which column it is of
}

// lengthening is one sheet on its way from wide to long.
type lengthening struct {
	*Form
	wide    *table.Sheet
	layout  schema.Layout // of the long sheet
	labels  []int         // the wide sheet's columns that may say what a row's figures are
	columns []int         // that the reader asked for
	visit   table.Visitor

	column  schema.Column
	known   bool
	waiting []figure
}

// Lengthen returns the sheet with a row for each figure.
func (f *Form) Lengthen(wide *table.Sheet) *table.Sheet {
	long := *wide
	long.Format += ", wide"
	long.Header = slices.Clone(wide.Header)
	for _, place := range f.places {
		long.Header[place] = ""
	}
	l := &lengthening{Form: f, wide: wide}
	for place, header := range long.Header {
		if header != "" && !f.matcher.Knows(header) {
			l.labels = append(l.labels, place)
		}
	}
	long.Header = append(long.Header, "指針", "使用量") // these name no unit, so that a title can
	for _, c := range []schema.Column{f.axis, schema.UnitName} {
		if !f.matcher.Layout(long.Header).Has(c) {
			long.Header = append(long.Header, c.String())
		}
	}
	l.layout = f.matcher.Layout(long.Header)
	l.column, l.known = f.label(wide.Above + " " + wide.Title + " " + path.Base(wide.Name))
	long.Rows, long.Parts = l.rows, nil
	return &long
}

func (l *lengthening) rows(columns []int, visit table.Visitor) error {
	l.columns, l.visit = columns, visit
	all := make([]int, len(l.wide.Header))
	for i := range all {
		all[i] = i
	}
	units := make([]cell.Value, len(l.wide.Header))
	for _, place := range l.places {
		units[place] = unitCell(l.wide.Header[place])
	}
	long := make([]cell.Value, len(all)+len(l.layout.Place))
	err := l.wide.Rows(all, func(row *table.Row) error { return l.spread(row, long, units) })
	return cmp.Or(err, l.flush())
}

func unitCell(text string) cell.Value {
	if unit := schema.UsageM3.UnitIn(text); unit != nil {
		return cell.Of(unit.Name)
	}
	return cell.Value{}
}

// withoutUnit returns a header such as M1 (kg) without its unit.
func withoutUnit(header string) cell.Value {
	if i := strings.LastIndexAny(header, "(（["); i > 0 && unitCell(header).Kind != cell.Empty {
		header = header[:i]
	}
	return cell.Of(header)
}

// spread makes a row of each figure of a wide row, in long.
func (l *lengthening) spread(row *table.Row, long, units []cell.Value) error {
	clear(long)
	copy(long, row.Cells)
	next, unit := figure{Row: *row}, long[l.layout.Place[schema.UnitName]]
	for _, place := range l.labels {
		if text := row.Cells[place].Text; !next.known {
			next.column, next.known = l.label(text)
			unit = cmp.Or(unit, unitCell(text))
		}
	}
	month := long[l.layout.Place[schema.Date]]
	for _, place := range l.places {
		next.value, next.Under = row.Cells[place], l.wide.Header[place]
		at := cell.Of(next.Under)
		if units[place].Kind != cell.Empty {
			at = withoutUnit(next.Under)
		}
		if l.ofMonth {
			at = dayIn(month, dayOfMonth(next.Under))
		}
		if next.value.Kind == cell.Empty || at.Kind == cell.Empty {
			continue
		}
		long[l.layout.Place[l.axis]] = at
		long[l.layout.Place[schema.UnitName]] = cmp.Or(unit, units[place])
		next.meter = long[l.layout.Place[schema.MeterID]].String()
		next.Cells = make([]cell.Value, len(l.columns))
		for i, column := range l.columns {
			next.Cells[i] = long[column]
		}
		if err := l.add(next); err != nil {
			return err
		}
		if row.Surplus != "" || row.Flaw != nil { // one fault is enough
			break
		}
	}
	return nil
}

// dayIn returns a day of a month, nothing if the month is too short for it, and the month itself if that is none.
func dayIn(month cell.Value, day int) cell.Value {
	first, ok := month.Month()
	if !ok { // a spreadsheet stores a month as its first day
		first, ok = month.Dates(cell.Calendar{Zone: time.UTC}).In(cell.AnyOrder)
	}
	switch date := first.Add(day - 1); {
	case !ok:
		return cmp.Or(month, cell.Of("?"))
	case date.Time().Day() == day:
		return cell.Of(date.String())
	}
	return cell.Value{}
}

func (l *lengthening) add(f figure) error {
	if l.known {
		return l.emit(f)
	}
	f.All = nil // its text is reused for the next row
	l.waiting = append(l.waiting, f)
	if len(l.waiting) < votingCells {
		return nil
	}
	return l.flush()
}

func (l *lengthening) emit(f figure) error {
	if !f.known {
		f.column = l.column
	}
	if i := slices.Index(l.columns, l.layout.Place[f.column]); i >= 0 {
		f.Cells[i] = f.value
	}
	return l.visit(&f.Row)
}

// flush settles what the waiting figures are, and hands them on.
func (l *lengthening) flush() error {
	waiting := l.waiting
	l.waiting = nil
	if slices.ContainsFunc(waiting, func(f figure) bool { return !f.known }) {
		if l.column, l.known = vote(waiting); !l.known {
			return fault.New(fault.Fault{File: l.wide.Name}.Saying(indexOrUsage.With(nil), labelWideTable.With(nil)))
		}
	}
	for _, f := range waiting {
		if err := l.emit(f); err != nil {
			return err
		}
	}
	return nil
}
