package activities

import (
	"context"
	"errors"
	"path"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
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

func (l Lane) files(ctx context.Context) *work.Files {
	return work.Open(ctx, l.Out, path.Join(l.Folder, "work"))
}

func (l Lane) open(ctx context.Context) (*work.Files, Course) {
	files := l.files(ctx)
	return files, work.One(files, l.Course)
}

func (l Lane) planKey(day civil.Date) string {
	return path.Join(l.PlansFolder(), day.String()+".parquet")
}

// plans reads the lane's plans for the given days.
func (l Lane) plans(ctx context.Context, out store.Store, days []civil.Date) ([]plan.Plan, error) {
	const readsAtOnce = 8
	plans := make([]plan.Plan, len(days))
	reads, ctx := errgroup.WithContext(ctx)
	reads.SetLimit(readsAtOnce)
	for i, day := range days {
		reads.Go(func() error {
			stored, err := columnar.Get[plan.Plan](ctx, out, l.planKey(day))
			copy(plans[i:i+1], stored)
			return err
		})
	}
	return plans, reads.Wait()
}

// Resume returns the days that a lane has yet to plan.
func (a *Activities) Resume(ctx context.Context, lane Lane) ([]civil.Date, error) {
	files, course := lane.open(ctx)
	if files.Err() != nil {
		return nil, files.Err()
	}
	finished, err := files.Store.List(ctx, lane.PlansFolder())
	days := course.days()
	for len(days) > 0 && slices.ContainsFunc(finished, func(e store.Entry) bool { return e.Name == path.Base(lane.planKey(days[0])) }) {
		days = days[1:]
	}
	return days, err
}

// Recall is a lane's snapshot: the records as they would have stood on the
// day's as_of, had the lane's own plans been driven.
func (a *Activities) Recall(ctx context.Context, in LaneDay) (Step, error) {
	files, course := in.Lane.open(ctx)
	records := &retailer.Records{
		Depot: course.Depot, Customers: work.Load(files, course.Customers), Meters: work.Load(files, course.Meters), Weather: work.Load(files, course.Weather),
	}
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	days := course.days()
	earlier, err := in.Lane.plans(ctx, files.Store, days[:slices.Index(days, in.Date)])
	if err != nil {
		return Step{}, err
	}
	snap, _ := snapshot.Take(sim.Visible(records, course.From, earlier), course.Depot.Calendar.Previous(in.Date))
	job := Job{Out: in.Lane.Out, Folder: files.Folder, Depot: in.Lane.Depot, Alone: in.Lane.Alone}
	job.Brief = Brief{Date: in.Date, Policy: course.Policy, Travel: course.Travel}.save(files, &snap)
	return Step{job, "as known on " + snap.AsOf.String()}, files.Err()
}

// Retrace routes the replacements that the retailer really made on a day.
func (a *Activities) Retrace(ctx context.Context, in LaneDay) (LaneDay, error) {
	files, course := in.Lane.open(ctx)
	day := sim.Recorded(&retailer.Records{Depot: course.Depot, Customers: work.Load(files, course.Customers)}, in.Date)
	if files.Err() != nil {
		return in, files.Err()
	}
	points := []geo.Point{course.Depot.At}
	for _, visit := range day.Visits {
		points = append(points, visit.Customer.At)
	}
	roads, err := travel.New(course.Travel, files.Store).Matrix(ctx, points, travel.AllPairs)
	if err != nil {
		return in, err
	}
	day.Roads = roads.Matrix
	routes, err := solve(ctx, a, in.Lane.Alone, in.Lane.Limit, func(budget plan.Budget) (routing.Result, error) {
		return pipeline.Retrace(ctx, day, course.Policy.Search, budget)
	})
	if err != nil {
		return in, err
	}
	driven := plan.Plan{
		FormatVersion: plan.FormatVersion, Date: in.Date, Policy: policy.Recorded,
		Trips: routes.Trips, Breaks: routes.Breaks, Unplanned: routes.Left,
	}
	driven.Warn(roads.Warnings...)
	in.Plan = work.Save(files, "plan", driven)
	return in, files.Err()
}

// CarryOut makes a day's plan part of the lane's past, and clears the day's work files.
func (a *Activities) CarryOut(ctx context.Context, in LaneDay) (struct{}, error) {
	files := in.Lane.files(ctx)
	if files.Err() != nil {
		return struct{}{}, files.Err()
	}
	// A day is carried out once: later days may have been planned on it already.
	_, err := store.Get(ctx, files.Store, in.Lane.planKey(in.Date))
	if errors.Is(err, store.ErrNotFound) {
		var checked []byte
		if checked, err = store.Get(ctx, files.Store, string(in.Plan)); err == nil {
			err = store.PutBytes(ctx, files.Store, in.Lane.planKey(in.Date), checked)
		}
	}
	if err != nil {
		return struct{}{}, err
	}
	return struct{}{}, files.Store.Remove(ctx, files.Folder)
}
