package input

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	surplusCells   notice.Kind = "input_surplus_cells"
	quoteDelimiter notice.Kind = "input_quote_delimiter"
)

// row is a sheet's current row. Its methods read a cell as some type; a cell
// that is not of that type is logged, and makes the row bad.
type row struct {
	*table.Row
	bad bool
	// While bad rows are skipped, its first fault waits here for the row to be set aside.
	place           fault.Fault
	problem, remedy notice.Notice
	cutRow          int // the number of a last row that a dying export left unfinished

	ctx    context.Context // for looking ahead
	reader *reader
	table  *tableFiles
	sheet  *table.Sheet
	read   *sheetRead
	slot   [schema.NumColumns]int // place among the cells, plus one; 0 if the sheet lacks the column
	style  sheetNotation

	usageSeen bool       // of a conventional meter
	lastDate  cell.Value // most rows repeat the date before them
	lastDates cell.Dates
}

func (r *reader) newRow(ctx context.Context, t *tableFiles, s *table.Sheet, read *sheetRead) *row {
	return &row{ctx: ctx, reader: r, table: t, sheet: s, read: read, style: sheetNotation{seen: anyNotation}}
}

// each calls visit with w at each row of its sheet.
func (w *row) each(visit func() error) error {
	var places []int
	for _, c := range w.table.Columns() {
		if place, found := w.read.place[c]; found {
			places = append(places, place)
			w.slot[c] = len(places)
		}
	}
	count := 0
	return w.sheet.Rows(places, func(current *table.Row) error {
		if count++; count%rowsBetweenChecks == 0 && w.ctx.Err() != nil {
			return w.ctx.Err()
		}
		w.Row, w.bad = current, false
		if err := visit(); err != nil {
			return err
		}
		return w.style.failure
	})
}

func (w *row) has(c schema.Column) bool { return w.slot[c] > 0 }

func (w *row) cell(c schema.Column) cell.Value {
	if w.slot[c] == 0 {
		return cell.Value{}
	}
	return w.Cells[w.slot[c]-1]
}

// origin is a row's place, kept for a fault that shows later.
type origin struct {
	sheet *sheetRead
	row   int
}

func (w *row) origin() origin { return origin{w.read, w.Number} }

// at returns the place of a fault in the row. It names the column as the file does.
func (o origin) at(c schema.Column, value string) fault.Fault {
	column := c.String()
	if place, found := o.sheet.place[c]; found {
		column = o.sheet.header[place]
	}
	return fault.Fault{File: o.sheet.name, Row: o.row, Column: column, Value: value}
}

// reject makes the row bad because of one cell.
func (w *row) reject(c schema.Column, problem, remedy notice.Notice) {
	w.rejectAt(w.origin().at(c, w.cell(c).String()), problem, remedy)
}

func (w *row) rejectAt(place fault.Fault, problem, remedy notice.Notice) {
	switch {
	case !w.reader.opt.SkipBadRows:
		w.reader.log.errors.say(w.table.Name, allDepots, place, problem, remedy)
	case !w.bad:
		w.place, w.problem, w.remedy = place, problem, remedy
	}
	w.bad = true
}

// doubt warns a depot, or allDepots, of one cell.
func (w *row) doubt(depot int, c schema.Column, problem, remedy notice.Notice) {
	if w.table.rescue == nil {
		w.reader.log.warnings.say(w.table.Name, depot, w.origin().at(c, w.cell(c).String()), problem, remedy)
	}
}

func (o origin) fault(c schema.Column, value, problem, remedy string) fault.Fault {
	return o.at(c, value).Saying(notice.Verbatim(problem), notice.Verbatim(remedy))
}

func (w *row) fail(c schema.Column, problem, remedy string) {
	w.reject(c, notice.Verbatim(problem), notice.Verbatim(remedy))
}

func (w *row) warn(depot int, c schema.Column, problem, remedy string) {
	w.doubt(depot, c, notice.Verbatim(problem), notice.Verbatim(remedy))
}

// failSurplus refuses a row with too many cells, unless its date shows that it is not to be seen.
func (w *row) failSurplus() {
	if w.tooLate() {
		return
	}
	if !w.reader.opt.SkipBadRows {
		w.table.broken = true
	}
	w.rejectAt(fault.Fault{File: w.read.name, Row: w.Number, Value: w.Surplus}, surplusCells.With(nil), quoteDelimiter.With(nil))
}

// require reports the columns whose cells are empty.
func (w *row) require(columns ...schema.Column) {
	for _, c := range columns {
		if w.cell(c).Missing() {
			w.fail(c, "a value is required", "fill it in or remove the row")
		}
	}
}

func (w *row) text(c schema.Column) string { return strings.Clone(w.cell(c).String()) }

// id returns a required identifier.
func (w *row) id(c schema.Column) string {
	const longestID = 256
	id := w.cell(c).ID()
	if id == "" {
		w.fail(c, "an ID is required", "fill it in or remove the row")
	} else if len(id) > longestID {
		w.fail(c, fmt.Sprintf("an ID is longer than %d bytes", longestID), "shorten it")
	}
	return id
}

// quantity is a range of numbers, with the units that may follow one.
type quantity struct {
	low, high float64
	whole     bool
	small     bool // never in the thousands, so that a lone mark is decimal
	units     []string
}

// number returns a cell's number, and false if there is none or it is wrong.
func (w *row) number(c schema.Column, q *quantity) (float64, bool) {
	v := w.cell(c)
	if v.Missing() {
		return 0, false
	}
	n, ok := v.Float, true
	if v.Kind != cell.Float || math.IsInf(n, 0) {
		n, ok = w.settleNumber(c, v.Number(q.units...), q)
	}
	switch {
	case !ok:
	case n < q.low || n > q.high:
		w.fail(c, "the number is out of range", fmt.Sprintf("give one from %.7g to %.7g", q.low, q.high))
	case q.whole && n != math.Trunc(n):
		w.fail(c, "this is not a whole number", "write one such as 2")
	default:
		return n, true
	}
	return 0, false
}

func (w *row) clock(c schema.Column, otherwise civil.Clock) civil.Clock {
	if w.cell(c).Missing() {
		return otherwise
	}
	clock, ok := w.cell(c).Clock()
	if !ok {
		w.fail(c, "this is not a time of day", "write it as 09:30")
		return otherwise
	}
	return clock
}

// choice is a column of two meanings, each with the words for it, its own first.
type choice struct{ yes, no []string }

func (w *row) choose(c schema.Column, words choice) bool {
	word := cell.Key(w.cell(c).String())
	yes := slices.Contains(words.yes, word)
	if w.require(c); !yes && !slices.Contains(words.no, word) && !w.cell(c).Missing() {
		w.fail(c, "the value is not known", "write "+words.yes[0]+" or "+words.no[0])
	}
	return yes
}
