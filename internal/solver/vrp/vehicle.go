package vrp

import (
	"math"
	"reflect"
)

// vehicle is a Vehicle laid out for the search.
type vehicle struct {
	// kind is shared by the vehicles that are alike in every way.
	kind                            int
	depot, start, end, reload       int32
	restFrom, restBy, rest          int32
	payload, maxTrips               int
	deck                            []int
	firstTrip, laterTrip, perSquare float64
	pay                             Pay
	paid                            bool // pay is not zero
	level                           int  // the index of its day's level, or noLevel
	// windows[s] lists the windows of a windowed stop on the vehicle's day.
	windows [][]interval
	// periods are when trips may be made. Only an absent vehicle has more than one.
	periods []interval
	absent  bool
}

// holds says whether a load fits on one trip.
func (v *vehicle) holds(l load) bool {
	return l.weight <= v.payload && (len(v.deck) == 0 || l.large < len(v.deck) && l.small <= v.deck[l.large])
}

// overload is by what share of its capacity a trip is too full, or zero.
func (v *vehicle) overload(l load) float64 {
	over := 0.0
	if l.weight > v.payload {
		over = float64(l.weight-v.payload) / float64(v.payload)
	}
	if n := len(v.deck); n > 0 && (l.large >= n || l.small > v.deck[l.large]) {
		large := min(l.large, n-1)
		over += float64(l.large-large)/float64(n) + float64(max(0, l.small-v.deck[large]))/float64(v.deck[0]+1)
	}
	return over
}

// alike says whether two vehicles can drive the same routes at the same cost.
func (p *Problem) alike(a, b Vehicle) bool {
	renamed := a
	renamed.Truck = b.Truck
	if !reflect.DeepEqual(renamed, b) {
		return false
	}
	for i := 0; i < len(p.Stops) && a.Truck != b.Truck; i++ {
		costA, allowedA := p.Stops[i].costOn(&a)
		if costB, allowedB := p.Stops[i].costOn(&b); allowedA != allowedB || costA != costB {
			return false
		}
	}
	return true
}

func newVehicle(p *Problem, v *Vehicle, depot int) vehicle {
	unlimited := func(limit int) int {
		if limit == 0 {
			return math.MaxInt
		}
		return limit
	}
	return vehicle{
		depot: int32(depot), start: int32(v.Start), end: int32(v.End), reload: int32(v.Reload),
		restFrom: int32(v.Break.Earliest), restBy: int32(v.Break.Latest), rest: int32(v.Break.Duration),
		payload: unlimited(v.Payload), maxTrips: unlimited(v.MaxTrips), deck: v.Deck,
		firstTrip: v.TripCost + v.FixedCost,
		laterTrip: v.TripCost + p.Costs.PerWork*float64(v.Reload),
		perSquare: p.balanceRate(v),
		pay:       v.Pay, paid: v.Pay != Pay{}, level: noLevel,
		periods: v.periods(), absent: len(v.Away) > 0,
	}
}
