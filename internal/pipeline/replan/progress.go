package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// progress is how far a truck has come through its plan in force.
type progress struct {
	// Truck has the day's hours. It has no trips left if it does not work.
	retailer.Truck
	trips []tripProgress
	// begun counts the trips on which it has left the depot.
	begun int
	// until is the time up to which it has followed its plan: now, or when it went off the road.
	until civil.Clock
	// closed are its hours off the road on this day.
	closed []civil.Window
	// rest is its break in the plan in force, and rested says that this has begun.
	rest   *plan.Break
	rested bool
	// newTime says that a stop has a recorded time which the plan in force did not know.
	newTime bool
}

// tripProgress is a trip of the plan in force, with its stops sorted out.
type tripProgress struct {
	plan.Trip
	past []event
	// ahead are the stops that are still to come.
	ahead []plan.Stop
}

// event is a stop that lies behind a truck.
type event struct {
	plan.Stop
	notMade bool
	// retimed says that an earlier replan gave it its times, which so allow for the delay known then.
	retimed bool
}

// follow works out the progress of each truck that the settings or the plan in force have.
func (d *Day) follow() {
	trucks := slices.Clone(d.now.Depot.Trucks)
	for _, trip := range d.before.Trips {
		if !slices.ContainsFunc(trucks, func(t retailer.Truck) bool { return t.ID == trip.Truck }) {
			trucks = append(trucks, retailer.Truck{ID: trip.Truck, Closures: []civil.Date{d.now.Date}})
		}
	}
	for _, truck := range trucks {
		d.trucks = append(d.trucks, d.followTruck(truck))
	}
	d.addOtherVisits()
}

func (d *Day) followTruck(truck retailer.Truck) *progress {
	on, works := truck.On(d.now.Date)
	p := &progress{Truck: on, until: d.At, closed: retailer.ClosedHours(truck.PartClosures, d.now.Date)}
	if !works {
		p.MaxTrips, p.closed = 0, []civil.Window{civil.AllDay}
	}
	slices.SortFunc(p.closed, func(a, b civil.Window) int { return int(a.Start - b.Start) })
	trips := d.before.TripsOf(truck.ID)
	for _, hours := range p.closed {
		if hours.Start < p.until && interrupts(hours, trips, d.At) {
			p.until = hours.Start
		}
	}
	for _, trip := range trips {
		p.trips = append(p.trips, d.followTrip(p, trip))
		if trip.Depart < p.until {
			p.begun++
		}
	}
	p.catchUpWithRecords()
	if i := slices.IndexFunc(d.before.Breaks, func(b plan.Break) bool { return b.Truck == truck.ID }); i >= 0 {
		p.rest = &d.before.Breaks[i]
		p.rested = p.rest.Start < d.At
	}
	return p
}

// interrupts reports whether a truck is still off the road, or was when a stop that has no record was due.
func interrupts(closed civil.Window, trips []plan.Trip, at civil.Clock) bool {
	return closed.End > at || slices.ContainsFunc(trips, func(trip plan.Trip) bool {
		return slices.ContainsFunc(trip.Stops, func(s plan.Stop) bool {
			return s.State != plan.StateDone && s.Arrival >= closed.Start && s.Arrival < closed.End
		})
	})
}

// followTrip sorts a trip's stops. One that was due and cannot be assumed is neither past nor ahead.
func (d *Day) followTrip(truck *progress, trip plan.Trip) tripProgress {
	t := tripProgress{Trip: trip}
	for _, stop := range trip.Stops {
		switch c := d.customer(stop.CustomerID); {
		case c == nil:
		case d.recorded(c):
			done := d.asRecorded(c, stop)
			t.past = append(t.past, event{Stop: done, retimed: stop.State == plan.StatePlanned})
			truck.newTime = truck.newTime || done.DoneAt/60 != stop.DoneAt/60
		case d.newlyMissed(c):
			t.past = append(t.past, event{Stop: stop, notMade: true})
			d.notMade = append(d.notMade, plan.NotMade{CustomerID: c.ID, Truck: truck.ID, Trip: trip.Number, At: min(stop.Departure, d.At)})
		case stop.State == plan.StateDone: // its record was taken back
		case stop.Arrival >= truck.until:
			t.ahead = append(t.ahead, stop)
		case c.Open(d.now.Date) && c.Admits(truck.ID, d.now.Date) && !d.newCall(c):
			assumed := event{Stop: stop, retimed: stop.State == plan.StatePlanned}
			assumed.State = plan.StateAssumed
			t.past = append(t.past, assumed)
		}
	}
	for _, missed := range d.earlier.NotMade {
		if missed.Truck == truck.ID && missed.Trip == trip.Number && d.customer(missed.CustomerID) != nil {
			t.insert(event{Stop: plan.Stop{CustomerID: missed.CustomerID, Arrival: missed.At, Departure: missed.At}, notMade: true})
		}
	}
	return t
}

// insert adds an event in the order of the planned times.
func (t *tripProgress) insert(e event) {
	n := len(t.past)
	for n > 0 && t.past[n-1].Departure > e.Departure {
		n--
	}
	t.past = slices.Insert(t.past, n, e)
}

// newlyMissed reports whether a stop is marked as not made, and is not itself the second try.
func (d *Day) newlyMissed(c *retailer.Customer) bool {
	return slices.Contains(c.Missed, d.now.Date) && !hasCustomer(d.earlier.NotMade, c.ID)
}

func hasCustomer(stops []plan.NotMade, id string) bool {
	return slices.ContainsFunc(stops, func(s plan.NotMade) bool { return s.CustomerID == id })
}

// made returns the stops that are done or assumed.
func (t *tripProgress) made() (stops []plan.Stop) {
	for _, e := range t.past {
		if !e.notMade {
			stops = append(stops, e.Stop)
		}
	}
	return stops
}

func (t *tripProgress) stillOnBoard() plan.Board {
	board := t.Loaded()
	for _, stop := range t.made() {
		board.Take(stop.Gets())
	}
	return board
}

// heading returns the place that the trip is to reach next, and when.
func (t *tripProgress) heading() (string, civil.Clock) {
	if len(t.ahead) > 0 {
		return t.ahead[0].CustomerID, t.ahead[0].Arrival
	}
	return yard, t.Return
}

// endsAsPlanned reports whether the trip's last stop lies behind it, at its planned time.
func (t *tripProgress) endsAsPlanned() bool {
	return len(t.past) > 0 && t.past[len(t.past)-1].Departure == t.Stops[len(t.Stops)-1].Departure
}

// triedAt returns when the truck left a stop that was not made, which is sooner than planned if the truck is ahead.
func (p *progress) triedAt(missed plan.NotMade) civil.Clock {
	for _, trip := range p.trips {
		for _, e := range trip.past {
			if e.notMade && e.CustomerID == missed.CustomerID {
				return min(missed.At, e.Departure)
			}
		}
	}
	return missed.At
}
