package input

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// readHolidays reads the closures that name nobody, and so are everyone's.
func (r *reader) readHolidays(ctx context.Context) error {
	return r.scan(ctx, schema.Closures, func(w *row) error {
		r.noteHoliday(w, w.date())
		return nil
	})
}

func (r *reader) noteHoliday(w *row, date civil.Date) {
	if !w.bad && w.cell(schema.CustomerID).Missing() && w.cell(schema.TruckID).Missing() {
		r.holidays = append(r.holidays, date)
	}
}

func (r *reader) readClosures(ctx context.Context) error {
	return r.scan(ctx, schema.Closures, func(w *row) error {
		date := w.date()
		if r.noteHoliday(w, date); w.bad {
			return nil
		}
		if !w.cell(schema.CustomerID).Missing() {
			if c := r.customers.find(w); c != nil {
				c.Closures = append(c.Closures, date)
			}
		}
		if !w.cell(schema.TruckID).Missing() {
			if t := r.trucks.find(w); t != nil {
				t.Closures = append(t.Closures, date)
			}
		}
		return nil
	})
}

// sortedDates returns dates in order, each once.
func sortedDates(dates []civil.Date) []civil.Date {
	slices.Sort(dates)
	return slices.Clip(slices.Compact(dates))
}

func (r *reader) calendar() retailer.Calendar {
	return retailer.Calendar{Workdays: r.set.Workdays, Holidays: sortedDates(slices.Clone(r.holidays))}
}
