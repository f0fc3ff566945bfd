package workflows

import (
	"slices"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/publish"
)

// discardAttempts is low because what is left behind has no manifest, and so no reader.
const discardAttempts = 2

// newRevision returns a revision in which no depot has a plan yet.
func (r *run) newRevision(ctx workflow.Context) publish.Revision {
	revision := publish.Revision{Date: r.day.Request.Date, ID: stamp(ctx), Language: r.day.Language}
	for _, depot := range r.day.Depots {
		revision.Parts = append(revision.Parts, publish.Part{Depot: depot})
	}
	return revision
}

// report writes a depot's files for a revision, or else leaves none.
func (r *run) report(ctx workflow.Context, job activities.Job, revision publish.Revision) (publish.Revision, error) {
	written, err := call(r.step(ctx, "tables, page and sheets"), steps.Report, activities.ReportInput{Job: job, Revision: revision})
	if err != nil {
		r.discard(ctx, revision)
	}
	return written, err
}

// publish commits a revision, and tells of it if it comes into force. Once
// begun it is not cancelled: a run must not end as cancelled with its plan in force.
func (r *run) publish(ctx workflow.Context, revision publish.Revision) (PlanResult, error) {
	if err := ctx.Err(); err != nil {
		return PlanResult{}, err
	}
	ctx, _ = workflow.NewDisconnectedContext(ctx)
	if r.readAt.IsZero() {
		r.readAt = workflow.Now(ctx)
	}
	// These are set here since the revision may be a step's recorded answer, from before a reset.
	revision.ReadAt = r.readAt
	revision.Run = workflow.GetInfo(ctx).WorkflowExecution.RunID
	revision.KeepExisting = r.day.Request.KeepExisting
	input := activities.PublishInput{Out: r.day.Request.Out, Revision: revision, KeepRevisionsDays: r.day.KeepRevisionsDays}
	published, err := call(r.step(ctx, "write the manifest"), steps.Publish, input)
	if err != nil {
		return PlanResult{}, err
	}
	result := PlanResult{Date: revision.Date, Published: published, Failed: failedParts(revision)}
	if published.InForce {
		r.status.InForceSince = workflow.Now(ctx)
		r.status.Urgent = published.Urgent
		r.tellOfPlan(ctx, result)
	}
	return result, nil
}

// partOf returns the part of a depot that is known to be among them.
func partOf(parts []publish.Part, depot string) *publish.Part {
	return &parts[slices.IndexFunc(parts, func(part publish.Part) bool { return part.Depot == depot })]
}

func failedParts(revision publish.Revision) (failed []publish.Part) {
	for _, part := range revision.Parts {
		if part.Failure != "" {
			failed = append(failed, part)
		}
	}
	return failed
}

// discard clears away the files of a revision that failed or was cancelled.
func (r *run) discard(ctx workflow.Context, revision publish.Revision) {
	ctx, _ = workflow.NewDisconnectedContext(ctx)
	ctx = workflow.WithRetryPolicy(r.step(ctx, "remove the unfinished revision"), temporal.RetryPolicy{MaximumAttempts: discardAttempts})
	if err := workflow.ExecuteActivity(ctx, steps.Discard, activities.PublishInput{Out: r.day.Request.Out, Revision: revision}).Get(ctx, nil); err != nil {
		workflow.GetLogger(ctx).Warn("an unfinished revision was left in the store", "revision", revision.ID, "error", err)
	}
}
