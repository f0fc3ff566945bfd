package pipeline

import (
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// The truck holds two customers' cylinders. The two most urgent share a window
// that only one of them fits in, so the third must get the room.
func TestRoomThatTheRouteFreesGoesToTheNextMostUrgent(t *testing.T) {
	depot := routetest.Depot(1)
	depot.Trucks[0].PayloadKg, depot.Trucks[0].MaxTrips = 176, 1
	clash := civil.Window{Start: civil.NewClock(10, 0), End: civil.NewClock(10, 15)}
	customers := []retailer.Customer{{ID: "a", Window: clash}, {ID: "b", Window: clash}, {ID: "c", Window: civil.AllDay}}
	for i := range customers {
		c := &customers[i]
		c.At, c.CylinderKg, c.GrossKg, c.Large, c.Cylinders, c.ServiceMin = depot.At, 50, 88, true, 1, 10
	}
	paper, err := policy.Resolve(policy.Paper, plan.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	day := &Day{Policy: paper, Depot: depot, Date: routetest.Monday, Customers: customers}
	for _, c := range routetest.List(depot, customers, []int{-3, -2, -1}).Candidates {
		day.Outlooks, day.Ratings = append(day.Outlooks, *c.Outlook), append(day.Ratings, *c.Rating)
	}
	roads := func(places []string) Roads { return Roads{Places: places, Matrix: geo.NewMatrix(len(places) + 1)} }

	a := Answers{ListRoads: roads(day.Shortlist())}
	if a.List, err = day.HeuristicList(t.Context(), a.ListRoads, plan.Budget{}); err != nil || !slices.Equal(day.Standby(a.List), []string{"c"}) {
		t.Fatalf("the list is %+v: %v", a.List, err)
	}
	a.RouteRoads = roads(append(day.Picked(a.List.Picks), "c"))
	a.Route = day.Refill(a.List, a.RouteRoads, day.HeuristicRoute(a.List.Picks, a.RouteRoads))
	p, broken := day.Assemble(a)
	if broken != nil || p.Totals().Stops != 2 || len(p.Unplanned) != 1 || p.Unplanned[0].CustomerID != "b" {
		t.Errorf("trips %+v, left out %+v, broken %v", p.Trips, p.Unplanned, broken)
	}
}
