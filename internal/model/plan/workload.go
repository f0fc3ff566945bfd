package plan

import (
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Workload is the visits intended for a coming day.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
	// BySize counts the cylinders by the kilograms of gas in one, such as "50".
	BySize map[string]int `json:"by_size"`
	// Trips are the visits as the list has routed them, if it has.
	Trips []IntendedTrip `json:"trips,omitempty"`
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
