package search_test

import (
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// A tour that its truck cannot drive is placed anew by insertion, so the checker alone would not see a limit that the router was never told.
func TestTheRouterItselfKeepsTheLimits(t *testing.T) {
	for seed := range uint64(60) {
		in := routetest.Limited(seed, 3, 16)
		found, err := vrp.Solve(t.Context(), search.Problem(in, search.DefaultParams()), vrp.Options{Iterations: 200})
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		trucks := in.Trucks()
		for _, route := range found.Routes {
			if tour := route.Assignment().Trips; !in.Fits(&trucks[route.Vehicle], tour) {
				t.Errorf("seed %d: truck %s cannot drive %v", seed, trucks[route.Vehicle].ID, tour)
			}
		}
		routed, err := search.Heuristic(t.Context(), in, search.DefaultParams(), plan.Budget{Iterations: 200})
		if err != nil {
			t.Fatal(err)
		}
		routetest.Check(t, in, routed)
	}
}
