// Package runner plans one depot's day in one process, with no Temporal and no
// store. It calls the step bodies that the activities call, in the workflow's
// order, and gives the plan of a run in which ops never answer.
package runner

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/pipeline/roads"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

// Runner is what the steps need beyond the day itself.
type Runner struct {
	Travel *travel.Service
	Budget plan.Budget
	// SkipMIP lets the searches and heuristics answer alone, for quick tuning.
	SkipMIP bool
}

// Forecast runs the steps from a snapshot to rated stocks, and returns the flags that they raise.
func Forecast(ctx context.Context, snap *retailer.Snapshot, date civil.Date, p policy.Policy) (*pipeline.Day, []plan.Flag, error) {
	estimates, onMeters := forecast.Extrapolate(snap, p.Forecast)
	outlooks, onSites, err := forecast.Predict(ctx, snap, estimates, date, p.Forecast)
	if err != nil {
		return nil, nil, err
	}
	return pipeline.NewDay(snap, date, p, outlooks), append(onMeters, onSites...), nil
}

// Plan runs the steps from rated stocks to a checked plan.
func (r Runner) Plan(ctx context.Context, day *pipeline.Day, found pipeline.Findings) (p plan.Plan, err error) {
	a := pipeline.Answers{Findings: found}
	attempt := pipeline.Attempt{Budget: r.Budget, SkipMIP: r.SkipMIP}
	if a.ListRoads, err = roads.ForList(ctx, r.Travel, day); err != nil {
		return p, err
	}
	if a.List, a.Tries, err = makeList(ctx, day, a.ListRoads, attempt); err != nil {
		return p, err
	}
	if a.RouteRoads, err = roads.ForRoutes(ctx, r.Travel, day, a.List); err != nil {
		return p, err
	}
	if a.Route, err = day.RouteStep(ctx, a.List, a.RouteRoads, attempt); err != nil {
		return p, err
	}
	p, broken := day.CheckStep(a)
	if broken == nil {
		return p, nil
	}
	// Routes that fail the check are replaced once by the heuristic's, which must pass too.
	attempt.Failure = broken.Error()
	if a.Route, err = day.RouteStep(ctx, a.List, a.RouteRoads, attempt); err != nil {
		return p, err
	}
	return day.CheckStep(a)
}

// makeList gives way after each infeasible try, and returns those tries beside the list.
func makeList(ctx context.Context, day *pipeline.Day, among pipeline.Roads, attempt pipeline.Attempt) (list.Result, []plan.Solve, error) {
	var infeasible []plan.Solve
	for try, more := day.FirstTry(among), true; more; try, more = try.Next() {
		listed, err := day.ListStep(ctx, among, try, attempt)
		if err != nil || listed.Failure != "" || listed.Solve.Status != plan.StatusInfeasible {
			return listed, infeasible, err
		}
		infeasible = append(infeasible, listed.Solve)
	}
	attempt.Failure = "it is infeasible even with no lower bound"
	listed, err := day.ListStep(ctx, among, list.Try{}, attempt)
	return listed, infeasible, err
}
