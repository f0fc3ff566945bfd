package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

// trial is one policy's run with one seed.
type trial struct {
	policy policy.Policy
	seed   uint64
	plans  []plan.Plan
}

// play runs every policy and seed through the period, a day at a time.
func (w *world) play(ctx context.Context) ([]trial, error) {
	var trials []trial
	for _, p := range w.resolved {
		for seed := range uint64(w.seeds) {
			trials = append(trials, trial{policy: p, seed: seed})
		}
	}
	calendar := w.records.Depot.Calendar
	for date := calendar.Next(w.from - 1); date <= w.to; date = calendar.Next(date) {
		snap, fits := w.snapshot(date), map[forecast.Params]*fit{}
		for i := range trials {
			t := &trials[i]
			var err error
			if fits[t.policy.Forecast] == nil {
				fits[t.policy.Forecast], err = w.fit(ctx, &snap, date, t.policy.Forecast)
			}
			if err == nil {
				err = w.planDay(ctx, t, w.dayOf(t, snap, fits[t.policy.Forecast]))
			}
			if err != nil {
				return nil, fmt.Errorf("%s on %s: %w", t.policy.Name, date, err)
			}
		}
	}
	return trials, nil
}

// snapshot returns what is known for a delivery date, with no replacement of the period in it.
func (w *world) snapshot(date civil.Date) retailer.Snapshot {
	snap, _ := snapshot.Take(sim.Visible(&w.records, w.from, nil), w.records.Depot.Calendar.Previous(date))
	return snap
}

// dayOf adds a trial's own replacements to the snapshot, and rates the stocks that follow.
func (w *world) dayOf(t *trial, snap retailer.Snapshot, f *fit) *pipeline.Day {
	own := sim.Visible(&w.records, w.from, t.plans)
	own.Meters, own.Weather = nil, nil
	seen, _ := snapshot.Take(own, snap.AsOf)
	snap.Customers = seen.Customers
	outlooks, _ := f.Future.Outlooks(&snap, f.Estimates)
	return &pipeline.Day{
		Policy: t.policy, Depot: snap.Depot, Date: f.Future.Date, AsOf: snap.AsOf, Customers: snap.Customers,
		Outlooks: outlooks, Ratings: risk.Rate(&snap.Depot, snap.Customers, outlooks, t.policy.Risk),
	}
}

// planDay adds a day's checked plan to a trial.
func (w *world) planDay(ctx context.Context, t *trial, day *pipeline.Day) (err error) {
	budget := plan.Budget{Time: cmp.Or(w.mip, time.Hour), Iterations: w.iterations, Seed: t.seed<<32 + uint64(day.Date), Threads: 1}
	var a pipeline.Answers
	if a.ListRoads, err = w.roads(ctx, day, day.Shortlist()); err != nil {
		return err
	}
	if a.List, err = w.list(ctx, day, a.ListRoads, budget); err != nil {
		return err
	}
	if a.RouteRoads, err = w.roads(ctx, day, day.Picked(a.List.Picks)); err != nil {
		return err
	}
	if a.Route, err = w.route(ctx, day, a.List.Picks, a.RouteRoads, budget); err != nil {
		return err
	}
	p, broken := day.Assemble(a)
	if len(broken) > 0 {
		return fmt.Errorf("the plan breaks the rules: %v", broken)
	}
	t.plans = append(t.plans, p)
	return nil
}

func (w *world) roads(ctx context.Context, day *pipeline.Day, customerIDs []string) (pipeline.Roads, error) {
	found, err := w.travel.Matrix(ctx, day.Points(customerIDs), travel.AllPairs)
	return pipeline.Roads{Places: customerIDs, Matrix: found.Matrix}, err
}

func (w *world) list(ctx context.Context, day *pipeline.Day, roads pipeline.Roads, budget plan.Budget) (list.Result, error) {
	for try, more := day.FirstTry(roads), w.mip > 0; more; try, more = try.Next() {
		if result, err := day.List(ctx, roads, try, budget); err != nil || result.Solve.Status != plan.StatusInfeasible {
			return result, err
		}
	}
	return day.HeuristicList(ctx, roads, budget)
}

func (w *world) route(ctx context.Context, day *pipeline.Day, picks []plan.Pick, roads pipeline.Roads, budget plan.Budget) (routing.Result, error) {
	switch {
	case w.mip > 0:
		return day.Route(ctx, picks, roads, budget)
	case day.Policy.Steps.Route == policy.RouteSearch:
		return search.Heuristic(ctx, day.RouteInput(picks, roads), day.Policy.Search, budget)
	default:
		return day.HeuristicRoute(picks, roads), nil
	}
}
