package activities

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// droppedPlans is how many of the latest plans are asked for the stops that their replans gave up.
const droppedPlans = 5

// readDropped returns those stops, in order of date. A plan that cannot be read is told of where its stops are read.
func readDropped(ctx context.Context, out store.Store, dates []civil.Date) (dropped []pipeline.DroppedStop) {
	for _, day := range dates[max(len(dates)-droppedPlans, 0):] {
		customerIDs, _ := publish.DroppedOn(ctx, out, day)
		for _, id := range customerIDs {
			dropped = append(dropped, pipeline.DroppedStop{Date: day, CustomerID: id})
		}
	}
	return dropped
}
