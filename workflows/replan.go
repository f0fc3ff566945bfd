package workflows

import (
	"fmt"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// ReplanResult is the result of Replan and of PublishDraft.
type ReplanResult struct {
	// PlanResult has only the date and the failed depots while the draft is not published.
	PlanResult
	Draft activities.Draft `json:"draft"`
}

// PublishDraftID returns the workflow ID under which a draft is to be published.
// It is the same for all drafts of a date, so that only one is published at a time.
func PublishDraftID(draft activities.DraftRef) string {
	return fmt.Sprintf("publish-%s-%s", draft.Date, work.Digest(draft.Out))
}
