package publish

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/version"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// mostRounds bounds the checks of a file that other runs write too. Each
// further round takes another run's publishing at that very moment.
const mostRounds = 100

// Revision is a run's answer for a date, ready to be committed.
type Revision struct {
	Date     civil.Date `json:"date"`
	ID       string     `json:"id"`
	Run      string     `json:"run"`
	Language string     `json:"language"`
	// ReadAt is when the run read its input. Zero stands for the time of the commit.
	ReadAt time.Time `json:"read_at,omitzero"`
	// Parts has every depot. One with no folder keeps the plan that it has.
	Parts []Part `json:"parts"`
	// KeepExisting leaves each depot the plan that it has from another run,
	// and so puts in force only the plans of depots that have none.
	KeepExisting bool `json:"keep_existing,omitempty"`
}

// Commit completes a revision, and puts in force each of its depots' plans
// unless one made from newer input is there. It reports whether any of them is
// now in force. If so it returns the whole company's plan in force, whose
// revision is another if a second run published at the same time. If not, it
// returns the revision as stored.
//
// Any number of runs may commit at once, with no lock and no conditional
// write. Each stores its own revision's manifest, under a key that no other run
// writes. The date's manifest is a function of all those, and whoever writes it
// lists them again afterwards, and repeats if there is a new one. So the last
// write is always checked against every revision. The store need only replace a
// file whole, and show a finished write to the next read and listing.
func Commit(ctx context.Context, out store.Store, r Revision) (p *plan.Plan, inForce bool, err error) {
	revisions := newHistory(out, r.Date)
	own, err := r.store(ctx, revisions)
	if err != nil {
		return nil, false, err
	}
	current, err := r.settle(ctx, revisions)
	if err != nil {
		return nil, false, err
	}
	folder := own.Folder
	if inForce = current != nil && r.standsIn(current.Depots); inForce {
		folder = current.Folder
	}
	p, err = ReadPlan(ctx, out, folder)
	return p, inForce, err
}

// store completes the run's own revision, unless an earlier attempt has.
func (r Revision) store(ctx context.Context, revisions *history) (*Manifest, error) {
	if err := revisions.refresh(ctx); err != nil {
		return nil, err
	}
	if earlier := revisions.byID[r.ID]; earlier != nil && earlier.Run == r.Run {
		return earlier, nil
	}
	before := revisions.standing()
	m := &Manifest{Date: r.Date, Revision: r.ID, Run: r.Run, Language: r.Language, Origin: before.originOf(r.ReadAt, time.Now().UTC())}
	m.Depots = r.joinedTo(before, m.Origin)
	displaces := r.KeepExisting && r.dropsDepotOf(before)
	m.Accepted = r.standsIn(m.Depots) && !displaces
	if !m.Accepted { // it is stored with its own plans, to be looked at
		for i, part := range r.Parts {
			if part.Folder != "" {
				m.Depots[i] = Part{Depot: part.Depot, Folder: part.Folder, Planned: m.Origin}
			}
		}
	}
	return m, revisions.add(ctx, m)
}

// joinedTo returns the revision's depots, each with the newer of its own plan and the one that stands.
func (r Revision) joinedTo(before standing, origin Origin) []Part {
	var parts []Part
	for _, own := range r.Parts {
		part := before.part(own.Depot)
		kept := r.KeepExisting && part.Folder != ""
		if !kept && (own.Folder == "" || own.Folder != part.Folder) {
			own.Planned, own.Failed = origin, origin
			part = part.join(own)
		}
		parts = append(parts, part)
	}
	return parts
}

// standsIn reports whether parts has any of the revision's own plans, or it has none to offer.
func (r Revision) standsIn(parts []Part) bool {
	own := folders(r.Parts)
	return len(own) == 0 || slices.ContainsFunc(parts, func(p Part) bool { return slices.Contains(own, p.Folder) })
}

// dropsDepotOf reports whether a depot with a plan in force is not among the revision's, as after a renaming.
func (r Revision) dropsDepotOf(before standing) bool {
	return slices.ContainsFunc(before.parts(), func(part Part) bool {
		known := slices.ContainsFunc(r.Parts, func(own Part) bool { return own.Depot == part.Depot })
		return part.Folder != "" && !known
	})
}

// settle makes the date's manifest name a revision with each depot's newest
// plan, and returns it. If no revision has them all, it makes one.
func (r Revision) settle(ctx context.Context, revisions *history) (*Manifest, error) {
	for range mostRounds {
		if err := revisions.refresh(ctx); err != nil {
			return nil, err
		}
		now := revisions.standing()
		if now.newest == nil {
			return nil, nil
		}
		parts := now.parts()
		var err error
		switch wanted := revisions.holding(parts); {
		case wanted == nil:
			id := r.ID + "-" + work.Digest(fmt.Sprint(parts))[:6]
			err = revisions.add(ctx, &Manifest{
				Date: r.Date, Revision: id, Run: r.Run, Language: cmp.Or(now.newest.Language, r.Language),
				Origin: now.newest.Origin, Accepted: true, Depots: parts,
			})
		case revisions.named.is(wanted):
			return wanted, nil
		default:
			err = writeJSON(ctx, revisions.out, manifestKey(dateFolder(r.Date)), wanted)
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%s keeps changing, or the store does not show what was written to it", revisions.out.URL(manifestKey(dateFolder(r.Date))))
}

// complete writes what a revision still lacks, and last its manifest, whose other fields it fills in.
func complete(ctx context.Context, out store.Store, m *Manifest) (err error) {
	m.Folder = RevisionFolder(m.Date, m.Revision)
	var p *plan.Plan
	if len(m.Depots) == 1 && m.Depots[0].Folder == m.Folder {
		p, err = ReadPlan(ctx, out, m.Folder)
	} else {
		p, err = merge(ctx, out, m)
	}
	if err != nil {
		return err
	}
	m.FormatVersion, m.Program = plan.FormatVersion, version.String()
	m.AsOf, m.Policy, m.Totals = p.AsOf, p.Policy, new(p.Totals())
	m.PublishedAt = time.Now().UTC().Truncate(time.Second)
	entries, err := out.List(ctx, m.Folder)
	if err != nil {
		return err
	}
	for _, e := range entries {
		if e.Name != ManifestFile {
			m.Files = append(m.Files, File{path.Join(m.Folder, e.Name), e.Size})
		}
	}
	return writeJSON(ctx, out, manifestKey(m.Folder), m)
}

// Discard removes the files of a revision that was never completed, less any that a completed one names.
func Discard(ctx context.Context, out store.Store, r Revision) error {
	revisions := newHistory(out, r.Date)
	err := revisions.refresh(ctx)
	if err != nil {
		return err
	}
	named := needed(revisions.all())
	for _, folder := range append(folders(r.Parts), RevisionFolder(r.Date, r.ID)) {
		if !named[folder] {
			err = errors.Join(err, out.Remove(ctx, folder))
		}
	}
	return err
}
