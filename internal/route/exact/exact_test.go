package exact_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/exact"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

func solve(t *testing.T, in *routing.Input, budget plan.Budget) routing.Result {
	t.Helper()
	r, err := exact.Solve(t.Context(), in, exact.DefaultParams(), budget)
	if err != nil {
		t.Fatal(err)
	}
	routetest.Check(t, in, r)
	return r
}

func plainDay(trucks, visits int) *routing.Input {
	depot := routetest.Depot(trucks)
	return routetest.Day(depot, routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, visits))
}

func TestHeuristicPassesTheChecker(t *testing.T) {
	for seed := range uint64(150) {
		in := routetest.Hard(seed, 2, int(seed%25))
		routetest.Check(t, in, twoopt.Solve(in, exact.DefaultParams().WaitWeight))
	}
}

func TestFleetIsProvenAndRepeatable(t *testing.T) {
	miptest.Ample(t)
	for seed := range uint64(4) {
		in := routetest.Hard(seed, 2, 9)
		r := solve(t, in, plan.Budget{Iterations: 1e6})
		for n, problem := range []string{"5.1", "5.2"} {
			if s := r.Solves[n]; s.Problem != problem || s.Method != plan.MethodMIP || s.Status != plan.StatusOptimal || *s.Gap > 0.01 {
				t.Errorf("seed %d: got %+v", seed, s)
			}
		}
		if again := solve(t, in, plan.Budget{Iterations: 1e6, Threads: 2}); !reflect.DeepEqual(r.Trips, again.Trips) {
			t.Errorf("seed %d: the routes changed with the threads", seed)
		}
	}
}

func TestMoreThanTheFleetHolds(t *testing.T) {
	r := solve(t, plainDay(1, 10), miptest.Ample(t))
	if len(r.Left) != 2 || r.Left[0].CustomerID != "c8" || r.Left[1].CustomerID != "c9" || r.Left[0].Cause != plan.CauseFleetFull {
		t.Errorf("left out %+v", r.Left)
	}
}

func TestNothingToRouteNeedsNoSolver(t *testing.T) {
	miptest.Missing(t)
	for _, in := range []*routing.Input{plainDay(2, 0), plainDay(0, 2)} {
		if r := solve(t, in, plan.Budget{Time: time.Minute}); len(r.Trips) > 0 || r.Failure != "" || r.Solves[0].Status != plan.StatusSkipped {
			t.Errorf("got %+v", r)
		}
	}
}

func TestFallsBackToPostProcessing(t *testing.T) {
	in := plainDay(1, 7)
	want := twoopt.Solve(in, exact.DefaultParams().WaitWeight).Trips
	for _, c := range []struct {
		name, script, status string
		limit                time.Duration
	}{
		{"missing", "", plan.StatusError, time.Minute},
		{"crash", miptest.Crash, plan.StatusError, time.Minute},
		{"lie", miptest.Lie, plan.StatusError, time.Minute},
		{"time out", miptest.TimeOut, plan.StatusTimeLimit, time.Minute},
		{"hang", miptest.Hang, plan.StatusTimeLimit, 20 * time.Millisecond},
	} {
		t.Run(c.name, func(t *testing.T) {
			if miptest.Missing(t); c.script != "" {
				miptest.Script(t, c.script)
			}
			r := solve(t, in, plan.Budget{Time: c.limit})
			if !reflect.DeepEqual(r.Trips, want) || (r.Failure != "") != (c.status == plan.StatusError || c.script == miptest.Hang) {
				t.Errorf("got %+v", r)
			}
			for _, s := range r.Solves {
				if s.Method != plan.MethodHeuristic || s.Status != c.status || s.Gap != nil {
					t.Errorf("got %+v", s)
				}
			}
		})
	}
}

func TestImprove(t *testing.T) {
	in := plainDay(1, 8)
	start := in.Result([]routing.Tour{{{0, 1, 2, 3}, {4, 5, 6, 7}}})
	improve := func(start routing.Result) routing.Result {
		work := func(k int, tour routing.Tour) (float64, bool) {
			timing, fits := in.Time(&in.Trucks()[k], tour)
			return float64(timing.WorkSec), fits
		}
		r, err := exact.Improve(t.Context(), in, start, work, plan.Budget{Time: time.Minute})
		if err != nil {
			t.Fatal(err)
		}
		routetest.Check(t, in, r)
		return r
	}
	miptest.Ample(t)
	better := improve(start)
	if in.Metres(in.Tours(better.Trips)[0]) >= in.Metres(in.Tours(start.Trips)[0]) || better.Solves[0].Method != plan.MethodMIP {
		t.Errorf("a tour in no order was not shortened: %+v", better.Solves)
	}
	workMin := func(r routing.Result) float64 { return r.Trips[0].WorkMin + r.Trips[1].WorkMin }
	if want := 1 - workMin(better)/workMin(start); math.Abs(better.Solves[0].Gain-want) > 1e-9 {
		t.Errorf("the gain is %v, want %v", better.Solves[0].Gain, want)
	}
	again := improve(better)
	if !reflect.DeepEqual(again.Trips, better.Trips) || len(again.Solves) != 2 {
		t.Fatalf("an optimal tour was changed: %+v", again)
	}
	if s := again.Solves[1]; s.Method != plan.MethodHeuristic || s.Gain != 0 || s.FellBack() {
		t.Errorf("a tour that HiGHS only confirmed is recorded as %+v", s)
	}

	// Any other order is now longer, though some are quicker.
	for from := range in.Roads.N {
		for to := range in.Roads.N {
			if to != 0 && from != 0 && to != from+1 {
				in.Roads.Metres[from*in.Roads.N+to] = 1e6
			}
		}
	}
	start = in.Result(in.Tours(start.Trips))
	if kept := improve(start); !reflect.DeepEqual(kept.Trips, start.Trips) {
		t.Errorf("a longer tour was taken: %+v", kept)
	}

	miptest.Script(t, miptest.TimeOut)
	if kept := improve(start); !reflect.DeepEqual(kept.Trips, start.Trips) || kept.Failure != "" || kept.Solves[0].Method != plan.MethodHeuristic {
		t.Errorf("after a time-out: %+v", kept)
	}
}

func TestCancellationIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := exact.Solve(ctx, plainDay(1, 3), exact.DefaultParams(), miptest.Ample(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCheckNamesEachSetting(t *testing.T) {
	err := exact.Params{WaitWeight: 2, Gap: -1}.Check()
	if exact.DefaultParams().Check() != nil || err == nil || strings.Count(err.Error(), "route_") != 3 {
		t.Errorf("got %v", err)
	}
}
