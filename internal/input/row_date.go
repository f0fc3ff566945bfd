package input

import (
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/spool"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	notADate         notice.Kind = "input_not_adate"
	writeDate        notice.Kind = "input_write_date"
	dateAmbiguous    notice.Kind = "input_date_ambiguous"
	setDateOrder     notice.Kind = "input_set_date_order"
	yearUnbelievable notice.Kind = "input_year_unbelievable"
	correctIt        notice.Kind = "input_correct_it"
)

// optionalDate returns the zero Date for an empty or wrong cell.
func (w *row) optionalDate(c schema.Column) civil.Date {
	if w.cellAt(c).Missing() {
		return 0
	}
	dates := w.dates(c)
	date, ok := w.settleDate(dates)
	switch {
	case ok:
	case c != schema.Date && w.cell(c).NoDate() && w.table.Table != schema.Closures:
	case dates.Orders() == 0:
		w.reject(c, notADate.With(nil), writeDate.With(nil))
	default:
		w.reject(c, dateAmbiguous.With(nil), setDateOrder.With(nil))
	}
	return date
}

func (w *row) dates(c schema.Column) cell.Dates {
	if v := w.cellAt(c); *v != w.lastDate {
		w.lastDate, w.lastDates, w.lastIsMonth = *v, v.Dates(w.calendar()), false
		if v.Kind != cell.Day && w.has(schema.UsageM3) && w.table.Table == schema.Readings && w.lastDates.Orders() == 0 {
			var first civil.Date
			if first, w.lastIsMonth = v.Month(); w.lastIsMonth {
				w.lastDates = cell.Of(first.String()).Dates(w.calendar())
			}
		}
	}
	return w.lastDates
}

// date returns the row's required date, or the zero Date after a fault.
func (w *row) date() civil.Date {
	date := w.optionalDate(schema.Date)
	if date.IsZero() {
		w.require(schema.Date)
		return 0
	}
	w.noteDate(date)
	return date
}

func (w *row) noteDate(date civil.Date) {
	if w.read.first.IsZero() || date < w.read.first {
		w.read.first = date
	}
	w.read.last = max(w.read.last, date)
	w.tallyDate(date)
}

// clockOf returns the time of day of a reading or temperature: that of its
// own column, or else the one that came with its date. It is false for one that cannot be read.
func (w *row) clockOf() (civil.Clock, bool) {
	v := w.cellAt(schema.Time)
	if v.Missing() {
		return w.dates(schema.Date).Clock, true
	}
	if v.String() == "1" { // an hour, and not a spreadsheet's whole day
		return civil.NewClock(1, 0), true
	}
	if clock, ok := v.Clock(); ok {
		return clock, true
	}
	if start, _, isSpan := cell.CutRange(strings.Replace(v.Text, "-", "~", 1)); isSpan {
		if clock, ok := cell.Of(start).Clock(); ok {
			return clock, true
		}
	}
	stamp := v.Dates(w.calendar())
	return stamp.Clock, stamp.Orders() != 0
}

func (w *row) calendar() cell.Calendar {
	return cell.Calendar{Zone: w.reader.zone, From1904: w.sheet.From1904}
}

// A record dated outside these years has a slip in its year.
var firstRecord, lastRecord = spool.FirstDate, spool.LastDate

// pastDate returns the date of a reading or replacement, and false if the row
// is to be left out. After a fault the date is zero and the row is bad.
func (w *row) pastDate() (civil.Date, bool) {
	if w.tooLate() {
		w.table.files[w.read.file].judgedRows--
		w.tallyLateDate()
		return 0, false
	}
	date := w.date()
	if !date.IsZero() && (date < firstRecord || date > lastRecord) {
		w.doubt(allDepots, schema.Date, yearUnbelievable.With(nil), correctIt.With(nil))
		return 0, false
	}
	return date, true
}

// tooLate reports, logging nothing, whether the row was unknown on the day Until.
func (w *row) tooLate() bool {
	if w.reader.opt.Until.IsZero() {
		return false
	}
	column, delay := schema.Date, 0
	switch w.table.Table {
	case schema.Readings:
		if w.cell(schema.IndexM3).Missing() && w.cell(schema.NewIndexM3).Missing() && !w.usageEndsOnDate() {
			delay = 1 // a day's use is known the day after
		}
	case schema.Weather:
		if w.cell(schema.Issued).Missing() {
			delay = 1
		} else {
			column = schema.Issued
		}
	case schema.Replacements, schema.Visits, schema.Sightings:
	default:
		return false
	}
	date, ok := w.peekDate(w.dates(column))
	return ok && w.reader.unknownOn(date.Add(delay))
}
