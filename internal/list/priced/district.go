package priced

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// smallProblem is the number of candidates below which each needs fewer steps.
const smallProblem = 100

// district is some of the list's candidates and shifts, which are searched
// together. In its problem, stop i is members[i] and vehicle v is own[v].
// A small depot is one district.
type district struct {
	*model
	members []int // indexes of model.offers
	own     []int // indexes of model.shifts
	levels  []vrp.Level
	// leastStops is the least number of stops on the delivery date that the MIP starts from.
	leastStops int
	// passedOver counts the candidates that it had no place for.
	passedOver int

	problem *vrp.Problem
}

// formulate states the district in the router's terms. Waiting and slack are
// priced on the delivery date alone, as later days are planned again before
// they are driven. Overtime is in the days' prices.
func (d *district) formulate() {
	visited, places := make([]*retailer.Customer, len(d.members)), []int{0}
	for i, candidate := range d.members {
		visited[i], places = d.offers[candidate].swap.visited, append(places, candidate+1)
	}
	pay := d.p.Pay
	d.problem = formulate.NewProblem(&d.in.Depot, visited, d.in.Roads.Select(places), d.p.KmPriceMin)
	d.problem.Delay, d.problem.Levels = pay.Delay(&d.in.Depot), d.levels
	for i, candidate := range d.members {
		s, o := &d.problem.Stops[i], &d.offers[candidate]
		s.Prize, s.Effort, s.Days, s.Required, s.Priority = o.prizeMin, o.effort(), slices.Clone(o.days), o.required, o.priority
		if len(s.Days) == 0 {
			s.Days = formulate.Never
		}
	}
	for _, k := range d.own {
		shift := &d.shifts[k]
		v := formulate.Vehicle(&d.in.Depot, &shift.truck, shift.day)
		v.FixedCost = pay.TruckDayPriceMin
		if shift.day == 0 {
			v.Pay = pay.Driver()
			v.Pay.PerOvertime = 0
		}
		d.problem.Vehicles = append(d.problem.Vehicles, v)
	}
	formulate.Limit(d.problem, &d.in.Depot, visited, d.days)
}

// options formulates the district, and returns the limits of its search in a
// round that starts from tours and may use a share of the budget.
func (d *district) options(tours []routing.Tour, r round, budget plan.Budget, share float64) vrp.Options {
	began := time.Now()
	d.formulate()
	budget.Time -= time.Since(began)
	n := len(d.members)
	steps := d.p.StepsPerCandidate * n * min(n, smallProblem) / smallProblem
	opts := formulate.Options(budget, int(r.share*float64(steps)), share)
	opts.CoolFrom = r.coolFrom

	stopOf := make(map[int]int, n)
	for i, candidate := range d.members {
		stopOf[candidate] = i
	}
	for v, k := range d.own {
		if len(tours[k]) > 0 {
			opts.WarmStart = append(opts.WarmStart, vrp.Assignment{Vehicle: v, Trips: renumber(tours[k], func(candidate int) int { return stopOf[candidate] })})
		}
	}
	return opts
}

// search returns the router's answer, with no MIP.
func (d *district) search(ctx context.Context, tours []routing.Tour, r round, budget plan.Budget) (choice, error) {
	opts := d.options(tours, r, budget, 1)
	found, err := vrp.Solve(ctx, d.problem, opts)
	return choice{routes: found.Routes, cutShort: found.OutOfTime}, err
}

// write puts the district's routes in the place of its shifts' tours.
func (d *district) write(tours []routing.Tour, routes []vrp.Route) {
	for _, k := range d.own {
		tours[k] = nil
	}
	for _, route := range routes {
		tours[d.own[route.Vehicle]] = renumber(route.Assignment().Trips, func(stop int) int { return d.members[stop] })
	}
}

func renumber(tour routing.Tour, number func(int) int) routing.Tour {
	renumbered := tour.Clone()
	for _, trip := range renumbered {
		for n, visit := range trip {
			trip[n] = number(visit)
		}
	}
	return renumbered
}
