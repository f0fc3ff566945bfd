package input

import (
	"time"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// optionalDate returns the zero Date for an empty or wrong cell.
func (w *row) optionalDate(c schema.Column) civil.Date {
	if w.cell(c).Missing() {
		return 0
	}
	dates := w.dates(c)
	date, ok := w.settleDate(dates)
	switch {
	case ok:
	case dates.Orders() == 0:
		w.fail(c, "this is not a date", "write it as 2024-11-05")
	default:
		w.fail(c, "the order of day, month and year is ambiguous, or not that of the setting input.date_order",
			"set input.date_order to dmy, mdy or ymd, or write the date as 2024-11-05")
	}
	return date
}

func (w *row) dates(c schema.Column) cell.Dates {
	if v := w.cell(c); v != w.lastDate {
		w.lastDate, w.lastDates = v, v.Dates(cell.Calendar{Zone: w.reader.zone, From1904: w.sheet.From1904})
	}
	return w.lastDates
}

// date returns the row's required date, or the zero Date after a fault.
func (w *row) date() civil.Date {
	date := w.optionalDate(schema.Date)
	if read := w.read; date.IsZero() {
		w.require(schema.Date)
	} else {
		if read.last = max(read.last, date); read.first.IsZero() || date < read.first {
			read.first = date
		}
	}
	return date
}

// A record dated outside these years has a slip in its year.
var firstRecord, lastRecord = civil.NewDate(1990, time.January, 1), civil.NewDate(2099, time.December, 31)

// pastDate returns the date of a reading or replacement, and false if the row
// is to be left out. After a fault the date is zero and the row is bad.
func (w *row) pastDate() (civil.Date, bool) {
	if w.tooLate() {
		w.table.files[w.read.file].judgedRows--
		return 0, false
	}
	date := w.date()
	if !date.IsZero() && (date < firstRecord || date > lastRecord) {
		w.warn(allDepots, schema.Date, "the year is not believable, so the row is left out", "correct it")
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
		if w.cell(schema.IndexM3).Missing() && w.cell(schema.NewIndexM3).Missing() {
			delay = 1 // a day's use is known the day after
		}
	case schema.Weather:
		if delay = 1; !w.cell(schema.Issued).Missing() {
			column, delay = schema.Issued, 0
		}
	case schema.Replacements, schema.Visits, schema.Sightings:
	default:
		return false
	}
	date, ok := w.peekDate(w.dates(column))
	return ok && w.reader.unknownOn(date.Add(delay))
}
