package activities

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// earlierPlans is what was published for the days that a request looks back on.
type earlierPlans struct {
	asOf  civil.Date
	stops []publish.StopRow
}

func readPublished(ctx context.Context, req PlanRequest) (earlierPlans, error) {
	plans := earlierPlans{asOf: req.AsOf}
	if req.Out == "" {
		return plans, nil
	}
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return plans, err
	}
	plans.stops, err = publish.Stops(ctx, out, req.AsOf, req.Date)
	return plans, err
}

// snapshot returns what was known of a depot, with the published stops counted
// as done, and adds what is doubtful in it to the brief.
func (e earlierPlans) snapshot(records *retailer.Records, brief *Brief) retailer.Snapshot {
	snap, flags := snapshot.Take(records, e.asOf)
	for _, stop := range e.stops {
		pipeline.CountDone(&snap, stop.CustomerID, stop.Truck, stop.Date)
	}
	brief.Notices = append(brief.Notices, flags...)
	if stale := snapshot.Stale(&snap); !stale.IsZero() {
		brief.Leading = append(brief.Leading, stale)
	}
	return snap
}
