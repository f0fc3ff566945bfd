// Package workflows holds the business processes: planning and replanning a day,
// recording what the desk is told, sending alarms, and evaluating policies over a
// period. They do no I/O; activities do.
//
// Recorded histories must keep replaying. Guard any change to the order of
// activities, timers and child workflows with workflow.GetVersion.
package workflows

import (
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// TaskQueue is the queue that all workflows and activities run on, except those of DeskTaskQueue.
const TaskQueue = "lpgplan"

// DailyPlanName is the workflow type of DailyPlan.
const DailyPlanName = "DailyPlan"

// lateAfter is how long after its nominal time a scheduled run counts as late
// or backfilled. The drivers may hold a plan by then, which it must not displace.
const lateAfter = 10 * time.Minute

var scheduledStart = temporal.NewSearchAttributeKeyTime("TemporalScheduledStartTime")

// PlanResult is the result of DailyPlan.
type PlanResult struct {
	Date civil.Date `json:"date"`
	// Skipped says why nothing was planned, if nothing was.
	Skipped string `json:"skipped,omitempty"`
	activities.Published
	// Failed are the depots that this run could not plan.
	Failed []publish.Part `json:"failed,omitempty"`
}

// DailyPlan makes and publishes the plan of one delivery date.
func DailyPlan(ctx workflow.Context, req activities.PlanRequest) (result PlanResult, err error) {
	unattended := req.OpsWait > 0 || req.Date.IsZero()
	r, err := newRun(ctx, req.Limit, unattended)
	if err != nil {
		return result, err
	}
	asked := asAsked(ctx, req)
	result, err = r.planDay(ctx, asked)
	r.tellOfFailure(ctx, asked, err)
	r.finish(ctx, result, err)
	return result, err
}

func (r *run) planDay(ctx workflow.Context, asked activities.PrepareInput) (PlanResult, error) {
	if err := r.prepare(ctx, asked); err != nil {
		return PlanResult{}, err
	}
	if r.day.Skip != "" {
		return PlanResult{Date: r.day.Request.Date, Skipped: r.day.Skip}, nil
	}
	jobs, err := r.snapshot(ctx)
	if err != nil {
		return PlanResult{}, err
	}
	if len(r.day.Depots) > 1 {
		return r.planDepots(ctx, jobs)
	}
	return r.planLoneDepot(ctx, jobs[0])
}

// asAsked returns a request with the time that it was meant for, and with the
// defaults of a scheduled run: it sets bad rows aside, and if it starts late it
// displaces no plan. A reset is somebody's own wish, and so is never late.
func asAsked(ctx workflow.Context, req activities.PlanRequest) activities.PrepareInput {
	started := workflow.Now(ctx) // when a worker first took it up
	nominal, scheduled := workflow.GetTypedSearchAttributes(ctx).GetTime(scheduledStart)
	if !scheduled {
		return activities.PrepareInput{Request: req, Nominal: started}
	}
	if req.SkipBadRows == nil {
		req.SkipBadRows = new(true)
	}
	if started.Sub(nominal) > lateAfter && !wasReset(ctx) {
		req.KeepExisting = true
	}
	return activities.PrepareInput{Request: req, Nominal: nominal}
}

// wasReset reports whether this run is a reset of another. It is so even while
// the steps before the reset are replayed, so it must not change which steps run.
func wasReset(ctx workflow.Context) bool {
	info := workflow.GetInfo(ctx)
	return info.OriginalRunID != "" && info.OriginalRunID != info.WorkflowExecution.RunID
}

// prepare settles which day the run plans, and within what limits.
func (r *run) prepare(ctx workflow.Context, asked activities.PrepareInput) error {
	day, err := call(r.step(ctx, "settings and dates"), steps.Prepare, asked)
	if err != nil {
		return err
	}
	day.Request.KeepExisting = asked.Request.KeepExisting // the recorded answer may be from before a reset
	r.begin(ctx, day)
	return nil
}

// snapshot reads the input, and returns a job for each depot to plan.
func (r *run) snapshot(ctx workflow.Context) ([]activities.Job, error) {
	if !wasReset(ctx) {
		r.readAt = workflow.Now(ctx)
	}
	input := activities.SnapshotInput{Request: r.day.Request, Folder: work.RunFolder(stamp(ctx))}
	snapshots, err := call(r.longStep(ctx, "read and check the input"), steps.Snapshot, input)
	if len(snapshots.Depots) > 0 { // an earlier release did not say
		r.setDepots(snapshots.Depots)
	}
	if len(snapshots.Alarm) > 0 {
		r.tell(ctx, notify.RowsSetAside(r.day.Request.Date, snapshots.Alarm))
	}
	return snapshots.Jobs, err
}

// planLoneDepot plans and publishes a company of one depot. Its steps stay in
// this run, where ops look for them.
func (r *run) planLoneDepot(ctx workflow.Context, job activities.Job) (PlanResult, error) {
	job, err := r.plan(ctx, job)
	if err != nil {
		return PlanResult{}, err
	}
	revision := r.newRevision(ctx)
	revision.Parts[0].Folder = publish.RevisionFolder(revision.Date, revision.ID)
	revision, err = r.report(ctx, job, revision)
	if err != nil {
		return PlanResult{}, err
	}
	result, err := r.publish(ctx, revision)
	if err != nil {
		r.discard(ctx, revision)
	}
	return result, err
}

// plan takes one depot from its snapshot to a checked plan.
func (r *run) plan(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	r.tries = nil
	rated, err := r.rate(ctx, job)
	if err != nil {
		return job, err
	}
	shortlist, err := call(r.longStep(ctx, "candidates and their roads"), steps.Shortlist, rated)
	if err != nil {
		return job, err
	}
	listed, err := r.list(ctx, shortlist.Job, shortlist.First)
	if err != nil {
		return job, err
	}
	roads, err := call(r.longStep(ctx, "roads among the day's stops"), steps.Travel, listed)
	if err != nil {
		return job, err
	}
	routed, err := r.route(ctx, roads.Job)
	if err != nil {
		return job, err
	}
	return r.check(ctx, routed)
}

// rate takes one depot from its snapshot to each customer's stock and risk.
func (r *run) rate(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	extrapolated, err := call(r.step(ctx, "unread meters"), steps.Extrapolate, job)
	if err != nil {
		return job, err
	}
	forecast, err := call(r.step(ctx, "stock in the coming days"), steps.Forecast, extrapolated.Job)
	if err != nil {
		return job, err
	}
	rated, err := call(r.step(ctx, "risk of running out"), steps.Risk, forecast.Job)
	return rated.Job, err
}

// stamp names what this run writes now. A run that was reset gets new names.
func stamp(ctx workflow.Context) string {
	return work.Stamp(workflow.Now(ctx), workflow.GetInfo(ctx).WorkflowExecution.RunID)
}
