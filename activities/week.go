package activities

import (
	"context"
	"sync"
	"time"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Week is a retailer's settings and working days: all that it takes to say which plan is due when.
type Week struct {
	Settings settings.Settings
	Calendar retailer.Calendar
}

// Today returns the retailer's date at an instant.
func (w Week) Today(at time.Time) civil.Date { return civil.DateOf(at.In(w.Settings.Location())) }

// NextDelivery returns the date that a run meant for an instant plans.
func (w Week) NextDelivery(at time.Time) civil.Date { return w.Calendar.Next(w.Today(at)) }

// FirstShift returns when the first truck may leave on a date.
func (w Week) FirstShift(date civil.Date) time.Time {
	first := civil.EndOfDay
	for _, truck := range w.Settings.Trucks {
		first = min(first, truck.Start)
	}
	return date.At(first, w.Settings.Location())
}

// Depots returns the IDs of the retailer's depots.
func (w Week) Depots() (ids []string) {
	for _, depot := range w.Settings.Depots {
		ids = append(ids, depot.ID)
	}
	return ids
}

// Weeks reads retailers' weeks, and remembers the last of each input, so that
// an alarm can be worded and dated while the store is away. Its zero value is ready to use.
type Weeks struct {
	mu   sync.Mutex
	last map[Input]Week
}

// Read returns the week of a request's input.
func (w *Weeks) Read(ctx context.Context, req PlanRequest, at time.Time) (Week, error) {
	set, calendar, err := req.Calendar(ctx, at)
	if err != nil {
		return Week{Settings: set}, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.last == nil {
		w.last = map[Input]Week{}
	}
	w.last[req.Input] = Week{set, calendar}
	return w.last[req.Input], nil
}

// Best returns the best week to be had: the input's with any bad rows set
// aside, or else the last one read. Without either, known is false and every day is a working day.
func (w *Weeks) Best(ctx context.Context, req PlanRequest, at time.Time) (week Week, known bool) {
	req.SkipBadRows = new(true)
	week, err := w.Read(ctx, req, at)
	if err == nil {
		return week, true
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if last, seen := w.last[req.Input]; seen {
		return last, true
	}
	week.Calendar.Workdays = civil.NewWeekdays(time.Sunday, time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday, time.Saturday)
	return week, false
}
