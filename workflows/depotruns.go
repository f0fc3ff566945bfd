package workflows

import (
	"cmp"
	"fmt"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
)

// depotRuns is what a DailyPlan knows of its depots' runs.
type depotRuns struct {
	// revision has each depot's files or failure, as far as they are known.
	revision publish.Revision
	news     workflow.Selector
	// running are the depots whose runs are open, and waiting those of them that wait for ops.
	running map[string]workflow.ChildWorkflowFuture
	waiting map[string]bool

	planned   int        // depots whose files are written
	published int        // those of them that are in a published revision
	revisions int        // published so far
	result    PlanResult // of the last of them

	firstError   error           // of the first depot to fail
	publishError error           // of the last attempt to publish
	untold       []notice.Notice // failures that nobody has been told of
}

func newDepotRuns(ctx workflow.Context, revision publish.Revision) *depotRuns {
	return &depotRuns{
		revision: revision,
		news:     workflow.NewSelector(ctx),
		running:  map[string]workflow.ChildWorkflowFuture{},
		waiting:  map[string]bool{},
	}
}

// follow makes the end of a depot's run a piece of news.
func (d *depotRuns) follow(ctx workflow.Context, depot string, child workflow.ChildWorkflowFuture) {
	d.running[depot] = child
	d.news.AddFuture(child, func(workflow.Future) {
		delete(d.running, depot)
		delete(d.waiting, depot)
		part := partOf(d.revision.Parts, depot)
		part.Failure = ""
		if err := child.Get(ctx, part); err != nil {
			d.fail(part, err)
			return
		}
		d.planned++
	})
}

func (d *depotRuns) fail(part *publish.Part, err error) {
	part.Failure = Reason(err)
	if temporal.IsCanceledError(err) {
		part.Failure = "its run was cancelled"
	}
	d.firstError = cmp.Or(d.firstError, err)
	d.untold = append(d.untold, plan.AtDepot(part.Depot, notice.Verbatim(part.Failure)))
}

// hearOfWaits makes it a piece of news that a depot waits for ops.
func (d *depotRuns) hearOfWaits(ctx workflow.Context) {
	d.news.AddReceive(workflow.GetSignalChannel(ctx, WaitingSignal), func(signals workflow.ReceiveChannel, _ bool) {
		var depot string
		signals.Receive(ctx, &depot)
		if d.running[depot] != nil {
			d.waiting[depot] = true
			partOf(d.revision.Parts, depot).Failure = "its solve failed and is waiting for ops"
		}
	})
}

func (d *depotRuns) awaitNews(ctx workflow.Context) { d.news.Select(ctx) }

func (d *depotRuns) anyRunning() bool { return len(d.running) > 0 }

// anyPlanning reports whether some depot is at work, and has not waited for ops.
func (d *depotRuns) anyPlanning() bool { return len(d.running) > len(d.waiting) }

// readyToPublish reports whether there is a plan to publish, and no depot worth waiting for.
func (d *depotRuns) readyToPublish() bool {
	if d.planned == 0 || d.anyPlanning() {
		return false
	}
	hasNewPlans := d.planned > d.published
	allEnded := !d.anyRunning() // the last revision must not call a failed depot waiting
	return hasNewPlans || allEnded
}

// nextRevision returns the depots as they stand, under a new ID.
func (d *depotRuns) nextRevision(ctx workflow.Context) publish.Revision {
	d.revision.ID = stamp(ctx)
	if d.revisions > 0 {
		d.revision.ID += fmt.Sprintf("-%d", d.revisions+1)
	}
	return d.revision
}

func (d *depotRuns) markPublished(result PlanResult) {
	d.result = result
	d.published = d.planned
	d.revisions++
}

// failUnpublished gives the result the real end of each depot that the last published revision lacks.
func (d *depotRuns) failUnpublished() {
	for i, lacking := range d.result.Failed {
		part := partOf(d.revision.Parts, lacking.Depot)
		if part.Failure == "" {
			d.fail(part, d.publishError)
		}
		d.result.Failed[i].Failure = part.Failure
	}
}

// readyToTell reports whether there are failures to tell of, and no more are
// about to join them. A run that ends with nothing published tells of that instead.
func (d *depotRuns) readyToTell() bool {
	goesOn := d.anyRunning() || d.revisions > 0
	return len(d.untold) > 0 && !d.anyPlanning() && goesOn
}

func (d *depotRuns) takeFailures() []notice.Notice {
	failures := d.untold
	d.untold = nil
	return failures
}

// passOnHeuristic ends every depot's wait for ops, now and later.
func (d *depotRuns) passOnHeuristic(ctx workflow.Context) {
	clear(d.waiting)
	for _, part := range d.revision.Parts {
		if child := d.running[part.Depot]; child != nil {
			child.SignalChildWorkflow(ctx, heuristicSignal, nil)
		}
	}
}
