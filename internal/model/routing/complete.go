package routing

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Complete returns a fleet's tours with every missing visit added that still
// fits, the most urgent first and each where it adds least work. An urgent
// visit that fits nowhere takes the place of less urgent ones.
func (in *Input) Complete(tours []Tour) []Tour {
	trucks := in.Trucks()
	fleet := make([]Tour, len(trucks))
	copy(fleet, tours)
	// A visit is only ever displaced by a more urgent one, so this ends.
	for changed := true; changed; {
		changed = false
		for _, v := range in.Missing(fleet) {
			if !in.Depot.CanVisit(in.Visits[v].Customer, in.Date) {
				continue
			}
			if in.add(trucks, fleet, v) {
				changed = true
			} else if in.Visits[v].Pick.Urgent && in.displace(trucks, fleet, v) {
				changed = true
				break // those displaced may outrank the rest of the queue
			}
		}
	}
	return fleet
}

// add puts a visit on the truck to which it adds least work, counting the price of an unusual truck.
func (in *Input) add(trucks []retailer.Truck, fleet []Tour, visit int) bool {
	best, bestSec := -1, never
	var bestTour Tour
	for k := range trucks {
		tour, addedSec := in.Insert(&trucks[k], fleet[k], visit)
		if addedSec += in.UsualTruckSec(&trucks[k], visit); tour != nil && addedSec < bestSec {
			best, bestSec, bestTour = k, addedSec, tour
		}
	}
	if best >= 0 {
		fleet[best] = bestTour
	}
	return best >= 0
}

// displace takes the less urgent visits off a truck, adds the given one, and
// puts back those that still fit. It chooses the truck whose loss is least urgent.
func (in *Input) displace(trucks []retailer.Truck, fleet []Tour, visit int) bool {
	lesser := func(v int) bool { return in.ByUrgency(visit, v) < 0 }
	best := -1
	var bestTour Tour
	var bestLost []int
	for k := range trucks {
		tour, _ := in.Insert(&trucks[k], fleet[k].Without(lesser), visit)
		if tour == nil {
			continue
		}
		removed := slices.Concat(fleet[k].Without(func(v int) bool { return !lesser(v) })...)
		tour, lost := in.Fill(&trucks[k], tour, removed)
		if best < 0 || slices.CompareFunc(lost, bestLost, func(a, b int) int { return in.ByUrgency(b, a) }) < 0 {
			best, bestTour, bestLost = k, tour, lost
		}
	}
	if best >= 0 {
		fleet[best] = bestTour
	}
	return best >= 0
}

// Fill inserts visits into a tour, the most urgent first, and also returns
// those that did not fit, in that order.
func (in *Input) Fill(truck *retailer.Truck, tour Tour, visits []int) (Tour, []int) {
	var lost []int
	for _, v := range slices.SortedFunc(slices.Values(visits), in.ByUrgency) {
		if longer, _ := in.Insert(truck, tour, v); longer != nil {
			tour = longer
		} else {
			lost = append(lost, v)
		}
	}
	return tour, lost
}

// Insert returns a copy of a tour with a visit at the place where it adds
// least work, which may be a new trip, and the seconds added. The tour is nil
// when the visit fits nowhere.
func (in *Input) Insert(truck *retailer.Truck, tour Tour, visit int) (Tour, int) {
	if !in.Visits[visit].Customer.Admits(truck.ID, in.Date) {
		return nil, 0
	}
	var best Tour
	var least Timing
	consider := func(trial Tour) {
		t, ok := in.Time(truck, trial)
		if ok && (best == nil || t.WorkSec < least.WorkSec || t.WorkSec == least.WorkSec && t.Return < least.Return) {
			best, least = trial.Clone(), t
		}
	}
	trial := slices.Clone(tour)
	for k, trip := range tour {
		longer := append([]int{visit}, trip...)
		if !truck.Holds(in.Load(longer)) {
			continue
		}
		trial[k] = longer
		consider(trial)
		for n := range trip {
			longer[n], longer[n+1] = longer[n+1], longer[n]
			consider(trial)
		}
		trial[k] = trip
	}
	for k := range len(tour) + 1 {
		consider(slices.Insert(slices.Clone(tour), k, []int{visit}))
	}
	before, _ := in.Time(truck, tour)
	return best, least.WorkSec - before.WorkSec
}
