package box_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/box"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

var monday = routetest.Monday

// walk tries as the workflow does, and returns the answer and every try.
func walk(t *testing.T, in *list.Input, p box.Params, try list.Try, budget plan.Budget) (list.Result, []list.Try) {
	t.Helper()
	var tries []list.Try
	for more := true; more; try, more = try.Next() {
		r, err := box.Solve(t.Context(), in, p, try, budget)
		if err != nil {
			t.Fatal(err)
		}
		if tries = append(tries, try); r.Solve.Status != plan.StatusInfeasible {
			return r, tries
		}
	}
	t.Fatal("every try was infeasible")
	return list.Result{}, nil
}

func solve(t *testing.T, in *list.Input, p box.Params) list.Result {
	t.Helper()
	r, _ := walk(t, in, p, box.Start(in, p), miptest.Ample(t))
	return r
}

// town returns one truck and customers who run out on the given days, after any change.
func town(emptyAfter []int, change func(*retailer.Depot, []retailer.Customer)) *list.Input {
	depot := routetest.Depot(1)
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, len(emptyAfter))
	if change != nil {
		change(&depot, customers)
	}
	return routetest.List(depot, customers, emptyAfter)
}

func pickOf(r list.Result, id string) plan.Pick {
	if n := slices.IndexFunc(r.Picks, func(p plan.Pick) bool { return p.CustomerID == id }); n >= 0 {
		return r.Picks[n]
	}
	return plan.Pick{}
}

func sameTrip(r list.Result, a, b string) bool {
	p, q := pickOf(r, a), pickOf(r, b)
	return p.Date == q.Date && p.Truck == q.Truck && p.Trip == q.Trip
}

func TestNeighboursShareATripInAnyHemisphere(t *testing.T) {
	for _, at := range []geo.Point{{Lat: 35, Lon: 140}, {Lat: -33, Lon: -70}, {Lat: -17, Lon: 179.99}, {Lat: 0, Lon: 0}} {
		// c0 and c1 live west and c2 and c3 east; c0 is due today, c2 tomorrow.
		in := town([]int{0, 1, 1, 1}, func(d *retailer.Depot, customers []retailer.Customer) {
			d.At = at
			for i, east := range []float64{-0.05, -0.04, 0.04, 0.05} {
				customers[i].At = geo.Point{Lat: at.Lat + east/2, Lon: math.Remainder(at.Lon+east, 360)}
			}
		})
		r := solve(t, in, box.Params{HorizonDays: 1, TripFill: 1})
		if !sameTrip(r, "c0", "c1") || !sameTrip(r, "c2", "c3") || pickOf(r, "c2").Date != monday+1 ||
			!pickOf(r, "c0").Urgent || pickOf(r, "c1").Urgent || *r.Solve.LowerBound != 2 ||
			r.Solve.Method != plan.MethodMIP || r.Solve.Status != plan.StatusOptimal {
			t.Errorf("at %v: got %+v", at, r)
		}
	}
}

func TestDepotInTheBoxChangesTheTrips(t *testing.T) {
	// c0 lies far north. c1 is beside it and c2 on the way there; c3 is beside c2.
	in := town([]int{0, 1, 1, 1}, func(d *retailer.Depot, customers []retailer.Customer) {
		for i, step := range []geo.Point{{Lat: 0.1, Lon: -0.01}, {Lat: 0.1, Lon: 0.01}, {Lat: 0.05, Lon: -0.01}, {Lat: 0.05, Lon: 0.01}} {
			customers[i].At = geo.Point{Lat: d.At.Lat + step.Lat, Lon: d.At.Lon + step.Lon}
		}
	})
	for depotInBox, mate := range map[bool]string{false: "c1", true: "c2"} {
		if r := solve(t, in, box.Params{HorizonDays: 1, TripFill: 1, DepotInBox: depotInBox}); !sameTrip(r, "c0", mate) {
			t.Errorf("depot in the box %v: got %+v", depotInBox, r.Picks)
		}
	}
}

func TestLowerBoundFallsByOne(t *testing.T) {
	r, tries := walk(t, town([]int{0, 2}, nil), box.Params{TripFill: 1}, list.Try{LowerBound: 5}, miptest.Ample(t))
	if want := []list.Try{{LowerBound: 5}, {LowerBound: 4}, {LowerBound: 3}, {LowerBound: 2}}; !slices.Equal(tries, want) || len(r.Picks) != 2 {
		t.Errorf("tried %v for %+v", tries, r.Picks)
	}
}

func TestTripsAreAddedBeforeAnyoneIsLeftOut(t *testing.T) {
	in, p := town(make([]int, 6), nil), box.Params{Trips: 1, TripFill: 1}
	r, tries := walk(t, in, p, box.Start(in, p), miptest.Ample(t))
	if !slices.Equal(tries, []list.Try{{}, {Relaxation: list.AllTrips}}) || len(r.Picks) != 6 || r.Picks[5].Trip != 2 {
		t.Errorf("tried %v for %+v", tries, r.Picks)
	}
}

func TestMoreDueThanTheFleetHolds(t *testing.T) {
	in := town([]int{-1, -1, 0, -1, -1, -1, -1, -1, 0, -1}, func(_ *retailer.Depot, c []retailer.Customer) { c[2].Forced = []civil.Date{monday} })
	p := box.DefaultParams()
	solved, tries := walk(t, in, p, box.Start(in, p), miptest.Ample(t))
	if len(tries) != 3 {
		t.Errorf("tried %v", tries)
	}
	for _, r := range []list.Result{solved, box.Heuristic(in, p)} {
		if len(r.Left) != 2 || r.Left[0].CustomerID != "c8" || r.Left[0].Cause != plan.CauseFleetFull || r.Left[0].Risk != 1 ||
			pickOf(r, "c8").Date != monday+1 || pickOf(r, "c2").Date != monday || r.MissingTruckHours <= 0 {
			t.Errorf("got %+v", r)
		}
	}
}

func TestOverridesAndClosedDays(t *testing.T) {
	in := town([]int{12, 0, 2, 12, 3}, func(d *retailer.Depot, c []retailer.Customer) {
		c[0].Forced, c[1].Held, c[2].Closures = []civil.Date{monday + 1}, []civil.Date{monday}, []civil.Date{monday, monday + 1}
		d.Trucks[0].Closures = []civil.Date{monday + 3}
	})
	r := solve(t, in, box.DefaultParams())
	for id, want := range map[string]civil.Date{"c0": monday + 1, "c1": monday + 1, "c2": monday + 2, "c3": 0} {
		if p := pickOf(r, id); p.Date != want || (p.Reason == "") != want.IsZero() {
			t.Errorf("%s: got %+v, want %s", id, p, want)
		}
	}
	if day := pickOf(r, "c4").Date; day.IsZero() || day > monday+2 {
		t.Errorf("c4 is listed for %q, but must go before the truck's day off", day)
	}
	if len(r.Left) != 1 || r.Left[0].Cause != plan.CauseHeld {
		t.Errorf("left out %+v", r.Left)
	}
	if short := box.Shortlist(&in.Depot, monday, in.All, box.DefaultParams()); len(short) != 4 {
		t.Errorf("shortlisted %d", len(short))
	}
}

func TestACustomerAboveTheDeckLineIsStillServed(t *testing.T) {
	in := town([]int{0, 0}, func(d *retailer.Depot, c []retailer.Customer) {
		d.Trucks[0].Deck = []int{9, 2, 1, 0}
		c[0].Large, c[0].GrossKg, c[0].Cylinders = false, 40, 9
	})
	if r := solve(t, in, box.DefaultParams()); len(r.Picks) != 2 || sameTrip(r, "c0", "c1") {
		t.Errorf("got %+v", r)
	}
}

func TestNothingDueNeedsNoSolver(t *testing.T) {
	miptest.Missing(t)
	for _, in := range []*list.Input{town(nil, nil), town([]int{5, 12}, nil)} {
		p := box.Params{HorizonDays: 3, TripFill: 1}
		if r, _ := walk(t, in, p, box.Start(in, p), plan.Budget{Time: time.Minute}); len(r.Picks) > 0 || r.Failure != "" {
			t.Errorf("got %+v", r)
		}
	}
}

func TestFallsBackToTheHeuristic(t *testing.T) {
	in, p := town([]int{0, 0, 1, 1, 2, 2, 3, 3}, nil), box.DefaultParams()
	start, hopeless := box.Start(in, p), list.Try{LowerBound: 9}
	for _, c := range []struct {
		name, script string
		try          list.Try
		limit        time.Duration
		status       string
		failed       bool
	}{
		{"missing", "", start, time.Minute, plan.StatusError, true},
		{"crash", miptest.Crash, hopeless, time.Minute, plan.StatusError, true},
		{"lie", miptest.Lie, start, time.Minute, plan.StatusError, true},
		{"time out with a start", miptest.TimeOut, start, time.Minute, plan.StatusTimeLimit, false},
		{"time out with nothing", miptest.TimeOut, hopeless, time.Minute, plan.StatusTimeLimit, true},
		{"hang", miptest.Hang, start, 50 * time.Millisecond, plan.StatusTimeLimit, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			if miptest.Missing(t); c.script != "" {
				miptest.Script(t, c.script)
			}
			r, tries := walk(t, in, p, c.try, plan.Budget{Time: c.limit})
			if len(tries) != 1 || !reflect.DeepEqual(r.Picks, box.Heuristic(in, p).Picks) || len(r.Picks) != 8 ||
				r.Solve.Method != plan.MethodHeuristic || r.Solve.Status != c.status || (r.Failure != "") != c.failed {
				t.Errorf("tried %v for %+v", tries, r)
			}
		})
	}
}

func TestIterationsGiveTheSameList(t *testing.T) {
	miptest.Ample(t)
	in, p := town([]int{0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4}, nil), box.DefaultParams()
	a, _ := walk(t, in, p, box.Start(in, p), plan.Budget{Iterations: 200})
	b, _ := walk(t, in, p, box.Start(in, p), plan.Budget{Iterations: 200})
	if !reflect.DeepEqual(a.Picks, b.Picks) || len(a.Picks) < 16 || a.Failure != "" {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestCancellationIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := box.Solve(ctx, town([]int{0}, nil), box.DefaultParams(), list.Try{}, miptest.Ample(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCheckNamesEachSetting(t *testing.T) {
	err := box.Params{HorizonDays: -1, Trips: -1, Gap: 1}.Check()
	if box.DefaultParams().Check() != nil || err == nil || strings.Count(err.Error(), "give") != 4 {
		t.Errorf("got %v", err)
	}
}

func TestAListTooLargeToSolveWholeSaysSo(t *testing.T) {
	const customers, trucks = 270, 40
	depot := routetest.Depot(trucks)
	in := routetest.List(depot, routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, customers), slices.Repeat([]int{-1}, customers))
	p := box.DefaultParams()
	p.HorizonDays, p.Trips = 0, 2*trucks
	r, _ := walk(t, in, p, list.Try{}, plan.Budget{})
	if len(r.Picks) != customers || r.Solve.Gap != nil || !strings.Contains(r.Solve.Detail, "too large to solve as a whole") {
		t.Errorf("%d picks, and %+v", len(r.Picks), r.Solve)
	}
}
