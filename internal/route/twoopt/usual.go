package twoopt

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// PreferUsual returns a fleet's tours with visits moved to their usual trucks,
// wherever that adds less work than the depot's price for another truck. The
// same visits are served.
func PreferUsual(drivers []Driver, tours []routing.Tour) []routing.Tour {
	tours = slices.Clone(tours)
	for traded := true; traded; {
		traded = false
		for a := range tours {
			for b := range tours {
				for p := (pair{drivers[a], drivers[b], &tours[a], &tours[b]}); a != b && p.trade(); {
					traded = true
				}
			}
		}
	}
	return tours
}

// pair is two trucks, of which the giver may have visits whose usual truck is the taker.
type pair struct {
	giver, taker Driver
	gives, takes *routing.Tour
}

// trade makes the first exchange that pays: of the whole days, of trips, or of single visits.
func (p pair) trade() bool {
	wanted := func(v int) bool { return p.giver.in.Visits[v].Customer.UsualTruck == p.taker.truck.ID }
	gives, takes := *p.gives, *p.takes
	visits := slices.DeleteFunc(slices.Concat(gives...), func(v int) bool { return !wanted(v) })
	if len(visits) == 0 {
		return false
	}
	if p.accept(takes, gives) {
		return true
	}
	for k, trip := range gives {
		if slices.ContainsFunc(trip, wanted) && p.tradeTrip(k) {
			return true
		}
	}
	return slices.ContainsFunc(visits, p.tradeVisit)
}

// tradeTrip hands over the giver's trip k, for nothing or for one of the taker's.
func (p pair) tradeTrip(k int) bool {
	for n := range len(*p.takes) + 1 {
		gives, takes := slices.Clone(*p.gives), slices.Clone(*p.takes)
		if p.accept(slices.Delete(gives, k, k+1), slices.Insert(takes, n, (*p.gives)[k])) {
			return true
		}
	}
	for n := range *p.takes {
		gives, takes := slices.Clone(*p.gives), slices.Clone(*p.takes)
		if gives[k], takes[n] = takes[n], gives[k]; p.accept(gives, takes) {
			return true
		}
	}
	return false
}

// tradeVisit hands over one visit, for nothing or for one of the nearest that the taker need not keep.
func (p pair) tradeVisit(visit int) bool {
	const mostTried = 5
	in := p.giver.in
	rest := p.gives.Without(func(v int) bool { return v == visit })
	if takes, _ := in.Insert(p.taker.truck, *p.takes, visit); takes != nil && p.accept(rest, takes) {
		return true
	}
	others := slices.DeleteFunc(slices.Concat(*p.takes...), func(v int) bool { return in.Visits[v].Customer.UsualTruck == p.taker.truck.ID })
	slices.SortStableFunc(others, func(a, b int) int { return in.Drive(visit, a) - in.Drive(visit, b) })
	return slices.ContainsFunc(others[:min(len(others), mostTried)], func(other int) bool {
		gives, _ := in.Insert(p.giver.truck, rest, other)
		takes, _ := in.Insert(p.taker.truck, p.takes.Without(func(v int) bool { return v == other }), visit)
		return gives != nil && takes != nil && p.accept(gives, takes)
	})
}

// accept gives the two trucks new tours, if more visits then have their usual truck and all costs less.
func (p pair) accept(gives, takes routing.Tour) bool {
	before, after := p.priceMin(*p.gives, *p.takes), p.priceMin(gives, takes)
	pays := after < before &&
		after+p.giver.Cost(gives)+p.taker.Cost(takes) < before+p.giver.Cost(*p.gives)+p.taker.Cost(*p.takes)-noiseMin
	if pays {
		*p.gives, *p.takes = gives, takes
	}
	return pays
}

// priceMin returns what two tours pay for visits by other trucks than the usual.
func (p pair) priceMin(gives, takes routing.Tour) float64 {
	in := p.giver.in
	return minutes(in.UsualTruckSec(p.giver.truck, slices.Concat(gives...)...) + in.UsualTruckSec(p.taker.truck, slices.Concat(takes...)...))
}
