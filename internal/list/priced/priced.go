// Package priced chooses the list by cost: days and trips together, on real
// travel times, over a horizon of working days.
//
// All costs are in minutes of work. For customer i and day d,
//
//	K(i)    is the long-run cost of a visit (Tariff.Visit),
//	dry     the days without gas expected before d, or after it if the stop is missed, times their price,
//	safety  the price of what is drawn from the standby bank,
//	left    the gas expected to go back, at the long-run cost of bringing it again,
//	hours   the visit's work at the price that the long view gives day d,
//	c(i,d)  = dry + safety + left + hours, and
//	w(i)    = K(i) + the least c(i,d) of any day after the horizon.
//
// The list minimises the drivers' paid time and priced kilometres, plus c(i,d)
// for each visit, plus w(i) for each customer who waits, plus each day's distance
// from the level that the long view gives it. The router searches for it, and a
// set-partitioning MIP chooses among the trips that it passed through.
package priced

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// mipShare is the MIP's share of the budget, and mostMIPTime its limit.
	mipShare    = 0.15
	mostMIPTime = 1500 * time.Millisecond
	// poolPerVehicle is the number of candidate routes for each truck and day.
	poolPerVehicle = 30
	// smallProblem is the number of candidates below which each needs fewer steps.
	smallProblem = 100
	// fitSteps is the length of the search that tries whether the required visits fit.
	fitSteps = 500
)

// Start returns the first try: LeastStops, but no more than there are candidates or a truck holds cylinders.
func Start(in *list.Input, p Params) list.Try {
	room := 0
	for _, t := range in.Depot.Trucks {
		for large, small := range t.Deck {
			room = max(room, large+small)
		}
	}
	return list.Try{LowerBound: min(p.LeastStops, len(in.Candidates), room)}
}

// Heuristic returns the search's list. The error is that of ctx alone.
func Heuristic(ctx context.Context, in *list.Input, p Params, budget plan.Budget) (list.Result, error) {
	began := time.Now()
	m := fittedModel(ctx, in, p, budget.Seed)
	found, err := vrp.Solve(ctx, m.problem, formulate.Options(budget, m.steps(p), 1))
	record := plan.Solve{Stage: plan.StageList, Method: plan.MethodHeuristic, Status: plan.StatusSkipped, Problem: "search"}
	return m.finish(ctx, found.Routes, record, began, err)
}

// Solve returns the MIP's choice among the search's trips, of which none has
// fewer stops than the try's lower bound. Its status is plan.StatusInfeasible
// if that would drop a due customer whom the search serves. If HiGHS gives
// nothing, the picks are the search's and Failure says why. The error is that
// of ctx alone.
func Solve(ctx context.Context, in *list.Input, p Params, try list.Try, budget plan.Budget) (list.Result, error) {
	began := time.Now()
	m := fittedModel(ctx, in, p, budget.Seed)
	opts := formulate.Options(budget, m.steps(p), 1-mipShare)
	opts.PoolSize = poolPerVehicle * len(m.problem.Vehicles)
	if try.LowerBound > 1 {
		opts.TimeLimit /= 2 // the other half is for longer trips
	}
	found, err := vrp.Solve(ctx, m.problem, opts)
	pool := found.Pool
	if err == nil && slices.ContainsFunc(found.Routes, shorterThan(try.LowerBound)) {
		var longer []vrp.Route
		longer, err = m.longerTrips(ctx, found, try.LowerBound, opts)
		pool = append(pool, longer...)
	}
	if err == nil && m.stopsToday(found.Routes...) < m.dayBound {
		var fuller []vrp.Route
		fuller, err = m.fullerDay(ctx, found, opts)
		pool = append(pool, fuller...)
	}
	if err != nil {
		return m.finish(ctx, nil, plan.Solve{Stage: plan.StageList}, began, err)
	}
	choice, err := m.choose(ctx, found, pool, try.LowerBound, formulate.Share(budget, mipShare, mostMIPTime))
	if err != nil {
		return list.Result{}, err
	}
	if choice.record.Status == plan.StatusInfeasible {
		choice.record.Depot, choice.record.Seconds = in.Depot.ID, time.Since(began).Seconds()
		return list.Result{Solve: choice.record}, nil
	}
	result, err := m.finish(ctx, choice.routes, choice.record, began, nil)
	result.Failure = choice.failure
	return result, err
}

// fittedModel states the list with the swaps that cost least. If a short search
// then finds no room for some visit that cannot wait, all such visits get one bank.
func fittedModel(ctx context.Context, in *list.Input, p Params, seed uint64) *model {
	view := newLongView(in, p)
	m := newModel(in, view, p, false)
	required := *m.problem
	required.Stops, required.Levels = nil, nil
	anyBoth := false
	for i, s := range m.problem.Stops {
		if s.Required {
			required.Stops = append(required.Stops, s)
			anyBoth = anyBoth || m.offers[i].swap.both
		}
	}
	if !anyBoth {
		return m
	}
	found, err := vrp.Solve(ctx, &required, vrp.Options{Iterations: fitSteps, Seed: seed})
	if err == nil && len(found.Missed) == 0 {
		return m
	}
	return newModel(in, view, p, true)
}

// steps returns the length of a search that is not cut short by the clock.
func (m *model) steps(p Params) int {
	n := len(m.offers)
	return p.StepsPerCandidate * n * min(n, smallProblem) / smallProblem
}

// finish reports the routes. A problem that the router refused gives an empty list that says so.
func (m *model) finish(ctx context.Context, routes []vrp.Route, record plan.Solve, began time.Time, refused error) (list.Result, error) {
	if err := ctx.Err(); err != nil {
		return list.Result{}, err
	}
	result := m.report(routes)
	if refused != nil {
		result.Failure = refused.Error()
		record.Method, record.Status, record.Detail = plan.MethodHeuristic, plan.StatusError, result.Failure
	}
	record.Depot, record.Seconds = m.in.Depot.ID, time.Since(began).Seconds()
	result.Solve = record
	return result, nil
}
