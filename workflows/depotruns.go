package workflows

import (
	"cmp"
	"fmt"
	"slices"

	"go.temporal.io/sdk/workflow"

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

	planned    int // depots whose files are written
	published  int // those of them that are in a published revision
	revisions  int // published so far
	firstError error
}

func newDepotRuns(ctx workflow.Context, revision publish.Revision) *depotRuns {
	return &depotRuns{
		revision: revision,
		news:     workflow.NewSelector(ctx),
		running:  map[string]workflow.ChildWorkflowFuture{},
		waiting:  map[string]bool{},
	}
}

func (d *depotRuns) part(depot string) *publish.Part {
	i := slices.IndexFunc(d.revision.Parts, func(part publish.Part) bool { return part.Depot == depot })
	return &d.revision.Parts[i]
}

// follow makes the end of a depot's run a piece of news.
func (d *depotRuns) follow(ctx workflow.Context, depot string, child workflow.ChildWorkflowFuture) {
	d.running[depot] = child
	d.news.AddFuture(child, func(workflow.Future) {
		delete(d.running, depot)
		delete(d.waiting, depot)
		part := d.part(depot)
		part.Failure = ""
		if err := child.Get(ctx, part); err != nil {
			part.Failure = Reason(err)
			d.firstError = cmp.Or(d.firstError, err)
			return
		}
		d.planned++
	})
}

// hearOfWaits makes it a piece of news that a depot waits for ops.
func (d *depotRuns) hearOfWaits(ctx workflow.Context) {
	d.news.AddReceive(workflow.GetSignalChannel(ctx, waitingSignal), func(signals workflow.ReceiveChannel, _ bool) {
		var depot string
		signals.Receive(ctx, &depot)
		if d.running[depot] != nil {
			d.waiting[depot] = true
			d.part(depot).Failure = "its solve failed and is waiting for ops"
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

func (d *depotRuns) markPublished() {
	d.published = d.planned
	d.revisions++
}
