package twoopt

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// longestShift is the most neighbouring stops that one move carries elsewhere.
const longestShift = 3

// noiseMin is a change of cost that is only rounding.
const noiseMin = 1e-9

// Shorten returns a tour with the same trips that costs no more. Where the
// truck has to wait, it also tries each trip at each other place in the day.
func (d Driver) Shorten(tour routing.Tour) routing.Tour {
	tour = d.descend(tour)
	for from := range tour {
		for to := range tour {
			if t, _ := d.in.Time(d.truck, tour); to == from || t.Return-int(d.truck.Shift.Start) == t.WorkSec {
				continue
			}
			order := slices.Insert(slices.Delete(slices.Clone(tour), from, from+1), to, tour[from])
			if trial := d.rebuild(order); trial != nil && d.Cost(trial) < d.Cost(tour)-noiseMin {
				tour = trial
			}
		}
	}
	return tour
}

// rebuild orders the stops of each trip anew, by cheapest insertion with the
// narrowest windows first. It returns nil if some stop then fits nowhere.
func (d Driver) rebuild(order routing.Tour) routing.Tour {
	type stop struct{ trip, visit int }
	var stops []stop
	for k, trip := range order {
		for _, v := range trip {
			stops = append(stops, stop{k, v})
		}
	}
	width := func(s stop) civil.Clock { return d.in.Visits[s.visit].Customer.WindowsOn(d.in.Date).Length() }
	slices.SortStableFunc(stops, func(a, b stop) int { return cmp.Compare(width(a), width(b)) })
	tour := make(routing.Tour, len(order))
	for _, s := range stops {
		if d.insert(tour, s.trip, s.visit) {
			continue
		}
		for _, trip := range tour {
			d.improve(tour, func(better func() bool) { reorder(trip, better) })
		}
		if !d.insert(tour, s.trip, s.visit) {
			return nil
		}
	}
	return d.descend(tour)
}

// insert puts a visit at the cheapest place of one trip, if it has any.
func (d Driver) insert(tour routing.Tour, k, visit int) bool {
	trip, best, least := tour[k], tour[k], math.Inf(1)
	for n := range len(trip) + 1 {
		tour[k] = slices.Insert(slices.Clone(trip), n, visit)
		if cost := d.Cost(tour); cost < least {
			best, least = tour[k], cost
		}
	}
	tour[k] = best
	return len(best) > len(trip)
}

// descend returns a tour whose trips, and the stops of each, are reordered
// until no reversal (2-opt) or shift of a few stops lowers its cost.
func (d Driver) descend(tour routing.Tour) routing.Tour {
	tour = tour.Clone()
	d.improve(tour, func(better func() bool) {
		reorder(tour, better)
		for _, trip := range tour {
			reorder(trip, better)
		}
	})
	return tour
}

// improve repeats a pass over a tour for as long as it lowers the cost. The
// pass changes the tour in place, and undoes a change that is not better.
func (d Driver) improve(tour routing.Tour, pass func(better func() bool)) {
	least := d.Cost(tour)
	better := func() bool {
		cost := d.Cost(tour)
		if cost < least-noiseMin {
			least = cost
			return true
		}
		return false
	}
	for before := math.Inf(1); least < before; {
		before = least
		pass(better)
	}
}

// reorder tries each reversal and short shift of items in place, and keeps
// those after which better reports true.
func reorder[T any](items []T, better func() bool) {
	rotate := func(part []T, by int) {
		slices.Reverse(part[:by])
		slices.Reverse(part[by:])
		slices.Reverse(part)
	}
	for from := range items {
		for to := from + 2; to <= len(items); to++ {
			part := items[from:to]
			if slices.Reverse(part); !better() {
				slices.Reverse(part)
			}
			for by := 1; by < len(part); by++ {
				if min(by, len(part)-by) > longestShift {
					continue
				}
				if rotate(part, by); !better() {
					rotate(part, len(part)-by)
				}
			}
		}
	}
}
