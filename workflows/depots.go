package workflows

import (
	"cmp"
	"fmt"
	"slices"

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
	r, err := newRun(ctx, req.Day.Request.Limit, req.Day.Request.OpsWait > 0 || !req.Day.Deadline.IsZero())
	if err != nil {
		return part, err
	}
	defer func() { r.finish(ctx, PlanResult{}, err) }()
	r.begin(ctx, req.Day)

	job, err := r.plan(ctx, req.Job)
	if err != nil {
		return part, err
	}
	revision := newRevision(ctx, req.Day)
	revision.Parts[0].Folder = publish.DepotFolder(revision.Date, job.Depot, revision.ID)
	if revision, err = r.report(ctx, job, revision); err != nil {
		return part, err
	}
	return revision.Parts[0], nil
}

// planDepots plans each depot in a child workflow and publishes them together.
// A depot that fails is reported. One that waits for ops does not hold up the
// others: they are published without it, and again once it is done.
func (r *run) planDepots(ctx workflow.Context, day activities.Prepared, jobs []activities.Job) (result PlanResult, err error) {
	var (
		revision           = newRevision(ctx, day)
		events             = workflow.NewSelector(ctx)
		open, waiting      = map[string]bool{}, map[string]bool{}
		planned, published int
		revisions          int
		firstError         error
	)
	part := func(depot string) *publish.Part { return &revision.Parts[slices.Index(day.Depots, depot)] }
	for _, job := range jobs {
		open[job.Depot] = true
		events.AddFuture(startDepot(ctx, day, job), func(child workflow.Future) {
			delete(open, job.Depot)
			delete(waiting, job.Depot)
			part(job.Depot).Failure = ""
			if err := child.Get(ctx, part(job.Depot)); err != nil {
				part(job.Depot).Failure, firstError = Reason(err), cmp.Or(firstError, err)
			} else {
				planned++
			}
		})
	}
	events.AddReceive(workflow.GetSignalChannel(ctx, waitingSignal), func(signals workflow.ReceiveChannel, _ bool) {
		var depot string
		if signals.Receive(ctx, &depot); open[depot] {
			waiting[depot], part(depot).Failure = true, "its solve failed and is waiting for ops"
		}
	})

	for len(open) > 0 {
		events.Select(ctx)
		if news := planned > published || len(open) == 0; !news || planned == 0 || len(open) > len(waiting) {
			continue
		}
		if revision.ID = stamp(ctx); revisions > 0 {
			revision.ID += fmt.Sprintf("-%d", revisions+1)
		}
		if result, err = r.publish(ctx, day, revision); err == nil {
			published, revisions = planned, revisions+1
		}
	}
	if planned == 0 {
		err = cmp.Or(ctx.Err(), firstError)
	}
	if err != nil && published == 0 {
		r.discard(ctx, day.Request.Out, revision)
	}
	return result, err
}

func startDepot(ctx workflow.Context, day activities.Prepared, job activities.Job) workflow.Future {
	day.Depots, day.Request.Depots = []string{job.Depot}, nil
	run := workflow.GetInfo(ctx).WorkflowExecution
	ctx = workflow.WithChildOptions(ctx, workflow.ChildWorkflowOptions{
		WorkflowID:          run.ID + "-" + store.Name(job.Depot),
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
