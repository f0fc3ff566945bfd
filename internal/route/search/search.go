// Package search routes a day with the router of package vrp, and then lets the
// route MIP try to better its tours.
package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/exact"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// mipShare is the MIP's share of the budget, and mostMIPTime its limit.
	mipShare    = 0.15
	mostMIPTime = time.Second
	// smallDay is the number of visits below which each needs fewer steps.
	smallDay = 40
	// dryWithinSec is how soon after it first can be a customer with no gas should be served.
	dryWithinSec = 3600
)

// Params are the settings of the route search.
type Params struct {
	// KmPriceMin is what a kilometre costs beyond its driving time, in minutes, when a day is routed.
	KmPriceMin float64 `yaml:"route_km_price_min"`
	// EvenHours evens out the drivers' hours: at 1, a fully busy driver's minute costs three times an idle one's.
	EvenHours float64 `yaml:"even_hours"`
	// StepsPerVisit is the length of the search, for each visit of the day.
	StepsPerVisit int `yaml:"route_steps_per_visit"`
	// Pay is shared with the list, and has its own keys.
	Pay formulate.Pay `yaml:"-"`
}

// DefaultParams returns the settings of the default policy.
func DefaultParams() Params {
	return Params{KmPriceMin: 4, StepsPerVisit: 600, Pay: formulate.DefaultPay()}
}

// Check reports every setting that is out of range.
func (p Params) Check() error {
	return errors.Join(
		fault.Within("route_km_price_min", p.KmPriceMin, 0, 1000),
		fault.Within("even_hours", p.EvenHours, 0, 100),
		fault.Within("route_steps_per_visit", p.StepsPerVisit, 1, 1_000_000),
	)
}

// Solve returns the search's routes, or the MIP's where it finds better ones
// from them. The error is that of ctx alone.
func Solve(ctx context.Context, in *routing.Input, p Params, budget plan.Budget) (routing.Result, error) {
	j := judge{Problem(in, p)}
	found, err := run(ctx, in, j.problem, formulate.Options(budget, p.steps(in), 1-mipShare))
	if err != nil || len(found.Trips) == 0 {
		return found, err
	}
	found, err = exact.Improve(ctx, in, found, j.cost, formulate.Share(budget, mipShare, mostMIPTime))
	return j.leavingLate(in, found), err
}

// Heuristic returns the search's routes. The error is that of ctx alone.
func Heuristic(ctx context.Context, in *routing.Input, p Params, budget plan.Budget) (routing.Result, error) {
	j := judge{Problem(in, p)}
	found, err := run(ctx, in, j.problem, formulate.Options(budget, p.steps(in), 1))
	return j.leavingLate(in, found), err
}

// steps returns the length of a search that is not cut short by the clock.
func (p Params) steps(in *routing.Input) int {
	n := len(in.Visits)
	return p.StepsPerVisit * n * min(n, smallDay) / smallDay
}

func run(ctx context.Context, in *routing.Input, problem *vrp.Problem, opts vrp.Options) (routing.Result, error) {
	began := time.Now()
	opts.WarmStart = listed(in)
	found, refused := vrp.Solve(ctx, problem, opts)
	if err := ctx.Err(); err != nil {
		return routing.Result{}, err
	}
	tours := make([]routing.Tour, len(in.Trucks()))
	for _, r := range found.Routes {
		tours[r.Vehicle] = r.Assignment().Trips
	}
	result := in.Result(in.Complete(tours))
	record := plan.Solve{Stage: plan.StageRoute, Method: plan.MethodHeuristic, Status: plan.StatusSkipped,
		Depot: in.Depot.ID, Problem: plan.ProblemSearch, Seconds: time.Since(began).Seconds()}
	record.Detail = fmt.Sprintf("ended after its %d steps", found.Iterations)
	if found.OutOfTime {
		record.Status, record.Detail = plan.StatusTimeLimit, fmt.Sprintf("cut short after %d steps", found.Iterations)
	}
	if refused != nil { // the tours are then those of insertion alone
		result.Failure = refused.Error()
		record.Status, record.Detail = plan.StatusError, result.Failure
	}
	result.Solves = []plan.Solve{record}
	return result, nil
}

// Problem returns a day in the router's terms. Every visit is required, and one
// urgent visit outranks all the others together.
func Problem(in *routing.Input, p Params) *vrp.Problem {
	customers := make([]*retailer.Customer, len(in.Visits))
	ordinary := 0.0
	for i, v := range in.Visits {
		customers[i] = v.Customer
		if !v.Pick.Urgent {
			ordinary += priorityOf(v)
		}
	}
	problem := formulate.NewProblem(&in.Depot, customers, in.Roads, p.KmPriceMin)
	problem.Costs.Balance = p.EvenHours * formulate.PerSecond
	problem.Delay = p.Pay.Delay(&in.Depot)
	for _, truck := range in.Trucks() {
		v := formulate.Vehicle(&in.Depot, &truck, 0)
		v.FixedCost, v.Pay = p.Pay.TruckDayPriceMin, p.Pay.Driver()
		problem.Vehicles = append(problem.Vehicles, v)
	}
	for i, v := range in.Visits {
		s := &problem.Stops[i]
		s.Required, s.Priority = v.Customer.Open(in.Date), priorityOf(v)
		if v.Pick.Urgent {
			s.Priority += ordinary
		}
		if v.Pick.Dry || v.Customer.Owed(in.Date) {
			s.Due = min(soonestEnd(in, i)+dryWithinSec, vrp.MaxTime)
		}
		if !s.Required {
			s.Days = formulate.Never
		}
	}
	formulate.Limit(problem, &in.Depot, customers, []civil.Date{in.Date})
	return problem
}

// soonestEnd returns when a visit could be over if a truck that may make it went there first.
func soonestEnd(in *routing.Input, visit int) int {
	soonest := vrp.MaxTime
	for _, truck := range in.Trucks() {
		end, open := in.Served(routing.Yard, visit, int(truck.Shift.Start))
		if open && in.Visits[visit].Customer.Admits(truck.ID, in.Date) {
			soonest = min(soonest, end)
		}
	}
	return soonest
}

// priorityOf keeps a visit with nothing at stake worth making.
func priorityOf(v routing.Visit) float64 { return max(v.Pick.Priority, 0) + formulate.LeastPriority }

// listed returns the list's own trips, as far as it gave any.
func listed(in *routing.Input) []vrp.Assignment {
	var start []vrp.Assignment
	for k, truck := range in.Trucks() {
		a, trip := vrp.Assignment{Vehicle: k}, -1
		for i, v := range in.Visits {
			if v.Pick.Truck != truck.ID {
				continue
			}
			if v.Pick.Trip != trip {
				a.Trips, trip = append(a.Trips, nil), v.Pick.Trip
			}
			a.Trips[len(a.Trips)-1] = append(a.Trips[len(a.Trips)-1], i)
		}
		start = append(start, a)
	}
	return slices.DeleteFunc(start, func(a vrp.Assignment) bool { return len(a.Trips) == 0 })
}
