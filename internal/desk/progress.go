package desk

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
)

// The states of a stop, beside those of its tick. Each is a class in the styles and the end of a phrase's key.
const (
	stateAhead   = "ahead"
	stateAssumed = "assumed"
)

// behindMin is how long a stop may be overdue before its truck is said to be behind.
const behindMin = 20

// progress is a depot's day: the plan in force, and what has been entered since.
type progress struct {
	publish.Part
	Date    civil.Date
	plan    *plan.Plan // empty if there is none
	Entries []entry.Entry
	Trucks  []*truckProgress
	stops   map[string]*stopProgress
	ticks   map[string]entry.Entry // by customer
}

type truckProgress struct {
	ID    string
	Stops []*stopProgress
	// OffRoad is the entry that takes it off the road, if there is one.
	OffRoad *entry.Entry
}

type stopProgress struct {
	CustomerID, Truck  string
	Arrival, Departure civil.Clock
	StartsTrip         bool
	State              string
	Ticked             civil.Clock // zero if it has no tick, or one with no time
}

func (s *stopProgress) made() bool {
	return s.State == string(entry.Done) || s.State == string(entry.FoundEmpty)
}

// ahead reports whether a truck is still to come to the stop, which may be nil.
func (s *stopProgress) ahead() bool { return s != nil && s.State == stateAhead }

// reported reports whether anything is recorded of the stop.
func (s *stopProgress) reported() bool { return s.State != stateAhead && s.State != stateAssumed }

// served reports whether a customer has had cylinders on the day, with a stop or without.
func (p *progress) served(customerID string) bool {
	tick, stop := p.ticks[customerID].Kind, p.stops[customerID]
	return tick == entry.Done || tick == entry.FoundEmpty || stop != nil && stop.made()
}

func (d *Desk) readProgress(ctx context.Context, date civil.Date, depot string) (*progress, error) {
	part, err := d.partInForce(ctx, date, depot)
	if err != nil {
		return nil, err
	}
	p := &plan.Plan{Date: date}
	if part.Folder != "" {
		if p, err = d.planIn(ctx, part.Folder); err != nil {
			return nil, err
		}
	}
	entries, err := daybook.Read(ctx, d.data, depot, date)
	return newProgress(part, p, entries), err
}

func newProgress(part publish.Part, p *plan.Plan, entries []entry.Entry) *progress {
	day := &progress{Part: part, Date: p.Date, plan: p, Entries: entries, ticks: entry.Ticks(entries), stops: map[string]*stopProgress{}}
	replan, _ := p.LastReplan(part.Depot)
	for _, trip := range p.Trips {
		for i, stop := range trip.Stops {
			s := &stopProgress{CustomerID: stop.CustomerID, Truck: trip.Truck, Arrival: stop.Arrival, Departure: stop.Departure, StartsTrip: i == 0, State: stateAhead}
			tick, ticked := day.ticks[stop.CustomerID]
			switch {
			case ticked && !daybook.KnownTo(replan, tick):
				s.State, s.Ticked = string(tick.Kind), tick.Time
			case stop.State == plan.StateDone:
				s.State = string(entry.Done)
			case stop.State == plan.StateAssumed:
				s.State = stateAssumed
			}
			day.add(s)
		}
	}
	for _, missed := range replan.NotMade {
		if day.stops[missed.CustomerID] == nil {
			s := &stopProgress{CustomerID: missed.CustomerID, Truck: missed.Truck, Arrival: missed.At, State: string(entry.NotMade), Ticked: missed.At}
			if tick, ticked := day.ticks[missed.CustomerID]; ticked {
				s.State, s.Ticked = string(tick.Kind), tick.Time
			}
			day.add(s)
		}
	}
	for _, e := range entries {
		if e.Kind == entry.OffRoad {
			day.truck(e.TruckID).OffRoad = &e
		}
	}
	return day
}

// add puts a stop at the end of its truck's or, if it was not made, among them by its time.
func (p *progress) add(s *stopProgress) {
	t := p.truck(s.Truck)
	at := slices.IndexFunc(t.Stops, func(other *stopProgress) bool { return other.Arrival > s.Arrival })
	if at < 0 || s.State != string(entry.NotMade) {
		at = len(t.Stops)
	}
	t.Stops, p.stops[s.CustomerID] = slices.Insert(t.Stops, at, s), s
}

// truck returns a truck by ID, adding it if it is new.
func (p *progress) truck(id string) *truckProgress {
	at := slices.IndexFunc(p.Trucks, func(t *truckProgress) bool { return t.ID == id })
	if at < 0 {
		at, p.Trucks = len(p.Trucks), append(p.Trucks, &truckProgress{ID: id})
	}
	return p.Trucks[at]
}

// Stops returns the number of the day's stops.
func (p *progress) Stops() int { return len(p.stops) }

// Made returns the number of them at which cylinders were replaced.
func (p *progress) Made() (made int) {
	for _, t := range p.Trucks {
		made += t.Made()
	}
	return made
}

// Percent returns Made as a share of Stops.
func (p *progress) Percent() int { return 100 * p.Made() / max(p.Stops(), 1) }

func (t *truckProgress) Made() (made int) {
	for _, s := range t.Stops {
		if s.made() {
			made++
		}
	}
	return made
}

// Next returns the first stop that lies ahead, after the last that is ticked; or else one passed over; or nil.
func (t *truckProgress) Next() (next *stopProgress) {
	passedTick := false
	for _, s := range slices.Backward(t.Stops) {
		switch {
		case s.ahead() && (!passedTick || next == nil):
			next = s
		case s.reported():
			passedTick = true
		}
	}
	return next
}

// Silent reports whether no stop of the truck has a tick.
func (t *truckProgress) Silent() bool {
	return !slices.ContainsFunc(t.Stops, (*stopProgress).reported)
}

// BehindMin returns how long the next stop is overdue at a time of its day, or zero if that is not long.
func (t *truckProgress) BehindMin(now civil.Clock) float64 {
	if next := t.Next(); next != nil && t.OffRoad == nil && (now-next.Departure).Minutes() >= behindMin {
		return (now - next.Departure).Minutes()
	}
	return 0
}
