package workflows

import (
	"cmp"
	"fmt"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// waitingSignal tells a DailyPlan that one of its depots waits for ops.
const waitingSignal = "depot-waiting"

// DepotRequest is the input of DepotPlan.
type DepotRequest struct {
	// Day has this depot alone among its Depots.
	Day activities.Prepared `json:"day"`
	Job activities.Job      `json:"job"`
}

// DepotPlan plans one depot of several and writes its files, for DailyPlan to publish.
func DepotPlan(ctx workflow.Context, req DepotRequest) (part publish.Part, err error) {
	if workflow.GetInfo(ctx).ParentWorkflowExecution == nil {
		return part, temporal.NewNonRetryableApplicationError(
			`a DepotPlan is started by a DailyPlan; to plan one depot, start a DailyPlan with "depots": ["ID"]`, activities.BadInput, nil)
	}
	unattended := req.Day.Request.OpsWait > 0 || !req.Day.Deadline.IsZero()
	r, err := newRun(ctx, req.Day.Request.Limit, unattended)
	if err != nil {
		return part, err
	}
	defer func() { r.finish(ctx, PlanResult{}, err) }()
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
func (r *run) planDepots(ctx workflow.Context, jobs []activities.Job) (result PlanResult, err error) {
	depots := r.startDepots(ctx, jobs)
	for depots.anyRunning() {
		depots.awaitNews(ctx)
		if !depots.readyToPublish() {
			continue
		}
		result, err = r.publish(ctx, depots.nextRevision(ctx))
		if err == nil {
			depots.markPublished()
		}
	}
	if depots.planned == 0 {
		err = cmp.Or(ctx.Err(), depots.firstError)
	}
	if err != nil && depots.published == 0 {
		r.discard(ctx, depots.revision)
	}
	return result, err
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
	if parent := workflow.GetInfo(ctx).ParentWorkflowExecution; parent != nil {
		workflow.SignalExternalWorkflow(ctx, parent.ID, "", waitingSignal, r.status.Depot)
	}
}
