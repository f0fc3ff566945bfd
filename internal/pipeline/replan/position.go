package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/repair"
)

// position is where a truck goes on from, and what it has left.
type position struct {
	repair.Truck
	// onRoad says that its last begun trip may still get stops.
	onRoad bool
	// back is when that trip ends if it gets none.
	back civil.Clock
	// cutShort and sentHome are those of that trip in the new plan.
	cutShort, sentHome bool
	// rest is a break that has begun, and idleRest one that fell in a time with no work.
	rest, idleRest *plan.Break
	// planned are the trips that its Tour has in the plan in force.
	planned []plan.Trip
	// heading is the place of the problem's roads that it was to reach next.
	heading int
}

// locate returns a truck's position.
func (d *Day) locate(p *progress, net network) position {
	p.bringForward(d.At)
	at := position{Truck: repair.Truck{Truck: p.Truck}}
	returning := slices.DeleteFunc(slices.Clone(d.earlier.Returning), func(r plan.Returning) bool { return r.Truck != p.ID })
	if p.begun == 0 && len(returning) == 0 {
		d.beforeFirstTrip(p, &at)
		d.addTour(p, &at)
		return at
	}
	idleSince := civil.EndOfDay
	if p.begun > 0 {
		idleSince = d.fromLastStop(p, &at, net)
	}
	if !at.onRoad {
		ready := at.back
		for _, r := range returning {
			ready = max(ready, r.Back)
		}
		idleSince = d.fromDepot(p, &at, ready)
	}
	at.MaxTrips = max(p.MaxTrips-p.begun-len(returning), 0) + 1 // the one that it is on
	d.settleBreak(p, &at, idleSince)
	at.Off = p.offAfter(at.Start.Free)
	d.addTour(p, &at)
	return at
}

// beforeFirstTrip places a truck that has not left. One that had no trip must be loaded first, once its shift has begun.
func (d *Day) beforeFirstTrip(p *progress, at *position) {
	ready := d.At
	if len(p.trips) == 0 && ready > p.Shift.Start {
		ready += d.reload()
	}
	at.Shift.Start = p.onRoadAgain(max(ready, p.Shift.Start), d.At)
	at.Off = slices.DeleteFunc(slices.Clone(at.Off), func(off civil.Window) bool { return off.Start < at.Shift.Start })
	if d.KeepLoads && len(p.trips) > 0 {
		at.OnBoard = p.trips[0].Loaded()
	}
}

// fromLastStop places a truck on its last begun trip, if it is not back from
// it and can go on. It returns since when it has stood still, if it has.
func (d *Day) fromLastStop(p *progress, at *position, net network) (idleSince civil.Clock) {
	trip, seen := &p.trips[p.begun-1], d.lastSeen(p, net)
	free := seen.free + p.restBetween(seen.listed, max(trip.Return, d.At))
	if len(trip.ahead) == 0 && p.rested && p.rest.Start >= trip.Return {
		free = seen.free // the break was taken at the depot
	}
	at.back = free + net.drive(seen.place, yard)
	if trip.endsAsPlanned() {
		at.back = max(at.back, trip.Return)
	}
	at.sentHome = trip.SentHome && p.closedBetween(trip.Depart, trip.Return+60)
	if isBack := max(at.back, trip.Return)/60 <= p.until/60; at.sentHome || isBack && len(trip.ahead) == 0 {
		at.back = max(at.back, trip.Return)
		return civil.EndOfDay
	}

	heading, _ := trip.heading()
	busy := d.At
	if p.rested {
		busy = max(busy, p.rest.End)
	}
	moves := p.onRoadAgain(free, d.At)
	stalled := moves > free
	at.Start = &repair.Start{Site: d.customer(seen.place), Free: moves, Trip: trip.Number}
	at.Start.LegSec = d.firstLegs(p, seen.place, heading, moves, busy, net)
	at.heading = net.place[heading]
	home := moves + civil.Clock(at.Start.LegSec[0])
	if start, fits := p.Hours().Fit(moves, home-moves); !fits || start > moves || p.MaxTrips == 0 {
		at.cutShort, at.sentHome = stalled, !stalled
		if at.sentHome {
			at.back = home
		}
		return civil.EndOfDay
	}
	at.onRoad, at.back = true, home
	at.OnBoard = trip.stillOnBoard()
	if stalled {
		return max(free, p.until)
	}
	return civil.EndOfDay
}

// firstLegs returns the seconds from when a truck left one place for another until it can be at each place of
// the problem. Nothing says where on the road it is, so it is given time to turn back, or to drive on and then turn off.
func (d *Day) firstLegs(p *progress, from, heading string, left, busy civil.Clock, net network) []int32 {
	trip, leg := &p.trips[p.begun-1], net.drive(from, heading)
	turnedBack := max(busy, left) + min(max(busy-left, 0), leg)
	arrived := max(busy, left+leg)
	lastListed := plan.Stop{CustomerID: yard, Departure: trip.Depart}
	if stops := trip.made(); len(stops) > 0 {
		lastListed = stops[len(stops)-1]
	}
	listedFree := p.onRoadAgain(max(lastListed.Departure, min(lastListed.DoneAt, d.At)), max(d.At, left))
	if p.rested && p.rest.End > listedFree {
		listedFree += p.rest.End - max(p.rest.Start, listedFree)
	}
	legs := make([]int32, 1+len(d.wanted))
	for place := range legs {
		to := yard
		if place > 0 {
			to = d.wanted[place-1].Customer.ID
		}
		reached := min(turnedBack+net.drive(from, to), arrived+net.drive(heading, to))
		// The plan does not show the way past a stop that was not made, and must hold without it.
		shown := listedFree + net.drive(lastListed.CustomerID, to)
		legs[place] = int32(max(reached, shown, left+net.drive(from, to)) - left)
	}
	return legs
}

// fromDepot places a truck that is back at the depot at some time, and returns
// since when it has had no work. A reload that the plan in force has is under way; any other begins now.
func (d *Day) fromDepot(p *progress, at *position, back civil.Clock) (idleSince civil.Clock) {
	idleSince, loadsFrom := back, max(back, d.At)
	if p.rested && p.rest.Start >= back/60*60 {
		back += p.rest.End - p.rest.Start
	}
	if p.begun < len(p.trips) {
		loadsFrom = max(back, d.At-d.reload())
		if p.until == d.At {
			idleSince = civil.EndOfDay
		}
		if p.rested {
			loadsFrom = max(loadsFrom, p.rest.End-d.reload())
		}
	} else if p.rested {
		loadsFrom = max(loadsFrom, p.rest.End)
	}
	at.Start = &repair.Start{Free: max(loadsFrom, 1), LegSec: make([]int32, 1+len(d.wanted))}
	at.OnBoard = plan.Board{}
	return idleSince
}
