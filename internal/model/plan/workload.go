package plan

import (
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Workload is the visits expected on a coming day. Its figures are forecast from the customers' gas,
// so that they hold steady from night to night. Those of an earlier release are the list's, and have no ranges.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
	// BySize counts the cylinders by the kilograms of gas in one, such as "50".
	BySize map[string]int `json:"by_size"`
	// Range has the same counts with their ranges, and SoFar those of all coming days up to this one.
	Range   Spans      `json:"range,omitempty"`
	SoFar   Spans      `json:"so_far,omitempty"`
	ByDepot []Foretold `json:"by_depot,omitempty"`
	// Trips are the visits as the list has routed them, if it has.
	Trips []IntendedTrip `json:"trips,omitempty"`
}

// Span returns the cylinders of one size. A count that has no range is its own.
func (w Workload) Span(kg string) Span {
	if span, ranged := w.Range[kg]; ranged {
		return span
	}
	return Span{w.BySize[kg], w.BySize[kg], w.BySize[kg]}
}

// Plus returns the sum of two depots' work on one day.
func (w Workload) Plus(other Workload) Workload {
	w.Stops += other.Stops
	w.Cylinders += other.Cylinders
	w.LoadKg += other.LoadKg
	bySize := map[string]int{}
	maps.Copy(bySize, w.BySize)
	for kg, count := range other.BySize {
		bySize[kg] += count
	}
	w.BySize = bySize
	w.Range, w.SoFar = w.Range.Plus(other.Range), w.SoFar.Plus(other.SoFar)
	w.ByDepot = slices.Concat(w.ByDepot, other.ByDepot)
	w.Trips = slices.Concat(w.Trips, other.Trips)
	return w
}

// Intended returns a depot's trips for the coming days. Those of a truck and day are in the order of driving.
func (p *Plan) Intended(depot string) []IntendedTrip {
	var trips []IntendedTrip
	for _, day := range p.Coming {
		for _, trip := range day.Trips {
			if trip.Depot == depot {
				trips = append(trips, trip)
			}
		}
	}
	return trips
}
