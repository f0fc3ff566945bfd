package input

import (
	"cmp"
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	blankUnderID     notice.Kind = "input_blank_under_id"
	repeatID         notice.Kind = "input_repeat_id"
	closureBackwards notice.Kind = "input_closure_backwards"
	closureTooLong   notice.Kind = "input_closure_too_long"
	shortenClosure   notice.Kind = "input_shorten_closure"
)

const (
	// longestStop is the most days that the whole company may be closed by one row.
	longestStop = 62
	// longestClosure bounds anyone else's. For longer, supply ends.
	longestClosure = 3660
	mostClosedDays = 20_000_000
)

// readHolidays reads the closures that name nobody, and so are everyone's.
func (r *reader) readHolidays(ctx context.Context) error {
	return r.scanClosures(ctx, func(*row, closure) {})
}

func (r *reader) readClosures(ctx context.Context) error {
	return r.scanClosures(ctx, func(w *row, closed closure) {
		if !w.cell(schema.CustomerID).Missing() {
			if c := r.customers.find(w); c != nil {
				closed.addTo(&c.Closures, &c.PartClosures)
			}
		}
		if !w.cell(schema.TruckID).Missing() {
			if t := r.trucks.find(w); t != nil {
				closed.addTo(&t.Closures, &t.PartClosures)
			}
		}
	})
}

// scanClosures keeps the company's closures, and hands own those of a customer or truck.
func (r *reader) scanClosures(ctx context.Context, own func(*row, closure)) error {
	var (
		sites      map[string]bool
		namedAbove *sheetRead // the sheet, if the row above has an ID in its first column
	)
	return r.scan(ctx, schema.Closures, func(w *row) (err error) {
		everyones := w.cell(schema.CustomerID).Missing() && w.cell(schema.TruckID).Missing()
		closed := closure{hours: w.hours(schema.FromTime, schema.ToTime, hoursBackwards, correctHours)}
		closed.days = w.closedDays(everyones && closed.hours == civil.AllDay)
		if r.closedDays += len(closed.days); r.closedDays > mostClosedDays {
			return w.table.tooManyRows()
		}
		others := w.otherCells()
		if everyones && len(others) > 0 && sites == nil {
			if sites, err = r.siteNames(ctx); err != nil {
				return err
			}
		}
		if everyones {
			w.requireNobody(others, sites)
		}
		switch {
		case w.bad:
		case !everyones:
			own(w, closed)
		default:
			r.closeCompany(closed)
			if namedAbove == w.read {
				w.doubt(allDepots, schema.Date, blankUnderID.With(nil), repeatID.With(nil))
			}
		}
		w.doubtOtherCells(others)
		namedAbove = nil
		if w.startsWithID() {
			namedAbove = w.read
		}
		return nil
	})
}

// startsWithID reports whether the row is laid out as lists are in which an ID is written once for several dates.
func (w *row) startsWithID() bool {
	return slices.ContainsFunc([]schema.Column{schema.CustomerID, schema.TruckID}, func(c schema.Column) bool {
		return w.has(c) && w.read.place[c] == 0 && !w.cell(c).Missing()
	})
}

// closedDays returns the days of a closure: its date, or all up to its last.
func (w *row) closedDays(stopsCompany bool) (days []civil.Date) {
	first, last, lastIn := w.dateRange()
	longest := longestClosure
	if stopsCompany {
		longest = longestStop
	}
	switch {
	case w.bad:
		return nil
	case last < first:
		w.reject(lastIn, closureBackwards.With(nil), correctADate.With(nil))
	case last.Sub(first) >= longest:
		w.reject(lastIn, closureTooLong.With(notice.Fields{"days": notice.Int(longest)}), shortenClosure.With(nil))
	}
	for day := first; day <= last && !w.bad; day++ {
		days = append(days, day)
	}
	return days
}

// dateRange reads a date with its until, or a range in one cell. It says which column has the last day.
func (w *row) dateRange() (first, last civil.Date, lastIn schema.Column) {
	if from, to, isRange := cell.CutRange(w.cell(schema.Date).Text); isRange {
		first, _ = w.peekDate(cell.Of(from).Dates(w.calendar()))
		last, _ = w.peekDate(cell.Of(to).Dates(w.calendar()))
		if !first.IsZero() && !last.IsZero() {
			w.noteDate(last)
			return first, last, schema.Date
		}
	}
	first = w.date()
	last = first
	if toWhom := slices.Contains(everybody, cell.Key(w.cell(schema.Until).Text)); !toWhom { // under the header "to"
		last = cmp.Or(w.optionalDate(schema.Until), first)
	}
	w.read.last = max(w.read.last, last)
	return first, last, schema.Until
}

// sortedDates returns dates in order, each once.
func sortedDates(dates []civil.Date) []civil.Date {
	slices.Sort(dates)
	return slices.Clip(slices.Compact(dates))
}

func (r *reader) calendar() retailer.Calendar {
	return retailer.Calendar{Workdays: r.set.Workdays, Holidays: sortedDates(slices.Clone(r.holidays))}
}
