package repair

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// schedule times a tour, and returns the minutes that its callers wait in all.
// Package routing takes the break early; here it is put off until after a caller if it can be.
func (f *fleet) schedule(k int, tour routing.Tour) (best TruckDay, leastMin float64, ok bool) {
	truck := f.trucks[k]
	if best, ok = f.timed(&truck, tour); !ok {
		return best, 0, false
	}
	leastMin, _ = f.waits(tour, best)
	if len(best.Breaks) == 0 || leastMin == 0 {
		return best, leastMin, true
	}
	withoutBreak := truck
	withoutBreak.BreakMin = 0
	unbroken, _ := f.timed(&withoutBreak, tour)
	_, served := f.waits(tour, unbroken)
	for _, end := range served {
		if end <= truck.BreakWindow.Start {
			continue
		}
		truck.BreakWindow.Start = end
		if day, fits := f.timed(&truck, tour); fits {
			if waitMin, _ := f.waits(tour, day); waitMin < leastMin {
				best, leastMin = day, waitMin
			}
		}
	}
	return best, leastMin, true
}

func (f *fleet) timed(truck *retailer.Truck, tour routing.Tour) (TruckDay, bool) {
	trips, breaks, ok := f.in.Schedule(truck, tour)
	return TruckDay{trips, breaks}, ok
}

// waits returns the minutes that a tour's callers wait in all, and when each has been served.
func (f *fleet) waits(tour routing.Tour, day TruckDay) (totalMin float64, served []civil.Clock) {
	for t, trip := range day.Trips {
		for n, stop := range trip.Stops {
			if v := tour[t][n]; !f.isStart(v) && f.Stakes[v].Waiting {
				totalMin += (stop.Arrival - f.At).Minutes()
				served = append(served, stop.Departure)
			}
		}
	}
	return totalMin, served
}

// published returns a day without the visit that stands for the truck's start.
func (f *fleet) published(k int, day TruckDay) TruckDay {
	if f.underWay(k) && len(day.Trips) > 0 {
		day.Trips[0].Stops = day.Trips[0].Stops[1:]
	}
	return day
}

// Timer times the tours of the plan in force from starts other than the problem's.
type Timer struct{ f *fleet }

// NewTimer returns a timer for a problem.
func NewTimer(p *Problem) Timer { return Timer{newFleet(p)} }

// Time returns the day of truck k if it is as given, and whether it can drive that day.
func (t Timer) Time(k int, truck Truck) (TruckDay, bool) {
	t.f.place(k, truck)
	day, ok := t.f.timed(&t.f.trucks[k], t.f.inForce(k))
	return t.f.published(k, day), ok
}

// SameTimes reports whether a day prints like some trips. Of a trip
// under way the departure is not compared, nor a Return that is zero.
func (d TruckDay) SameTimes(trips []plan.Trip, underWay bool) bool {
	same := func(a, b civil.Clock) bool { return a/60 == b/60 }
	sameStop := func(a, b plan.Stop) bool { return same(a.Arrival, b.Arrival) && same(a.Departure, b.Departure) }
	if len(trips) != len(d.Trips) {
		return false
	}
	for t, trip := range d.Trips {
		begun := underWay && t == 0
		if !slices.EqualFunc(trip.Stops, trips[t].Stops, sameStop) || !begun && !same(trip.Depart, trips[t].Depart) {
			return false
		}
		if trips[t].Return != 0 && !same(trip.Return, trips[t].Return) {
			return false
		}
	}
	return true
}
