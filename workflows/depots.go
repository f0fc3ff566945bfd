package workflows

import (
	"cmp"
	"fmt"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	// WaitingSignal tells a DailyPlan that one of its depots waits for ops.
	WaitingSignal = "depot-waiting"
	// heuristicSignal tells a DepotPlan that ops have accepted the heuristic for all depots.
	heuristicSignal = "heuristic-accepted"
)

// DepotRequest is the input of DepotPlan.
type DepotRequest struct {
	// Day has this depot alone among its Depots.
	Day activities.Prepared `json:"day"`
	Job activities.Job      `json:"job"`
}

// DepotPlan plans one depot of several and writes its files, for DailyPlan to publish.
func DepotPlan(ctx workflow.Context, req DepotRequest) (part publish.Part, err error) {
	parent := workflow.GetInfo(ctx).ParentWorkflowExecution
	if parent == nil {
		return part, temporal.NewNonRetryableApplicationError(
			`a DepotPlan is started by a DailyPlan; to plan one depot, start a DailyPlan with "depots": ["ID"]`, activities.BadInput, nil)
	}
	unattended := req.Day.Request.OpsWait > 0 || !req.Day.Deadline.IsZero()
	r, err := newRun(ctx, req.Day.Request.Limit, unattended)
	if err != nil {
		return part, err
	}
	defer func() { r.finish(ctx, PlanResult{}, err) }()
	r.status.Parent = parent.ID
	r.listenToParent(ctx)
	r.begin(ctx, req.Day)

	job, err := r.plan(ctx, req.Job)
	if err != nil {
		return part, err
	}
	revision := r.newRevision(ctx)
	revision.Parts[0].Folder = publish.DepotFolder(revision.Date, job.Depot, revision.ID)
	revision, err = r.report(ctx, job, revision)
	if err != nil {
		return part, err
	}
	return revision.Parts[0], nil
}

// planDepots plans each depot in a child workflow and publishes them together.
// A depot that fails is reported. One that waits for ops does not hold up the
// others: they are published without it, and again once it is done.
func (r *run) planDepots(ctx workflow.Context, jobs []activities.Job) (PlanResult, error) {
	depots := r.startDepots(ctx, jobs)
	if !r.asReleased {
		r.depots = depots
		defer func() { r.depots = nil }()
	}
	for depots.anyRunning() {
		depots.awaitNews(ctx)
		if depots.readyToPublish() {
			r.publishDepots(ctx, depots)
		}
		if depots.readyToTell() && ctx.Err() == nil {
			r.tell(ctx, notify.DepotsFailed(r.day.Request.Date, depots.takeFailures()))
		}
	}
	if depots.revisions == 0 {
		r.discard(ctx, depots.revision)
		return PlanResult{}, cmp.Or(depots.publishError, ctx.Err(), depots.firstError)
	}
	if r.asReleased {
		return depots.result, depots.publishError
	}
	return r.endPublished(ctx, depots), nil
}

// publishDepots publishes the depots as they stand. After its first revision a
// run goes on to its last even if it is cancelled, so that none is left marked as waiting.
func (r *run) publishDepots(ctx workflow.Context, depots *depotRuns) {
	if depots.revisions > 0 && !r.asReleased {
		ctx, _ = workflow.NewDisconnectedContext(ctx)
	}
	result, err := r.publish(ctx, depots.nextRevision(ctx))
	depots.publishError = err
	if err != nil {
		return
	}
	depots.markPublished(result)
	if depots.anyRunning() && !r.asReleased {
		r.show(ctx, StatePlanning) // with the plan that is now in force
	}
}

// endPublished returns the result of a run that has published. If its last
// revision could not be, the one before stands and the depots that it lacks have failed.
func (r *run) endPublished(ctx workflow.Context, depots *depotRuns) PlanResult {
	if depots.publishError != nil {
		depots.failUnpublished()
	}
	if depots.readyToTell() {
		r.tell(ctx, notify.DepotsFailed(r.day.Request.Date, depots.takeFailures()))
	}
	return depots.result
}

// startDepots starts a DepotPlan for each job.
func (r *run) startDepots(ctx workflow.Context, jobs []activities.Job) *depotRuns {
	depots := newDepotRuns(ctx, r.newRevision(ctx))
	for _, job := range jobs {
		depots.follow(ctx, job.Depot, r.startDepot(ctx, job))
	}
	depots.hearOfWaits(ctx)
	return depots
}

func (r *run) startDepot(ctx workflow.Context, job activities.Job) workflow.ChildWorkflowFuture {
	day := r.day
	day.Depots = []string{job.Depot}
	day.Request.Depots = nil
	ctx = workflow.WithChildOptions(ctx, workflow.ChildWorkflowOptions{
		WorkflowID:          workflow.GetInfo(ctx).WorkflowExecution.ID + "-" + store.Name(job.Depot),
		StaticSummary:       fmt.Sprintf("depot %s on %s", code(job.Depot), day.Request.Date),
		WaitForCancellation: true,
		ParentClosePolicy:   enums.PARENT_CLOSE_POLICY_TERMINATE,
	})
	return workflow.ExecuteChildWorkflow(ctx, DepotPlan, DepotRequest{day, job})
}

// tellParent lets a depot's DailyPlan know that it need not be waited for.
func (r *run) tellParent(ctx workflow.Context) {
	if r.status.Parent != "" {
		workflow.SignalExternalWorkflow(ctx, r.status.Parent, "", WaitingSignal, r.status.Depot)
	}
}

// listenToParent takes the answer that ops gave for all depots, whether this one waits yet or not.
func (r *run) listenToParent(ctx workflow.Context) {
	workflow.Go(ctx, func(ctx workflow.Context) {
		workflow.GetSignalChannel(ctx, heuristicSignal).Receive(ctx, nil)
		r.takesHeuristic = true
	})
}
