// Package twoopt is the paper's post-processing, which routes a day with no
// solver. It warm-starts the route MIPs and is the last resort of every policy.
package twoopt

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// Solve puts the high-risk customers in a 2-opt order, and then adds as many
// others as fit, by risk.
func Solve(in *routing.Input, waitWeight float64) routing.Result {
	r := in.Result(Tours(in, waitWeight))
	r.Solves = []plan.Solve{{
		Stage: plan.StageRoute, Method: plan.MethodHeuristic, Status: plan.StatusSkipped,
		Depot: in.Depot.ID, Problem: "post-processing",
	}}
	return r
}

// Tours keeps each visit on the list's trip if it fits there, and
// otherwise puts it wherever it does. Visits then move to their usual trucks where that pays.
func Tours(in *routing.Input, waitWeight float64) []routing.Tour {
	drivers := Drivers(in, waitWeight)
	tours := make([]routing.Tour, len(drivers))
	for k, d := range drivers {
		tours[k] = d.followList()
	}
	tours = Complete(in, drivers, tours)
	if traded := PreferUsual(drivers, tours); !slices.EqualFunc(traded, tours, routing.Tour.Equal) {
		for k, d := range drivers {
			traded[k] = d.Shorten(traded[k])
		}
		return Complete(in, drivers, traded)
	}
	return tours
}

// Complete adds missing visits, and shortens the tours to make room for more.
func Complete(in *routing.Input, drivers []Driver, tours []routing.Tour) []routing.Tour {
	for missing := in.Missing(tours); len(missing) > 0; {
		tours = in.Complete(tours)
		if slices.Equal(missing, in.Missing(tours)) {
			break
		}
		for k, d := range drivers {
			tours[k] = d.Shorten(tours[k])
		}
		missing = in.Missing(tours)
	}
	return tours
}

// Driver is one truck's part of the problem.
type Driver struct {
	in         *routing.Input
	truck      *retailer.Truck
	waitWeight float64
}

// Drivers returns the trucks that work on the date. A minute's waiting costs waitWeight minutes of work.
func Drivers(in *routing.Input, waitWeight float64) []Driver {
	var drivers []Driver
	for _, truck := range in.Trucks() {
		drivers = append(drivers, Driver{in, &truck, waitWeight})
	}
	return drivers
}

// Cost returns the objective of problem 5.2 in minutes: +Inf if the truck
// cannot drive the tour.
func (d Driver) Cost(tour routing.Tour) float64 {
	t, ok := d.in.Time(d.truck, tour)
	if !ok {
		return math.Inf(1)
	}
	idle := t.Return - int(d.truck.Shift.Start) - t.WorkSec
	return minutes(t.WorkSec) + d.waitWeight*minutes(idle)
}

func minutes(seconds int) float64 { return float64(seconds) / 60 }

// followList builds the trips that the list gave this truck, the most urgent visit first.
func (d Driver) followList() routing.Tour {
	var tour routing.Tour
	for _, v := range d.in.Missing(nil) {
		visit := d.in.Visits[v]
		if visit.Pick.Truck != d.truck.ID || !d.in.Depot.CanVisit(visit.Customer, d.in.Date) {
			continue
		}
		longer := d.join(tour, v)
		if longer == nil {
			tour = d.Shorten(tour)
			longer = d.join(tour, v)
		}
		if longer != nil {
			tour = longer
		}
	}
	return d.Shorten(tour)
}

// join returns the cheapest tour with the visit on its listed trip, or nil.
// That trip may move to another part of the day.
func (d Driver) join(tour routing.Tour, visit int) routing.Tour {
	var trip []int
	others := slices.Clone(tour)
	listed := func(trip []int) bool { return d.in.Visits[trip[0]].Pick.Trip == d.in.Visits[visit].Pick.Trip }
	if k := slices.IndexFunc(tour, listed); k >= 0 {
		trip, others = tour[k], slices.Delete(others, k, k+1)
	}
	var best routing.Tour
	least := math.Inf(1)
	for k := range len(others) + 1 {
		trial := slices.Insert(slices.Clone(others), k, trip)
		if d.insert(trial, k, visit) && d.Cost(trial) < least {
			best, least = trial, d.Cost(trial)
		}
	}
	return best
}
