// Package exact routes a day by the paper's two MIPs. Problem 5.1 makes as many
// visits as the day allows, and problem 5.2 ends that day soonest. Both keep
// each visit on its trip, so every truck is a problem of its own.
package exact

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// Solve routes the fleet by problems 5.1 and 5.2, from the tours of package twoopt,
// which stand wherever HiGHS fails or finds nothing better. The trucks share
// one budget for each problem. The error is that of ctx alone.
func Solve(ctx context.Context, in *routing.Input, p Params, budget plan.Budget) (routing.Result, error) {
	f := fleet{in: in, drivers: driversOf(in, p), tours: twoopt.Tours(in, p.WaitWeight)}
	extra := f.offerMissing()
	err := f.solve(ctx, "5.1", budget, func(ctx context.Context, k int, share plan.Budget) (outcome, error) {
		o, err := f.drivers[k].mostVisits(ctx, f.tours[k], extra[k], share)
		o.before, o.after = -float64(len(slices.Concat(f.tours[k]...))), -float64(len(slices.Concat(o.tour...)))
		return o, err
	})
	if err != nil {
		return routing.Result{}, err
	}
	f.tours = twoopt.Complete(in, twoopt.Drivers(in, p.WaitWeight), f.tours)
	if f.failure == "" {
		err = f.solve(ctx, "5.2", budget, func(ctx context.Context, k int, share plan.Budget) (outcome, error) {
			d := f.drivers[k]
			start := d.Shorten(f.tours[k])
			o, err := d.leastTime(ctx, start, mip.Inf, share)
			o.before, o.after = d.Cost(start), d.Cost(o.tour)
			return o, err
		})
	}
	r := in.Result(in.Complete(f.tours))
	r.Solves, r.Failure = f.solves, f.failure
	return r, err
}

// Cost is what another router makes of truck k's tour, and whether it can drive it.
type Cost func(k int, tour routing.Tour) (float64, bool)

// Improve hands another router's tours to problem 5.2 as its warm start. A
// truck keeps its tour unless HiGHS finds one that costs less and drives no
// farther. The solve is added to those of start, and its method is the MIP only
// if some tour was bettered. The error is that of ctx alone.
func Improve(ctx context.Context, in *routing.Input, start routing.Result, cost Cost, budget plan.Budget) (routing.Result, error) {
	f := fleet{in: in, drivers: driversOf(in, DefaultParams()), tours: in.Tours(start.Trips)}
	changed := make([]bool, len(f.tours))
	err := f.solve(ctx, "5.2", budget, func(ctx context.Context, k int, share plan.Budget) (outcome, error) {
		tour := f.tours[k]
		o, err := f.drivers[k].leastTime(ctx, tour, float64(in.Metres(tour)), share)
		before, _ := cost(k, tour)
		after, drivable := cost(k, o.tour)
		changed[k] = drivable && plan.Gain(before, after) > 0 && in.Metres(o.tour) <= in.Metres(tour)
		o.before, o.after = before, after
		if o.Improved = changed[k]; !o.Improved {
			o.tour, o.after = tour, before
		}
		return o, err
	})
	if err == nil && !slices.Contains(changed, true) {
		f.solves[0].Method = plan.MethodHeuristic
	}
	r := start
	if slices.Contains(changed, true) {
		r = in.Result(in.Complete(f.tours))
	}
	r.Solves, r.Failure = slices.Concat(start.Solves, f.solves), cmp.Or(start.Failure, f.failure)
	return r, err
}

// offerMissing gives each visit that the tours lack to the trip that passes
// nearest to it. It returns those visits by truck and trip.
func (f *fleet) offerMissing() [][][]int {
	extra := make([][][]int, len(f.tours))
	for k, tour := range f.tours {
		extra[k] = make([][]int, len(tour))
	}
	for _, v := range f.in.Missing(f.tours) {
		if !f.in.Depot.CanVisit(f.in.Visits[v].Customer, f.in.Date) {
			continue
		}
		var nearest *[]int
		leastSec := math.MaxInt
		for k, tour := range f.tours {
			if !f.in.Fits(f.drivers[k].truck, routing.Tour{{v}}) {
				continue
			}
			for n, trip := range tour {
				for _, w := range trip {
					if sec := f.in.Drive(w, v); sec < leastSec {
						nearest, leastSec = &extra[k][n], sec
					}
				}
			}
		}
		if nearest != nil {
			*nearest = append(*nearest, v)
		}
	}
	return extra
}
