package activities

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"slices"

	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Basis is what a replan starts from.
type Basis struct {
	// Revision is the one in force, or the one asked for, and Parts are its plans of the depots to replan.
	Revision string `json:"revision"`
	Parts    []Part `json:"parts"`
	// InForce are the plans in force of the same depots.
	InForce []Part `json:"in_force"`
	Policy  string `json:"policy"`
}

// FindBasis returns the plans that a replan starts from.
func (a *Activities) FindBasis(ctx context.Context, req ReplanRequest) (Basis, error) {
	if req.Data == "" || req.Out == "" || req.Date.IsZero() {
		return Basis{}, fault.Newf(`the input needs "data", "out", "date" and "at", as in {"data": "s3://gas/in", "out": "s3://gas/out", "date": "2024-11-19", "at": "10:30"}`)
	}
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return Basis{}, err
	}
	inForce, err := publish.Current(ctx, out, req.Date)
	if err != nil {
		return Basis{}, err
	}
	if inForce == nil {
		return Basis{}, fault.Newf("%s has no plan for %s to replan: make one with `lpgplan plan`", out.URL(""), req.Date)
	}
	from := inForce
	if req.From != "" {
		if from, err = publish.Stored(ctx, out, req.Date, req.From); err != nil {
			return Basis{}, err
		} else if from == nil {
			return Basis{}, fault.Newf("%s has no revision %q; the one in force is %s", req.Date, req.From, inForce.Revision)
		}
	}
	basis := Basis{Revision: from.Revision}
	for _, depot := range req.Depots {
		if PartOf(from, depot).Folder == "" {
			return basis, fault.Newf("depot %q has no plan for %s to replan: check its name, or make one with `lpgplan plan --depot`", depot, req.Date)
		}
	}
	for _, part := range from.Depots {
		if asked := len(req.Depots) == 0 || slices.Contains(req.Depots, part.Depot); !asked || part.Folder == "" {
			continue
		}
		p, err := publish.ReadPlan(ctx, out, part.Folder)
		if err != nil {
			return basis, err
		}
		if last, replanned := p.LastReplan(part.Depot); replanned && last.At > req.At {
			return basis, fault.Newf("the plan of %s was replanned from %s already, and %s is before that: give a later time, or plan the day anew with `lpgplan plan`", req.Date, last.At, req.At)
		}
		basis.Parts, basis.InForce = append(basis.Parts, part), append(basis.InForce, PartOf(inForce, part.Depot))
		basis.Policy = p.Policy
	}
	return basis, nil
}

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

// ReadDraft returns a draft that a Replan has stored. For one that there is not, the error is a fault of the input.
func ReadDraft(ctx context.Context, ref DraftRef) (Draft, error) {
	stored, err := readDraft(ctx, ref)
	return stored.Draft, err
}

func readDraft(ctx context.Context, ref DraftRef) (stored StoredDraft, err error) {
	out, err := store.Open(ctx, ref.Out)
	if err != nil {
		return stored, err
	}
	data, err := []byte(nil), store.ErrNotFound
	if publish.IsRevisionID(ref.ID) {
		data, err = store.Get(ctx, out, ref.key())
	}
	if err == nil {
		err = json.Unmarshal(data, &stored)
	}
	if errors.Is(err, store.ErrNotFound) || err == nil && stored.Draft.Date != ref.Date {
		return StoredDraft{}, fault.Newf("%s has no draft %q for %s", out.URL(""), ref.ID, ref.Date)
	}
	stored.Draft.Out = ref.Out
	return stored, err
}

// TakeDraft returns a draft to publish. It refuses one whose depots have had another plan put in force
// since it was made. A draft that is in force itself passes, so that publishing can be repeated.
func (a *Activities) TakeDraft(ctx context.Context, ref DraftRef) (StoredDraft, error) {
	stored, err := readDraft(ctx, ref)
	if err != nil {
		return stored, err
	}
	out, err := store.Open(ctx, ref.Out)
	if err != nil {
		return stored, err
	}
	inForce, err := publish.Current(ctx, out, ref.Date)
	if err != nil {
		return stored, err
	}
	own := &publish.Manifest{Depots: stored.Draft.Revision.Parts}
	for _, basis := range stored.Draft.Basis {
		if now := PartOf(inForce, basis.Depot).Folder; now != basis.Folder && now != PartOf(own, basis.Depot).Folder {
			return stored, movedOn(ref.Date, basis.Depot)
		}
	}
	stored.Audience = notify.Listening()
	return stored, nil
}

func movedOn(date civil.Date, depot string) error {
	message := fmt.Sprintf("depot %s has had another plan for %s put in force since this replan was made: replan again", depot, date)
	return temporal.NewNonRetryableApplicationError(message, PlanMovedOn, nil)
}
