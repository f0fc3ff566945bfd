package activities

import (
	"context"
	"errors"
	"fmt"

	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// ErrNoPlan is the error of PlanInForce for a date that has none.
var ErrNoPlan = errors.New("no plan is in force")

// ReadPlan returns the plan that a run published to out, in the folder that its result names.
func ReadPlan(ctx context.Context, out, folder string) (*Plan, error) {
	s, err := store.Open(ctx, out)
	if err != nil {
		return nil, err
	}
	return publish.ReadPlan(ctx, s, folder)
}

// PlanInForce returns the plan that the drivers follow on a date, whichever run made it.
func PlanInForce(ctx context.Context, out string, date Date) (*Plan, error) {
	s, err := store.Open(ctx, out)
	if err != nil {
		return nil, err
	}
	manifest, err := publish.Current(ctx, s, date)
	if err != nil {
		return nil, err
	}
	if manifest == nil {
		return nil, fmt.Errorf("%w for %s in %s", ErrNoPlan, date, s.URL(""))
	}
	return publish.ReadPlan(ctx, s, manifest.Folder)
}
