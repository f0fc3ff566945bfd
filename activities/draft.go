package activities

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"

	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// StoredDraft is a draft with what is needed to publish it and to tell of it.
type StoredDraft struct {
	Draft Draft `json:"draft"`
	// Audience is whom the worker that read it tells.
	Audience          notify.Audience `json:"audience,omitzero"`
	KeepRevisionsDays int             `json:"keep_revisions_days,omitempty"`
}

// key lies among the files of a run, which are pruned in time.
func (r DraftRef) key() string { return path.Join(work.RunFolder(r.ID), "draft.json") }

// SaveDraft stores a draft, so that it can be published by its ID.
func (a *Activities) SaveDraft(ctx context.Context, draft StoredDraft) (DraftRef, error) {
	ref := draft.Draft.DraftRef
	out, err := store.Open(ctx, ref.Out)
	if err != nil {
		return ref, err
	}
	data, err := json.Marshal(draft)
	if err != nil {
		return ref, err
	}
	return ref, store.PutBytes(ctx, out, ref.key(), data)
}

// ReadDraft returns a draft that a Replan has stored. If there is none such, the error is a fault of the input.
func ReadDraft(ctx context.Context, ref DraftRef) (Draft, error) {
	out, err := store.Open(ctx, ref.Out)
	if err != nil {
		return Draft{}, err
	}
	stored, err := readDraft(ctx, out, ref)
	return stored.Draft, err
}

func readDraft(ctx context.Context, out store.Store, ref DraftRef) (stored StoredDraft, err error) {
	absent := fault.Newf("%s has no draft %q for %s", out.URL(""), ref.ID, ref.Date)
	if !publish.IsRevisionID(ref.ID) {
		return stored, absent
	}
	data, err := store.Get(ctx, out, ref.key())
	if errors.Is(err, store.ErrNotFound) {
		return stored, absent
	} else if err != nil {
		return stored, err
	}
	if err := json.Unmarshal(data, &stored); err != nil {
		return stored, err
	}
	if stored.Draft.Date != ref.Date {
		return StoredDraft{}, absent
	}
	stored.Draft.Out = ref.Out
	return stored, nil
}

// TakeDraft returns a draft to publish. It refuses one whose depots have had another plan put in force
// since it was made. A draft that is in force itself passes, so that publishing can be repeated.
func (a *Activities) TakeDraft(ctx context.Context, ref DraftRef) (StoredDraft, error) {
	out, err := store.Open(ctx, ref.Out)
	if err != nil {
		return StoredDraft{}, err
	}
	stored, err := readDraft(ctx, out, ref)
	if err != nil {
		return stored, err
	}
	inForce, err := publish.Current(ctx, out, ref.Date)
	if err != nil {
		return stored, err
	}
	own := &publish.Manifest{Depots: stored.Draft.Revision.Parts}
	for _, basis := range stored.Draft.Basis {
		now, drafted := PartOf(inForce, basis.Depot).Folder, PartOf(own, basis.Depot).Folder
		if now != basis.Folder && now != drafted {
			message := fmt.Sprintf("depot %s has had another plan for %s put in force since this replan was made: replan again", basis.Depot, ref.Date)
			return stored, temporal.NewNonRetryableApplicationError(message, PlanMovedOn, nil)
		}
	}
	stored.Audience = notify.Listening()
	return stored, nil
}
