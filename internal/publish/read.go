package publish

import (
	"context"
	"errors"
	"path"
	"regexp"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Current returns the manifest of the plan in force for date, or nil if there is none.
func Current(ctx context.Context, out store.Store, date civil.Date) (*Manifest, error) {
	m, err := readJSON[Manifest](ctx, out, manifestKey(dateFolder(date)))
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	return m, err
}

// ReadPlan returns the plan in a revision's or a depot's folder.
func ReadPlan(ctx context.Context, out store.Store, folder string) (*plan.Plan, error) {
	return readJSON[plan.Plan](ctx, out, path.Join(folder, PlanFile))
}

// IsLost reports whether an error is of a stored plan that is gone or damaged, which no further try will read.
func IsLost(err error) bool { return errors.Is(err, store.ErrNotFound) || errors.Is(err, errDamaged) }

// Revisions returns a date's accepted revisions that are still stored, the
// oldest first. The last is the one in force. There are none if no plan is.
func Revisions(ctx context.Context, out store.Store, date civil.Date) ([]*Manifest, error) {
	inForce, err := Current(ctx, out, date)
	if err != nil || inForce == nil {
		return nil, err
	}
	h := newHistory(out, date)
	if err := h.refresh(ctx); err != nil {
		return nil, err
	}
	return append(slices.DeleteFunc(h.accepted(), inForce.is), inForce), nil
}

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

// plannedDates returns the dates that have a folder, in order.
func plannedDates(ctx context.Context, out store.Store) (dates []civil.Date, err error) {
	entries, err := out.List(ctx, plansFolder)
	for _, e := range entries {
		if day, notADate := time.Parse(time.DateOnly, e.Name); notADate == nil && e.Folder {
			dates = append(dates, civil.DateOf(day))
		}
	}
	return dates, err
}

// Dates returns the days from first up to the day before end that have been planned, in order.
func Dates(ctx context.Context, out store.Store, first, end civil.Date) ([]civil.Date, error) {
	dates, err := plannedDates(ctx, out)
	return slices.DeleteFunc(dates, func(day civil.Date) bool { return day < first || day >= end }), err
}

// StopsOn returns the stops of the plan in force for a day. There are none if no plan is.
func StopsOn(ctx context.Context, out store.Store, day civil.Date) ([]StopRow, error) {
	m, err := Current(ctx, out, day)
	if err != nil || m == nil {
		return nil, err
	}
	return columnar.Get[StopRow](ctx, out, path.Join(m.Folder, StopsFile))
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
