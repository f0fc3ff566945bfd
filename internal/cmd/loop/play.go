package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/pipeline/runner"
)

// play runs a policy through a world, and returns the finished run with its plans.
func (b *benchmark) play(ctx context.Context, w *sim.World, p policy.Policy) (*sim.Run, []plan.Plan, error) {
	run, err := w.Start()
	if err != nil {
		return nil, nil, err
	}
	var plans []plan.Plan
	for _, date := range sim.Dates(w.Records.Depot.Calendar, w.From, w.To, p.Name) {
		planned, err := b.planDay(ctx, w, run, p, date)
		if err == nil {
			err = run.CarryOut(planned)
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s on %s: %w", p.Name, date, err)
		}
		plans = append(plans, planned)
	}
	run.Finish()
	return run, plans, nil
}

func (b *benchmark) planDay(ctx context.Context, w *sim.World, run *sim.Run, p policy.Policy, date civil.Date) (plan.Plan, error) {
	if p.Name == policy.Recorded {
		return sim.Retrace(ctx, &w.Records, date, p, b.travel, b.budget(w))
	}
	snap := run.Known(date, p.Forecast)
	_, planned, err := b.planKnown(ctx, w, run, &snap, p, date)
	return planned, err
}

func (b *benchmark) budget(w *sim.World) plan.Budget {
	return plan.Budget{Time: cmp.Or(b.mip, time.Hour), Iterations: b.iterations, Seed: w.Seed, Threads: 1}
}

// planKnown plans a date from a snapshot, and returns the day that it planned too.
func (b *benchmark) planKnown(ctx context.Context, w *sim.World, run *sim.Run, snap *retailer.Snapshot, p policy.Policy, date civil.Date) (*pipeline.Day, plan.Plan, error) {
	outlooks, err := b.fits.outlooks(ctx, snap, w.From, date, p.Forecast)
	if err != nil {
		return nil, plan.Plan{}, err
	}
	steps := runner.Runner{Travel: b.travel, Budget: b.budget(w), SkipMIP: b.mip == 0}
	day := pipeline.NewDay(snap, date, p, outlooks)
	day.Intended, day.Foretold = run.State.Intended, run.State.Foretold
	planned, err := steps.Plan(ctx, day, pipeline.Findings{})
	return day, planned, err
}
