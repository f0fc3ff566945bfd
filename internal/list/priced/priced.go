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
//
// The search starts from the trips that the last plan intended, and pays a
// little for each of their visits that changes its day. A large depot
// is cut into districts, which are solved side by side in a few rounds. Each
// round's borders run through the districts of the round before.
package priced

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// fitSteps is the length of the search that tries whether the required visits fit.
const fitSteps = 500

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
	m := fittedModel(ctx, in, p, budget)
	o, err := m.run(ctx, budget, 0, (*district).search)
	record := plan.Solve{Stage: plan.StageList, Method: plan.MethodHeuristic, Status: plan.StatusSkipped, Problem: plan.ProblemSearch}
	for k := range o.choices {
		o.choices[k].record = record
	}
	return m.finish(ctx, o, began, err)
}

// Solve returns the MIP's choice among the search's trips, of which none has
// fewer stops than the try's lower bound. Its status is plan.StatusInfeasible
// if that would drop a due customer whom the search serves. If HiGHS gives
// nothing, the picks are the search's and Failure says why. The error is that
// of ctx alone.
func Solve(ctx context.Context, in *list.Input, p Params, try list.Try, budget plan.Budget) (list.Result, error) {
	began := time.Now()
	m := fittedModel(ctx, in, p, budget)
	o, err := m.run(ctx, budget, mipShare, func(d *district, ctx context.Context, tours []routing.Tour, r round, own plan.Budget) (choice, error) {
		return d.searchAndChoose(ctx, tours, r, try.LowerBound, own)
	})
	return m.finish(ctx, o, began, err)
}

// fittedModel states the list with the swaps that cost least. If a short search
// then finds no room for some visit that cannot wait, all such visits get one bank.
func fittedModel(ctx context.Context, in *list.Input, p Params, budget plan.Budget) *model {
	view := newLongView(in, p)
	m := newModel(in, view, p, false)
	if !slices.ContainsFunc(m.offers, func(o offer) bool { return o.required && o.swap.both }) {
		return m
	}
	districts := m.divide(make([]routing.Tour, len(m.shifts)), round{})
	fit, err := formulate.SideBySide(budget, len(districts), func(k int, _ plan.Budget) (bool, error) {
		d := district{model: m, own: districts[k].own}
		d.members = slices.DeleteFunc(districts[k].members, func(i int) bool { return !m.offers[i].required })
		d.formulate()
		found, err := vrp.Solve(ctx, d.problem, vrp.Options{Iterations: fitSteps, Seed: budget.Seed})
		return len(found.Missed) == 0, err
	})
	if err == nil && !slices.Contains(fit, false) {
		return m
	}
	return newModel(in, view, p, true)
}

// finish reports the outcome. A problem that the router refused gives an empty list that says so.
// HiGHS has failed only if it did in every district: elsewhere the search's routes stand in.
func (m *model) finish(ctx context.Context, o outcome, began time.Time, refused error) (list.Result, error) {
	if err := ctx.Err(); err != nil {
		return list.Result{}, err
	}
	if refused != nil {
		record := plan.Solve{Stage: plan.StageList, Method: plan.MethodHeuristic, Status: plan.StatusError, Detail: refused.Error()}
		o.choices = []choice{{record: record, failure: refused.Error()}}
	}
	records := make([]plan.Solve, len(o.choices))
	for k, c := range o.choices {
		records[k] = c.record
	}
	var result list.Result
	record := plan.JoinSolves(records)
	if record.Status != plan.StatusInfeasible {
		result = m.report(o)
	}
	if !slices.ContainsFunc(o.choices, func(c choice) bool { return c.failure == "" }) {
		result.Failure = o.choices[0].failure
	}
	if o.cutShort {
		record.Detail = strings.TrimPrefix(record.Detail+"; the time limit cut the search short", "; ")
	}
	record.Depot, record.Seconds = m.in.Depot.ID, time.Since(began).Seconds()
	result.Solve = record
	return result, nil
}
