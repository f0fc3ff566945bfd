package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline"
)

// yard stands for the depot where a customer's ID is expected.
const yard = ""

// network is the roads by customer ID.
type network struct {
	geo.Matrix
	place map[string]int // has no entry for the yard, which is place 0
}

func newNetwork(roads pipeline.Roads) network {
	n := network{roads.Matrix, make(map[string]int, len(roads.Places))}
	for i, id := range roads.Places {
		n.place[id] = i + 1
	}
	return n
}

func (n network) drive(from, to string) civil.Clock {
	return civil.Clock(n.Time(n.place[from], n.place[to]))
}

// bringForward moves into the past the stops that were made ahead of their
// time, and with them whatever was planned to come before.
func (p *progress) bringForward(at civil.Clock) {
	latest := civil.EndOfDay
	for t := p.begun - 1; t >= 0; t-- {
		trip := &p.trips[t]
		trip.Return = min(trip.Return, latest)
		for n := len(trip.past) - 1; n >= 0; n-- {
			e := &trip.past[n]
			if e.Arrival >= at {
				latest = min(latest, at)
				if e.DoneAt > 0 {
					latest = min(latest, e.DoneAt)
				}
			}
			if ahead := e.Departure - latest; ahead > 0 {
				e.Arrival, e.Departure = max(e.Arrival-ahead, 0), latest
			}
			if latest < civil.EndOfDay {
				latest = e.Arrival
			}
		}
		if trip.Depart >= at {
			latest = min(latest, max(at-1, 0))
		}
		if trip.Depart = min(trip.Depart, latest); latest < civil.EndOfDay {
			latest = trip.Depart
		}
	}
}

// lastSeen is a truck at the end of what lies behind it.
type lastSeen struct {
	place string
	// listed is when the plan has it leave that place, and free when it really can.
	listed, free civil.Clock
}

// lastSeen follows a truck through its begun trips. From a recorded time on it adds up the
// work, so that a truck which is late is not counted on before it has made the assumed stops.
func (d *Day) lastSeen(p *progress, net network) lastSeen {
	var (
		seen  lastSeen
		timed bool
	)
	pass := func(place string, listed, work, recorded civil.Clock) {
		free := listed
		if timed {
			free = max(free, seen.free+net.drive(seen.place, place)+work+p.restBetween(seen.listed, listed))
		}
		if recorded > 0 {
			free, timed = max(listed, min(recorded, d.At)), recorded > listed
		}
		seen = lastSeen{place, listed, free}
	}
	for _, trip := range p.trips[:p.begun] {
		pass(yard, trip.Depart, d.reload(), 0)
		for _, e := range inOrderDone(trip.past) {
			timed = timed && (!e.retimed || p.newTime)
			pass(e.CustomerID, max(e.Departure, seen.listed), e.Departure-e.Arrival, e.DoneAt)
			if e.State != plan.StateAssumed { // it has a record, and so is over
				seen.free = min(seen.free, max(seen.listed, d.At))
			}
		}
	}
	if d.earlier.Replanned && !p.newTime { // that replan has allowed for the delay
		next, arrives := p.trips[p.begun-1].heading()
		leaves := arrives - net.drive(seen.place, next)
		if p.rest != nil && p.rest.Start >= seen.listed && p.rest.End <= arrives {
			leaves -= p.rest.End - p.rest.Start
		}
		seen.free = min(seen.free, max(seen.listed, leaves))
	}
	return seen
}

// inOrderDone returns events with those that have a recorded time in the order of it.
func inOrderDone(events []event) []event {
	timed := slices.DeleteFunc(slices.Clone(events), func(e event) bool { return e.DoneAt == 0 })
	slices.SortStableFunc(timed, func(a, b event) int { return int(a.DoneAt - b.DoneAt) })
	ordered := slices.Clone(events)
	for i, e := range ordered {
		if e.DoneAt > 0 {
			ordered[i], timed = timed[0], timed[1:]
		}
	}
	return ordered
}

func (d *Day) reload() civil.Clock { return civil.Clock(civil.Seconds(d.now.Depot.ReloadMin)) }

// restBetween returns the length of the break, if it held the truck up between two planned times.
func (p *progress) restBetween(from, to civil.Clock) civil.Clock {
	if p.rested && p.rest.Start >= from && p.rest.Start < min(to, p.until) {
		return p.rest.End - p.rest.Start
	}
	return 0
}

// onRoadAgain returns when a truck that is free at some time can move, given the closures that have begun.
func (p *progress) onRoadAgain(free, at civil.Clock) civil.Clock {
	for _, hours := range p.closed {
		if hours.Start <= max(at, free) && hours.End > free {
			free = hours.End
		}
	}
	return free
}

// offAfter returns the gaps in a truck's hours from a time on. At the depot it may be loaded during one.
func (p *progress) offAfter(free civil.Clock) civil.Windows {
	hours := civil.Windows{{Start: free - 1, End: p.Shift.End}}
	for _, closed := range p.closed {
		if closed.End > free {
			hours = hours.Without(civil.Window{Start: max(closed.Start, free), End: closed.End})
		}
	}
	return hours.Gaps()
}

// closedBetween reports whether the truck has any hours off between two times.
func (p *progress) closedBetween(from, to civil.Clock) bool {
	return slices.ContainsFunc(p.closed, func(hours civil.Window) bool { return hours.Start < to && hours.End > from })
}
