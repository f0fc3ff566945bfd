package workflows

import (
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// A replan asks so often, and so many times, whether another draft of its date is still being published.
const (
	publishTurnDelay = time.Second
	publishTurnTries = 120
)

// PublishDraftID returns the workflow ID under which a draft is to be published.
// It is the same for all drafts of a date, so that only one is published at a time.
func PublishDraftID(draft activities.DraftRef) string {
	return fmt.Sprintf("publish-%s-%s", draft.Date, work.Digest(draft.Out))
}

// PublishDraft puts a replan in force exactly as it was stored. It fails with
// activities.PlanMovedOn if the plan that it was made from is no longer in force.
func PublishDraft(ctx workflow.Context, ref activities.DraftRef) (result ReplanResult, err error) {
	r, err := newRun(ctx, activities.Limit{}, false)
	if err != nil {
		return result, err
	}
	r.status.Date = ref.Date
	defer func() { r.finish(ctx, result.PlanResult, err) }()
	stored, err := call(r.step(ctx, "is its basis still in force"), steps.TakeDraft, ref)
	if err != nil {
		return result, err
	}
	result.Draft = stored.Draft
	r.begin(ctx, activities.Prepared{
		Request:  activities.PlanRequest{Out: ref.Out, Date: ref.Date},
		Language: stored.Draft.Revision.Language, Audience: stored.Audience, KeepRevisionsDays: stored.KeepRevisionsDays,
	})
	result.PlanResult, err = r.publish(ctx, stored.Draft.Revision)
	return result, err
}

// publishDraft runs PublishDraft as soon as no other draft of the date is being published.
// Once begun it is not cancelled: a run must not end as cancelled with its plan in force.
func publishDraft(ctx workflow.Context, ref activities.DraftRef) (result ReplanResult, err error) {
	uncancelled, _ := workflow.NewDisconnectedContext(ctx)
	uncancelled = workflow.WithChildOptions(uncancelled, workflow.ChildWorkflowOptions{WorkflowID: PublishDraftID(ref), StaticSummary: "the rest of the day"})
	for range publishTurnTries {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		err = workflow.ExecuteChildWorkflow(uncancelled, PublishDraft, ref).Get(uncancelled, &result)
		if !temporal.IsWorkflowExecutionAlreadyStartedError(err) {
			break
		}
		if err := workflow.Sleep(ctx, publishTurnDelay); err != nil {
			return result, err
		}
	}
	return result, err
}
