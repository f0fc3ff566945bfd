package publish

import (
	"context"
	"errors"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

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

// IsLost reports whether an error is of a stored plan that is gone or damaged, which no further try will read.
func IsLost(err error) bool { return errors.Is(err, store.ErrNotFound) || errors.Is(err, errDamaged) }
