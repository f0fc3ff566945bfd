package search

import (
	"slices"
	"sort"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// judge prices tours as the search does, wherever they come from.
type judge struct{ problem *vrp.Problem }

// route returns truck k's tour as the router prices it. A tour may need no
// break by the depot's rule and have no room for one by the router's, which is
// stricter; it is then priced without.
func (j judge) route(k int, tour routing.Tour) (vrp.Route, error) {
	assignment := vrp.Assignment{Vehicle: k, Trips: tour}
	if route, err := j.problem.Evaluate(assignment); err == nil {
		return route, nil
	}
	unrested := *j.problem
	unrested.Vehicles = slices.Clone(unrested.Vehicles)
	unrested.Vehicles[k].Break = vrp.Break{}
	return unrested.Evaluate(assignment)
}

// cost returns what truck k's tour costs, and whether the router can drive it.
func (j judge) cost(k int, tour routing.Tour) (float64, bool) {
	route, err := j.route(k, tour)
	return route.Cost, err == nil
}

// leavingLate retimes routes so that each driver leaves as the search assumed:
// late enough to wait least, and early enough to keep the windows' slack.
func (j judge) leavingLate(in *routing.Input, r routing.Result) routing.Result {
	tours, later := in.Tours(r.Trips), *in
	later.Depot.Trucks = slices.Clone(in.Trucks())
	for k, tour := range tours {
		if route, err := j.route(k, tour); err == nil && len(tour) > 0 {
			truck := &later.Depot.Trucks[k]
			truck.Shift = span(in, *truck, tour, civil.Clock(route.Leave))
		}
	}
	retimed := later.Result(tours)
	r.Trips, r.Breaks = retimed.Trips, retimed.Breaks
	return r
}

// span returns a tour's earliest return, and the latest whole minute up to
// leave at which it can start and still keep that.
func span(in *routing.Input, truck retailer.Truck, tour routing.Tour, leave civil.Clock) civil.Window {
	timing, _ := in.Time(&truck, tour)
	dawn := truck.Shift.Start
	truck.Shift.End = civil.Clock(timing.Return)
	minutes := sort.Search(int(leave-dawn)/60, func(m int) bool {
		truck.Shift.Start = dawn + civil.Clock(60*(m+1))
		return !in.Fits(&truck, tour)
	})
	return civil.Window{Start: dawn + civil.Clock(60*minutes), End: truck.Shift.End}
}
