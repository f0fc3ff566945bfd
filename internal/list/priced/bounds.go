package priced

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// mipShare is the MIP's share of the whole budget, and mostMIPTime its limit in one district.
	mipShare    = 0.15
	mostMIPTime = 1500 * time.Millisecond
	// poolPerVehicle is the number of candidate routes for each truck and day.
	poolPerVehicle = 30
)

// searchAndChoose searches, adds candidate routes that meet the bounds if the search's own do not, and lets the MIP choose.
func (d *district) searchAndChoose(ctx context.Context, tours []routing.Tour, r round, lowerBound int, budget plan.Budget) (choice, error) {
	ownMIPShare := mipShare / r.share
	opts := d.options(tours, r, budget, 1-ownMIPShare)
	opts.PoolSize = poolPerVehicle * len(d.own)
	if lowerBound > 1 {
		opts.TimeLimit /= 2 // the other half is for longer trips
	}
	found, err := vrp.Solve(ctx, d.problem, opts)
	pool := found.Pool
	opts.CoolFrom = 0 // the bounds may call for quite other routes
	if err == nil && slices.ContainsFunc(found.Routes, shorterThan(lowerBound)) {
		var longer []vrp.Route
		longer, err = d.longerTrips(ctx, found, lowerBound, opts)
		pool = append(pool, longer...)
	}
	if err == nil && d.stopsToday(found.Routes...) < d.leastStops {
		var fuller []vrp.Route
		fuller, err = d.fullerDay(ctx, found, opts)
		pool = append(pool, fuller...)
	}
	if err != nil {
		return choice{}, err
	}
	c, err := d.choose(ctx, found, pool, lowerBound, formulate.Share(budget, ownMIPShare, mostMIPTime))
	c.cutShort = found.OutOfTime
	return c, err
}

// longerTrips searches for candidates that meet the lower bound. It moves the
// bound into the objective: each stop earns a bonus and each trip pays that of
// lowerBound stops, with a larger bonus until no trip is short.
func (d *district) longerTrips(ctx context.Context, found vrp.Solution, lowerBound int, opts vrp.Options) ([]vrp.Route, error) {
	bonusesMin := []float64{2, 10, 100}
	opts.Iterations = max(opts.Iterations/len(bonusesMin), 1)
	opts.TimeLimit /= 3
	var routes []vrp.Route
	for _, bonusMin := range bonusesMin {
		bent := *d.problem
		bent.Stops, bent.Vehicles = slices.Clone(bent.Stops), slices.Clone(bent.Vehicles)
		for i := range bent.Stops {
			bent.Stops[i].Prize += bonusMin
		}
		for v := range bent.Vehicles {
			bent.Vehicles[v].TripCost += bonusMin * float64(lowerBound)
		}
		opts.WarmStart = found.Assignments()
		var err error
		if found, err = vrp.Solve(ctx, &bent, opts); err != nil {
			return nil, err
		}
		for _, candidate := range found.Pool {
			route, err := d.problem.Evaluate(candidate.Assignment())
			if err != nil {
				return nil, err
			}
			routes = append(routes, route)
		}
		if !slices.ContainsFunc(found.Routes, shorterThan(lowerBound)) {
			break
		}
	}
	return routes, nil
}

// fullerDay searches briefly for candidates that meet the delivery date's
// bound, by making that day's distance from its level dearer. A level is no
// part of a route's own cost, so the routes can join the pool as they are.
func (d *district) fullerDay(ctx context.Context, found vrp.Solution, opts vrp.Options) ([]vrp.Route, error) {
	const (
		shortPrice = 4 // of each minute by which the day is below its bound
		briefer    = 5
	)
	bent := *d.problem
	bent.Levels = slices.Clone(bent.Levels)
	today := &bent.Levels[0]
	today.Band = max(int((1-boundShare)*float64(today.Target)), 1)
	today.Weight = shortPrice * formulate.PerSecond / float64(2*today.Band)
	opts.Iterations = max(opts.Iterations/briefer, 1)
	opts.TimeLimit /= briefer
	opts.WarmStart = found.Assignments()
	fuller, err := vrp.Solve(ctx, &bent, opts)
	return fuller.Pool, err
}
