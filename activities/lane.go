package activities

import (
	"context"
	"errors"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// LaneDay is one day of a lane.
type LaneDay struct {
	Lane Lane       `json:"lane"`
	Date civil.Date `json:"date"`
	// Plan is the day's checked plan, once there is one.
	Plan work.Key[plan.Plan] `json:"plan,omitempty"`
}

// Resume returns the days that a lane has yet to plan.
func (a *Activities) Resume(ctx context.Context, lane Lane) ([]civil.Date, error) {
	files, course := lane.open(ctx)
	if files.Err() != nil {
		return nil, files.Err()
	}
	_, left, err := lane.progress(ctx, files.Store, course)
	return left, err
}

// Recall is a lane's snapshot: the records as they would have stood on the
// day's as_of, had the lane's own plans been driven.
func (a *Activities) Recall(ctx context.Context, in LaneDay) (Step, error) {
	files, course := in.Lane.open(ctx)
	world := in.Lane.world(files, course)
	world.Records.Meters = work.Load(files, course.Meters)
	world.Records.Weather = work.Load(files, course.Weather)
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	run, err := in.Lane.runUpTo(ctx, files.Store, world, course, in.Date)
	if err != nil {
		return Step{}, err
	}
	snap := run.Known(in.Date, course.Policy.Forecast)
	job := Job{Out: in.Lane.Out, Folder: files.Folder, Depot: in.Lane.Depot, Alone: in.Lane.Alone}
	job.Brief = Brief{Date: in.Date, Policy: course.Policy, Travel: course.Travel, Intended: run.State.Intended, Foretold: run.State.Foretold}.save(files, &snap)
	return Step{job, "as known on " + snap.AsOf.String()}, files.Err()
}

// Retrace routes the replacements that the retailer really made on a day.
func (a *Activities) Retrace(ctx context.Context, in LaneDay) (LaneDay, error) {
	files, course := in.Lane.open(ctx)
	world := in.Lane.world(files, course)
	if files.Err() != nil {
		return in, files.Err()
	}
	driven, err := solve(ctx, a, in.Lane.Alone, in.Lane.Limit, func(budget plan.Budget) (plan.Plan, error) {
		return sim.Retrace(ctx, &world.Records, in.Date, course.Policy, travel.New(course.Travel, files.Store), budget)
	})
	if err != nil {
		return in, err
	}
	in.Plan = work.Save(files, "plan", driven)
	return in, files.Err()
}

// CarryOut makes a day's plan part of the lane's past, and clears the day's work files.
func (a *Activities) CarryOut(ctx context.Context, in LaneDay) (struct{}, error) {
	files, course := in.Lane.open(ctx)
	if files.Err() != nil {
		return struct{}{}, files.Err()
	}
	// A day is carried out once: later days may have been planned on it already.
	_, err := store.Get(ctx, files.Store, in.Lane.planKey(in.Date))
	if errors.Is(err, store.ErrNotFound) {
		err = in.carryOut(ctx, files, course)
	}
	if err != nil {
		return struct{}{}, err
	}
	return struct{}{}, files.Store.Remove(ctx, files.Folder)
}

// carryOut stores the state after the day and then its plan, which marks the day as finished.
func (in LaneDay) carryOut(ctx context.Context, files *work.Files, course Course) error {
	world, checked := in.Lane.world(files, course), work.Load(files, in.Plan)
	if files.Err() != nil {
		return files.Err()
	}
	run, err := in.Lane.runUpTo(ctx, files.Store, world, course, in.Date)
	if err != nil {
		return err
	}
	if err := run.CarryOut(checked...); err != nil {
		return err
	}
	if err := columnar.Put(ctx, files.Store, in.Lane.stateKey(in.Date), []sim.State{run.State}); err != nil {
		return err
	}
	return columnar.Put(ctx, files.Store, in.Lane.planKey(in.Date), checked)
}
