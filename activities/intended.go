package activities

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// lastPlan returns the plan in force on the latest of the dates that has one.
// It is only a place for the search to start, so one that cannot be read counts as empty.
func lastPlan(ctx context.Context, out store.Store, dates []civil.Date) plan.Plan {
	for _, day := range slices.Backward(dates) {
		manifest, err := publish.Current(ctx, out, day)
		if err != nil || manifest == nil {
			continue
		}
		if p, err := publish.ReadPlan(ctx, out, manifest.Folder); err == nil && p != nil {
			return *p
		}
		break
	}
	return plan.Plan{}
}
