package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// IntendedTrip is a trip that the list intends for a coming day. The next plan's search starts from it.
type IntendedTrip struct {
	Date  civil.Date `json:"date"`
	Depot string     `json:"depot"`
	Truck string     `json:"truck"`
	// Customers are IDs, in the order of driving.
	Customers []string `json:"customers"`
}

// TripsOn returns the trips that a depot's picks form on a day. Picks with no truck form none.
func TripsOn(day civil.Date, depot string, picks []Pick) []IntendedTrip {
	var trips []IntendedTrip
	var last Pick
	for _, pick := range picks {
		if pick.Date != day || pick.Truck == "" {
			continue
		}
		if pick.Truck != last.Truck || pick.Trip != last.Trip {
			trips = append(trips, IntendedTrip{Date: day, Depot: depot, Truck: pick.Truck})
		}
		trip := &trips[len(trips)-1]
		trip.Customers, last = append(trip.Customers, pick.CustomerID), pick
	}
	return trips
}
