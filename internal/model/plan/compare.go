package plan

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// TripsOf returns a truck's trips, in the order driven.
func (p *Plan) TripsOf(truck string) []Trip {
	return slices.DeleteFunc(slices.Clone(p.Trips), func(t Trip) bool { return t.Truck != truck })
}

// Slots returns the place of each customer who has a stop.
func (p *Plan) Slots() map[string]Slot {
	slots := map[string]Slot{}
	for _, trip := range p.Trips {
		for i, stop := range trip.Stops {
			slots[stop.CustomerID] = Slot{Truck: trip.Truck, Trip: trip.Number, Stop: i + 1, Arrival: stop.Arrival}
		}
	}
	return slots
}

// Compare returns what a depot's new plan changes in the work still to do: its
// added and moved stops in the order driven, and then the dropped ones.
func Compare(before, after *Plan) []Change {
	was, now := before.Slots(), after.Slots()
	changes := []Change{}
	for i, first := range after.Trips {
		if i > 0 && after.Trips[i-1].Truck == first.Truck {
			continue
		}
		trips := after.TripsOf(first.Truck)
		var stops []Stop
		origins := make([][]Slot, len(trips))
		for k, trip := range trips {
			stops = append(stops, trip.Stops...)
			for _, stop := range trip.Stops {
				origins[k] = append(origins[k], was[stop.CustomerID])
			}
		}
		var passed civil.Clock // the latest stop that the truck has made at its planned time
		for n, stayed := range StayedPut(first.Truck, origins) {
			id := stops[n].CustomerID
			switch old, hadStop := was[id]; {
			case stops[n].State.Past():
				if old.Truck == first.Truck && old.Arrival/60 == stops[n].Arrival/60 {
					passed = old.Arrival
				}
			case stayed && old.Arrival >= passed:
			case hadStop:
				changes = append(changes, Change{Kind: Moved, CustomerID: id, Was: was[id], Now: now[id]})
			default:
				changes = append(changes, Change{Kind: Added, CustomerID: id, Now: now[id], Reason: stops[n].Reason})
			}
		}
	}
	return append(changes, dropped(before, after)...)
}

func dropped(before, after *Plan) (changes []Change) {
	was, now := before.Slots(), after.Slots()
	left := map[string]Unplanned{}
	for _, u := range after.Unplanned {
		left[u.CustomerID] = u
	}
	for _, trip := range before.Trips {
		for _, stop := range trip.Stops {
			id := stop.CustomerID
			if _, kept := now[id]; !kept {
				changes = append(changes, Change{Kind: Dropped, CustomerID: id, Was: was[id], Reason: left[id].Reason, Why: left[id].Why})
			}
		}
	}
	return changes
}

// StayedPut takes, trip by trip, where each stop of a truck's new day used to
// be, and reports for each in turn whether it has kept its place.
//
// A new trip continues the old one that most of its stops come from, whatever
// its number is now. Of those stops, the most that are still in their old order stay put.
func StayedPut(truck string, origins [][]Slot) []bool {
	var (
		slots     []Slot
		inItsTrip []int // indexes into slots
		continued []int
	)
	for _, trip := range origins {
		old := commonestTrip(truck, trip, continued)
		continued = append(continued, old)
		for _, slot := range trip {
			if slot.Truck == truck && slot.Trip == old {
				inItsTrip = append(inItsTrip, len(slots))
			}
			slots = append(slots, slot)
		}
	}
	// The longest increasing subsequence: ends[n] ends the best run of n+1 stops.
	var ends []int
	previous := make([]int, len(slots))
	for _, i := range inItsTrip {
		n, _ := slices.BinarySearchFunc(ends, i, func(a, b int) int {
			return cmp.Or(cmp.Compare(slots[a].Trip, slots[b].Trip), cmp.Compare(slots[a].Stop, slots[b].Stop))
		})
		previous[i] = -1
		if n > 0 {
			previous[i] = ends[n-1]
		}
		if n == len(ends) {
			ends = append(ends, i)
		}
		ends[n] = i
	}
	stayed := make([]bool, len(slots))
	if len(ends) > 0 {
		for i := ends[len(ends)-1]; i >= 0; i = previous[i] {
			stayed[i] = true
		}
	}
	return stayed
}

// commonestTrip returns the truck's old trip, of those not taken, that most slots are of. It is -1 if none is.
func commonestTrip(truck string, slots []Slot, taken []int) int {
	votes := make([]int, 0, 8)
	best := -1
	for _, slot := range slots {
		if slot.Truck != truck || slices.Contains(taken, slot.Trip) {
			continue
		}
		for len(votes) <= slot.Trip {
			votes = append(votes, 0)
		}
		if votes[slot.Trip]++; best < 0 || votes[slot.Trip] > votes[best] {
			best = slot.Trip
		}
	}
	return best
}

// Reloads names the trucks whose first trip was loaded for one plan, and needs more of some size for another.
func Reloads(before, after *Plan) (trucks []string) {
	for _, trip := range after.Trips {
		old := before.TripsOf(trip.Truck)
		if trip.Number > 1 || len(old) == 0 {
			continue
		}
		lacking := trip.Loaded()
		if lacking.Take(old[0].Loaded()); len(lacking) > 0 {
			trucks = append(trucks, trip.Truck)
		}
	}
	return trucks
}
