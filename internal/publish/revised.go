package publish

import (
	"context"
	"errors"
	"path"
	"regexp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Stored returns the manifest of one of a date's revisions, or nil if there is none such.
func Stored(ctx context.Context, out store.Store, date civil.Date, revision string) (*Manifest, error) {
	if !IsRevisionID(revision) {
		return nil, nil
	}
	return readManifest(ctx, out, RevisionFolder(date, revision))
}

var revisionID = regexp.MustCompile(`^[0-9A-Za-z-]{1,80}$`)

// IsRevisionID reports whether a user's text could name a revision, and so is safe in a key.
func IsRevisionID(text string) bool { return revisionID.MatchString(text) }

// Revise notes in a depot's plan what it changes in the plan in force, if there is one and it changes anything.
// A plan in force that is damaged or gone holds up no new one.
func Revise(ctx context.Context, out store.Store, depot string, p *plan.Plan) error {
	m, err := readManifest(ctx, out, dateFolder(p.Date))
	if err != nil || m == nil {
		return err
	}
	i := slices.IndexFunc(m.Depots, func(part Part) bool { return part.Depot == depot && part.Folder != "" })
	if i < 0 {
		return nil
	}
	before, err := ReadPlan(ctx, out, m.Depots[i].Folder)
	if errors.Is(err, store.ErrNotFound) || errors.Is(err, errDamaged) {
		return nil
	} else if err != nil {
		return err
	}
	if changes, reload := plan.Compare(before, p), plan.Reloads(before, p); len(changes) > 0 || len(reload) > 0 {
		p.Revised = []plan.Revised{{Depot: depot, From: m.Revision, Changes: changes, Reload: reload}}
	}
	return nil
}

// DroppedOn returns the customers whose stops were given up by the replans that led to the plan in force for a day.
func DroppedOn(ctx context.Context, out store.Store, day civil.Date) (customerIDs []string, err error) {
	m, err := Current(ctx, out, day)
	if err != nil || m == nil {
		return nil, err
	}
	left, err := columnar.Get[plan.Unplanned](ctx, out, path.Join(m.Folder, UnplannedFile))
	for _, u := range left {
		if u.Dropped {
			customerIDs = append(customerIDs, u.CustomerID)
		}
	}
	return customerIDs, err
}
