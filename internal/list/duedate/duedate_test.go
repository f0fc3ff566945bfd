package duedate_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/duedate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

func days(r list.Result) (picks []string) {
	for _, p := range r.Picks {
		picks = append(picks, fmt.Sprint(p.CustomerID, "@", p.Date.Sub(routetest.Monday)))
	}
	slices.Sort(picks)
	return picks
}

func TestVisitsOnTheLastDayAboveTheMargin(t *testing.T) {
	depot, monday := routetest.Depot(1), routetest.Monday
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, 6)
	customers[1].Closures = []civil.Date{monday + 2}
	customers[2].Forced = []civil.Date{monday + 1}
	customers[3].Held = []civil.Date{monday}
	in, p := routetest.List(depot, customers, []int{3, 3, 12, 0, 12, 7}), duedate.Params{Margin: 0.05, DaysAhead: 4}
	r, err := duedate.Solve(t.Context(), in, p, duedate.Start(in, p), plan.Budget{})
	if want := []string{"c0@2", "c1@1", "c2@1", "c3@1", "c5@4"}; err != nil || !slices.Equal(days(r), want) {
		t.Errorf("got %v, %v; want %v", days(r), err, want)
	}
	if len(r.Left) != 1 || r.Left[0].CustomerID != "c3" || r.Left[0].Cause != plan.CauseHeld || r.MissingTruckHours != 0 {
		t.Errorf("left out %+v", r.Left)
	}
	if short := duedate.Shortlist(&depot, monday, in.All, p); len(short) != 5 {
		t.Errorf("shortlisted %d", len(short))
	}
}

func TestTheLeastUrgentWaitForRoom(t *testing.T) {
	depot := routetest.Depot(1)
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, 9)
	r := duedate.Heuristic(routetest.List(depot, customers, []int{-1, -1, 0, -1, -1, -1, -1, -1, -1}), duedate.DefaultParams())
	if len(r.Left) != 1 || r.Left[0].Cause != plan.CauseFleetFull || !slices.Contains(days(r), "c2@1") || r.MissingTruckHours <= 0 {
		t.Errorf("got %v, left out %+v", days(r), r.Left)
	}
}

func TestCheckNamesEachSetting(t *testing.T) {
	err := duedate.Params{Margin: 1, DaysAhead: -1}.Check()
	if duedate.DefaultParams().Check() != nil || err == nil || strings.Count(err.Error(), "due_") != 2 {
		t.Errorf("got %v", err)
	}
}
