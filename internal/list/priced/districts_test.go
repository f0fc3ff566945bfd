package priced_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// newHub returns a town with so many trucks, and homes all around the depot that have up to mostKg left.
func newHub(trucks, homes int, mostKg float64) *town {
	w := newTown(tuesday, 25, 3)
	for k := 2; k <= trucks; k++ {
		truck := w.depot.Trucks[0]
		truck.ID = fmt.Sprint("t", k)
		w.depot.Trucks = append(w.depot.Trucks, truck)
	}
	rng := rand.New(rand.NewPCG(1, 0))
	for i := range homes {
		w.add(fmt.Sprint("h", i), 12*rng.Float64()-6, 12*rng.Float64()-6, mostKg*rng.Float64())
	}
	return w
}

func heuristic(t *testing.T, in *list.Input, p priced.Params, budget plan.Budget) list.Result {
	t.Helper()
	r, err := priced.Heuristic(t.Context(), in, p, budget)
	if err != nil || r.Failure != "" {
		t.Fatal(err, r.Failure)
	}
	return r
}

func TestDistrictsKeepEveryLimitOnAnyNumberOfCores(t *testing.T) {
	w := newHub(8, 1560, 20)
	truckOf := map[string]string{}
	for i := range 24 { // in every direction, whatever district the truck works in
		c := w.add(fmt.Sprint("narrow", i), float64(i%5-2), float64(i/5-2), 0)
		c.Trucks = []string{fmt.Sprint("t", 1+i%8)}
		truckOf[c.ID] = c.Trucks[0]
	}
	in := w.input()
	r := heuristic(t, in, w.params, plan.Budget{Iterations: 300, Threads: 1})
	if !strings.Contains(r.Solve.Detail, "2 districts") || len(r.Left) == 0 {
		t.Fatalf("%d candidates in %q, and %d named as passed over", len(in.Candidates), r.Solve.Detail, len(r.Left))
	}
	for _, u := range r.Left {
		if u.Urgent || u.Cause != plan.CauseDeferred || u.Risk < 0.1 {
			t.Errorf("left out, and not as a risk of a tenth or more that can wait: %+v", u)
		}
	}
	if len(datesOf(r)) != len(r.Picks) {
		t.Error("a customer is picked twice")
	}
	for _, pick := range r.Picks {
		if truck, narrow := truckOf[pick.CustomerID]; narrow && pick.Truck == truck && pick.Date == tuesday {
			delete(truckOf, pick.CustomerID)
		}
	}
	if len(truckOf) > 0 {
		t.Errorf("not served today by their own trucks: %v", truckOf)
	}
	if again := heuristic(t, in, w.params, plan.Budget{Iterations: 300, Threads: 3}); !reflect.DeepEqual(again.Picks, r.Picks) {
		t.Error("three cores give another list than one")
	}
}

func TestTheShortlistHasNoCapAndAnOverfullDistrictIsWarnedOf(t *testing.T) {
	w := newHub(1, 3049, 0)
	w.add("dear", 1, 1, 0).DryDayPriceMin = 1000
	in := w.input()
	members, said := priced.Divided(in, w.params)
	warned := slices.ContainsFunc(said, func(n notice.Notice) bool { return n.Kind == "candidates_passed_over" && n.Fields["count"] == "50" })
	if len(in.Candidates) != 3050 || len(members) != 3000 || !warned {
		t.Errorf("%d candidates, of which %d are searched; notices %q", len(in.Candidates), len(members), said)
	}
	if !slices.Contains(members, 3049) {
		t.Error("the dearest risk was passed over")
	}
}

func TestTheSearchGoesOnFromIntendedTrips(t *testing.T) {
	w := newTown(tuesday, 12, 2).scatter(3, 150)
	in := w.input()
	long := heuristic(t, in, w.params, plan.Budget{Iterations: 4000})
	kept := func(steps int) (same int) {
		dates := datesOf(heuristic(t, in, w.params, plan.Budget{Iterations: steps, Seed: 9}))
		for id, day := range datesOf(long) {
			if dates[id] == day {
				same++
			}
		}
		return same
	}
	cold := map[int]int{1: kept(1), 8000: kept(8000)}
	// What has gone since then is passed over: a day, a truck and a customer.
	in.Intended = []plan.IntendedTrip{
		{Date: tuesday - 1, Truck: "t1", Customers: []string{"h1"}}, {Date: tuesday, Truck: "sold", Customers: []string{"h2"}},
		{Date: tuesday, Truck: "t1", Customers: []string{"moved away"}},
	}
	for day := tuesday; day < tuesday+7; day++ {
		in.Intended = append(in.Intended, plan.TripsOn(day, "main", long.Picks)...)
	}
	for steps, cold := range cold {
		if warm := kept(steps); warm < len(long.Picks)*9/10 || warm <= cold {
			t.Errorf("after %d steps %d of %d visits keep their day, and %d with no trips to start from", steps, warm, len(long.Picks), cold)
		}
	}
}
