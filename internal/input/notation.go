package input

import (
	"cmp"
	"errors"
	"math/bits"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	notANumber     notice.Kind = "input_not_anumber"
	writeNumber    notice.Kind = "input_write_number"
	markAmbiguous  notice.Kind = "input_mark_ambiguous"
	setDecimalMark notice.Kind = "input_set_decimal_mark"
	bothOrders     notice.Kind = "input_both_orders"
	writeAllDates  notice.Kind = "input_write_all_dates"
	bothMarks      notice.Kind = "input_both_marks"
	useOneMark     notice.Kind = "input_use_one_mark"
)

// A value with two meanings, such as 03/04/2024 or 1,234, is settled by the
// first of these that can: the settings, the other values of its file, and
// those of the table's other files if they all agree. The files are looked
// into only when such a value turns up.

// notation is the date orders and decimal marks that values leave possible.
type notation struct {
	orders cell.Orders
	marks  cell.Marks
}

var anyNotation = notation{cell.AnyOrder, cell.AnyMark}

// sheetNotation is what one sheet has shown and assumed.
type sheetNotation struct {
	seen    notation
	assumed notation // zero where no value has needed it
	failure error    // of the storage, while looking ahead
}

var (
	namedOrders = map[string]cell.Orders{"ymd": cell.YMD, "dmy": cell.DMY, "mdy": cell.MDY}
	namedMarks  = map[string]cell.Marks{"point": cell.Point, "comma": cell.Comma}

	dateColumns   = []schema.Column{schema.Date, schema.Issued, schema.ActiveFrom, schema.ActiveTo, schema.From, schema.Until, schema.Fitted, schema.Removed}
	numberColumns = []schema.Column{schema.Lat, schema.Lon, schema.IndexM3, schema.UsageM3, schema.NewIndexM3, schema.DryDayPriceMin}
)

// settleDate returns a date's one meaning, and notes what it shows of the sheet's order.
func (w *row) settleDate(dates cell.Dates) (civil.Date, bool) {
	if date, sure := dates.Sure(); sure {
		return date, true
	}
	if orders := dates.Orders(); orders != 0 {
		w.style.seen.orders &= orders
	}
	return w.peekDate(dates)
}

func (w *row) peekDate(dates cell.Dates) (civil.Date, bool) {
	if date, sure := dates.Sure(); sure {
		return date, true
	}
	orders := dates.Orders()
	date, oneMeaning := dates.In(cell.AnyOrder)
	settingMayRefuse := orders != cell.AnyOrder && w.reader.set.Input.DateOrder != ""
	if orders == 0 || oneMeaning && !settingMayRefuse {
		return date, oneMeaning
	}
	if named, set := namedOrders[w.reader.set.Input.DateOrder]; set {
		return dates.In(named)
	}
	if w.style.assumed.orders == 0 {
		w.style.assumed.orders = cell.Orders(w.infer(&w.table.style.orders, uint8(cell.AnyOrder), (*row).possibleOrders))
	}
	return dates.In(w.style.assumed.orders)
}

func (w *row) possibleOrders() uint8 {
	possible := cell.AnyOrder
	for _, c := range dateColumns {
		if orders := w.dates(c).Orders(); orders != 0 {
			possible &= orders
		}
	}
	return uint8(possible)
}

func (w *row) possibleMarks() uint8 {
	possible := cell.AnyMark
	for _, c := range numberColumns {
		if marks := w.cell(c).Number(cubicMetres.units...).Marks; marks != 0 && !w.tooLate() {
			possible &= marks
		}
	}
	return uint8(possible)
}

func (w *row) settleNumber(c schema.Column, n cell.Number, q *quantity) (float64, bool) {
	named, set := namedMarks[w.reader.set.Input.DecimalMark]
	if n.Marks == 0 {
		w.reject(c, notANumber.With(nil), writeNumber.With(nil))
		return 0, false
	}
	if n.Marks&w.style.seen.marks != w.style.seen.marks && slices.Contains(numberColumns, c) {
		w.style.seen.marks &= n.Marks
	}
	switch value, sure := n.Sure(); {
	case sure:
		return value, true
	case q.small:
		return n.Small(), true
	case set:
		return n.In(named), true
	}
	if w.style.assumed.marks == 0 {
		w.style.assumed.marks = cell.Marks(w.infer(&w.table.style.marks, uint8(cell.AnyMark), (*row).possibleMarks))
	}
	if marks := w.style.assumed.marks; marks != cell.AnyMark {
		return n.In(marks), true
	}
	// With nothing else to go by, a point is decimal unless semicolons hint at
	// decimal commas, and a comma groups thousands only where commas part the cells.
	if pointed := n.Small() == n.In(cell.Point); w.sheet.Delimiter == ',' || pointed && w.sheet.Delimiter != ';' {
		return n.In(cell.Point), true
	}
	w.reject(c, markAmbiguous.With(nil), setDecimalMark.With(nil))
	return 0, false
}

// infer returns the set of notations that the row's file leaves possible, or
// else that all the table's files do. It returns all if they contradict each other.
func (w *row) infer(ofTable *uint8, all uint8, possible func(*row) uint8) uint8 {
	found := w.lookAhead(w.read.file, all, possible)
	if bits.OnesCount8(found) > 1 && len(w.table.files) > 1 {
		if *ofTable == 0 {
			agreed := all
			for i := range w.table.files {
				agreed &= w.lookAhead(i, all, possible)
			}
			*ofTable = cmp.Or(agreed, all)
		}
		found &= *ofTable
	}
	return cmp.Or(found, all)
}

// lookAhead narrows a set by the rows of the table's file at index, until one
// member is left. In the row's own file it looks at the row's own sheet.
func (w *row) lookAhead(index int, set uint8, possible func(*row) uint8) uint8 {
	entry, own := w.table.files[index], index == w.read.file
	look := func(file store.File) error {
		return w.reader.eachSheet(w.table, entry.Name, file, func(s *table.Sheet, layout schema.Layout) error {
			if len(layout.Missing) > 0 || s.Stray || own && s.Name != w.read.name {
				return nil
			}
			ahead := w.reader.newRow(w.ctx, w.table, s, &sheetRead{name: s.Name, file: index, place: layout.Place})
			ahead.style.assumed = notation{orders: cmp.Or(w.style.assumed.orders, cell.AnyOrder)} // it looks no further itself
			return ahead.each(func() error {
				if set &= possible(ahead); bits.OnesCount8(set) <= 1 {
					return errEnough
				}
				return nil
			})
		})
	}
	var err error
	if own {
		err = look(w.table.open)
	} else {
		err = w.reader.withFile(w.ctx, entry, look)
	}
	if _, bad := errors.AsType[*fault.Error](err); err != nil && !bad && !errors.Is(err, errEnough) { // the file's own scan reports a fault
		w.style.failure = err
	}
	return set
}

// checkNotation refuses a sheet whose values contradict what was assumed of it.
func (w *row) checkNotation() {
	refuse := func(problem, remedy notice.Kind) {
		w.reader.failTable(w.table, fault.Fault{File: w.read.name}, problem.With(nil), remedy.With(nil))
	}
	if s := w.style; s.assumed.orders != 0 && s.seen.orders&s.assumed.orders == 0 {
		refuse(bothOrders, writeAllDates)
	}
	if s := w.style; s.assumed.marks != 0 && s.seen.marks&s.assumed.marks == 0 {
		refuse(bothMarks, useOneMark)
	}
}
