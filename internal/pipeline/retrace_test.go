package pipeline

import (
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

func TestRecordedVisitsAreAllRouted(t *testing.T) {
	depot := routetest.Depot(1)
	depot.Trucks[0].PayloadKg, depot.Trucks[0].MaxTrips = 100, 1
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, 3)
	for i := range customers {
		customers[i].GrossKg, customers[i].Cylinders, customers[i].Window = 88, 1, civil.AllDay
	}
	routed, err := Retrace(t.Context(), *routetest.Day(depot, customers), search.DefaultParams(), plan.Budget{Iterations: 50})
	if err != nil || len(routed.Left) > 0 || len(routed.Trips) != 3 {
		t.Errorf("got %+v: %v", routed, err)
	}
}
