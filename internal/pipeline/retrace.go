package pipeline

import (
	"context"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/search"
)

// mostFleets bounds the extra trucks for one day of recorded visits.
const mostFleets = 8

// Retrace routes visits that really happened. On a day that had more than the
// fleet can do, it adds copies of the trucks, so that their driving counts too.
func Retrace(ctx context.Context, in routing.Input, p search.Params, budget plan.Budget) (routing.Result, error) {
	fleet := in.Depot.Trucks
	in.Depot.Trucks = slices.Clone(fleet)
	for fleets := 1; ; fleets++ {
		routed, err := search.Heuristic(ctx, &in, p, budget)
		full := slices.ContainsFunc(routed.Left, func(u plan.Unplanned) bool { return u.Cause == plan.CauseFleetFull })
		if err != nil || !full || fleets == mostFleets {
			return routed, err
		}
		for _, truck := range fleet {
			truck.ID = fmt.Sprintf("%s (%d)", truck.ID, fleets+1)
			in.Depot.Trucks = append(in.Depot.Trucks, truck)
		}
	}
}
