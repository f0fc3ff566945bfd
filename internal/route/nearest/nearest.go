// Package nearest routes as a driver with a list and no planner would: always
// on to the stop where work can start soonest, and back when the truck is empty.
package nearest

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
)

// Solve returns nearest-neighbour routes. The trucks take turns to start a
// trip, and the list's trucks and trips are ignored. Visits passed over, as
// when a window has closed, are then fitted in by urgency, and the drivers
// trade visits to keep their usual customers.
func Solve(in *routing.Input) routing.Result {
	trucks := in.Trucks()
	tours := make([]routing.Tour, len(trucks))
	waiting := slices.DeleteFunc(in.Missing(nil), func(v int) bool {
		return !in.Depot.CanVisit(in.Visits[v].Customer, in.Date)
	})
	for before := -1; before != len(waiting); {
		before = len(waiting)
		for k := range trucks {
			tours[k], waiting = addTrip(in, &trucks[k], tours[k], waiting)
		}
	}
	r := in.Result(in.Complete(twoopt.PreferUsual(twoopt.Drivers(in, 0), in.Complete(tours))))
	r.Solves = []plan.Solve{{
		Stage: plan.StageRoute, Method: plan.MethodHeuristic, Status: plan.StatusSkipped,
		Depot: in.Depot.ID, Problem: "nearest neighbour",
	}}
	return r
}

// addTrip adds one trip to a tour if any visit fits, and returns the visits still waiting.
func addTrip(in *routing.Input, truck *retailer.Truck, tour routing.Tour, waiting []int) (routing.Tour, []int) {
	timing, _ := in.Time(truck, tour)
	at, now := routing.Yard, timing.Return
	if len(tour) > 0 {
		now += civil.Seconds(in.Depot.ReloadMin)
	}
	var trip []int
	for {
		next, soonest := -1, 0
		for n, v := range waiting {
			end, open := in.Served(at, v, now)
			service, _ := in.Service(at, v)
			if start := end - service; open && (next < 0 || start < soonest) && in.Fits(truck, append(tour, append(trip, v))) {
				next, soonest = n, start
			}
		}
		if next < 0 {
			break
		}
		service, _ := in.Service(at, waiting[next])
		at, now = waiting[next], soonest+service
		trip, waiting = append(trip, at), slices.Delete(waiting, next, next+1)
	}
	if len(trip) > 0 {
		tour = append(tour, trip)
	}
	return tour, waiting
}
