package routing

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Tour is one truck's day: its trips in the order driven, each a list of
// indexes into Input.Visits. No trip is empty. A fleet's tours stand in the
// order of Input.Trucks.
type Tour [][]int

// Clone returns a copy that shares no memory with t.
func (t Tour) Clone() Tour {
	clone := make(Tour, len(t))
	for k, trip := range t {
		clone[k] = slices.Clone(trip)
	}
	return clone
}

// Equal reports whether two tours make the same trips in the same order.
func (t Tour) Equal(other Tour) bool { return slices.EqualFunc(t, other, slices.Equal[[]int]) }

// Without returns a copy of t that lacks the visits which drop picks, and any
// trip which that empties.
func (t Tour) Without(drop func(visit int) bool) Tour {
	var rest Tour
	for _, trip := range t.Clone() {
		if trip = slices.DeleteFunc(trip, drop); len(trip) > 0 {
			rest = append(rest, trip)
		}
	}
	return rest
}

// Trucks returns the trucks that work on the date.
func (in *Input) Trucks() []retailer.Truck { return in.Depot.TrucksOn(in.Date) }

// Load returns the weight and the cylinders of a trip.
func (in *Input) Load(trip []int) (kg float64, large, small int) {
	for _, v := range trip {
		c := in.Visits[v].Customer
		l, s := c.Deck()
		kg, large, small = kg+c.LoadKg(), large+l, small+s
	}
	return kg, large, small
}

// ByUrgency orders two visits: the urgent first, then by priority, then as listed.
func (in *Input) ByUrgency(a, b int) int {
	p, q := &in.Visits[a].Pick, &in.Visits[b].Pick
	if p.Urgent != q.Urgent {
		if p.Urgent {
			return -1
		}
		return 1
	}
	return cmp.Or(cmp.Compare(q.Priority, p.Priority), cmp.Compare(a, b))
}

// Missing returns the visits that are in none of the tours, the most urgent first.
func (in *Input) Missing(tours []Tour) []int {
	served := make([]bool, len(in.Visits))
	for _, tour := range tours {
		for _, v := range slices.Concat(tour...) {
			served[v] = true
		}
	}
	var missing []int
	for v := range in.Visits {
		if !served[v] {
			missing = append(missing, v)
		}
	}
	slices.SortFunc(missing, in.ByUrgency)
	return missing
}

// Result times a fleet's tours and explains every visit that they lack. The
// visits of a tour that its truck cannot drive are placed anew.
func (in *Input) Result(tours []Tour) Result {
	var r Result
	trucks := in.Trucks()
	for k, tour := range tours {
		trips, breaks, ok := in.Schedule(&trucks[k], tour)
		if !ok {
			tours = slices.Clone(tours)
			tours[k] = nil
			return in.Result(in.Complete(tours))
		}
		r.Trips, r.Breaks = append(r.Trips, trips...), append(r.Breaks, breaks...)
	}
	for _, v := range in.Missing(tours) {
		r.Left = append(r.Left, in.Explain(v))
	}
	return r
}

// Tours is the inverse of Result. It passes over trucks and customers that the
// input does not have.
func (in *Input) Tours(trips []plan.Trip) []Tour {
	index := make(map[string]int, len(in.Visits))
	for v, visit := range in.Visits {
		index[visit.Customer.ID] = v
	}
	trucks := in.Trucks()
	tours := make([]Tour, len(trucks))
	for _, trip := range trips {
		var visits []int
		for _, stop := range trip.Stops {
			if v, known := index[stop.CustomerID]; known {
				visits = append(visits, v)
			}
		}
		k := slices.IndexFunc(trucks, func(t retailer.Truck) bool { return t.ID == trip.Truck })
		if k >= 0 && len(visits) > 0 {
			tours[k] = append(tours[k], visits)
		}
	}
	return tours
}
