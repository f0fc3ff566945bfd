package vrp

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

func TestSolveIsRepeatable(t *testing.T) {
	p := randomProblem(1, 20, 3)
	for _, opts := range []Options{{Iterations: 500, Workers: 3}, {Iterations: 15000}, {Iterations: 7000, Workers: 2}} {
		opts.Seed, opts.PoolSize = 7, 50
		first, second := solve(t, p, opts), solve(t, p, opts)
		checkAccounts(t, p, first)
		if !reflect.DeepEqual(first, second) {
			t.Errorf("%+v gave two solutions", opts)
		}
		if want := opts.Iterations * max(1, opts.Workers); first.Iterations != want {
			t.Errorf("%d iterations, want %d", first.Iterations, want)
		}
	}
}

func TestSolveStopsByItsClockAndWhenCancelled(t *testing.T) {
	p := randomProblem(2, 30, 4)
	for _, cancelAt := range []int64{1, 100, 0} {
		ctx, cancel := context.WithCancel(t.Context())
		var ticks atomic.Int64
		opts := Options{TimeLimit: 300, Workers: 2, Elapsed: func() time.Duration {
			now := ticks.Add(1)
			if now == cancelAt {
				cancel()
			}
			return time.Duration(now)
		}}
		got, err := Solve(ctx, p, opts)
		cancel()
		if err != nil || len(got.Routes) == 0 {
			t.Fatalf("cancelled at %d: got %+v, %v", cancelAt, got, err)
		}
		checkAccounts(t, p, got)
		if cancelAt > 0 && got.Iterations > int(cancelAt+2)*batch || cancelAt == 0 && ticks.Load() < 300 {
			t.Errorf("cancelled at %d: %d iterations in %d ticks", cancelAt, got.Iterations, ticks.Load())
		}
	}
}

func TestWarmStart(t *testing.T) {
	p := randomProblem(4, 30, 4)
	good := solve(t, p, Options{Iterations: 5000})
	again := solve(t, p, Options{Iterations: 1, WarmStart: good.Assignments()})
	if !slices.Equal(again.Missed, good.Missed) || again.Cost > good.Cost {
		t.Errorf("a warm start of cost %v became %v", good.Cost, again.Cost)
	}
	all := make([]int, len(p.Stops))
	for i := range all {
		all[i] = i
	}
	broken := []Assignment{{0, [][]int{all, {}, {3, 3}}}, {0, [][]int{{5}}}, {1, [][]int{all[:9]}}}
	checkAccounts(t, p, solve(t, p, Options{Iterations: 1, WarmStart: broken}))
}

func TestPoolHoldsDistinctFeasibleRoutes(t *testing.T) {
	p := randomProblem(5, 60, 6)
	got := solve(t, p, Options{Iterations: 5000, PoolSize: 15})
	if len(got.Pool) != 15 || !reflect.DeepEqual(got.Pool[:len(got.Routes)], got.Routes) {
		t.Fatalf("the pool has %d routes, want 15 that start with the solution's", len(got.Pool))
	}
	seen := map[string]bool{}
	for _, route := range got.Pool {
		a := route.Assignment()
		key := fmt.Sprint(a.Vehicle, slices.Sorted(slices.Values(slices.Concat(a.Trips...))))
		if _, err := p.Evaluate(a); err != nil || seen[key] {
			t.Errorf("route %s: repeated %v, error %v", key, seen[key], err)
		}
		seen[key] = true
	}
}

func TestRemoteClusterIsServedOnlyIfItPaysJointly(t *testing.T) {
	for prize, wantSkipped := range map[float64]int{60: 0, 50: 8} {
		p := street(200, 201, 202, 203, 204, 205, 206, 207) // 414 there and back
		for i := range p.Stops {
			p.Stops[i].Required, p.Stops[i].Prize = false, prize
		}
		if got := solve(t, p, Options{Iterations: 2000}); len(got.Skipped) != wantSkipped {
			t.Errorf("prize %v: skipped %v, want %d", prize, got.Skipped, wantSkipped)
		}
	}
}

func TestBalanceEvensOutTheHours(t *testing.T) {
	for balance, want := range map[float64]int{0: 1, 10: 2} {
		p := street(10, 10, 10, 10, 10, 10, 10, 10)
		p.Vehicles, p.Costs.Balance = append(p.Vehicles, p.Vehicles[0]), balance
		got := solve(t, p, Options{Iterations: 1000})
		if len(got.Routes) != want || got.Routes[0].Work != got.Routes[want-1].Work {
			t.Errorf("balance %v: got %+v, want %d equal routes", balance, got.Routes, want)
		}
	}
}

func TestExactPackingMissesNothing(t *testing.T) {
	weights := []int{50, 27, 23, 41, 38, 21, 45, 29, 26, 36, 33, 31, 48, 30, 22} // five trips of 100
	p := street(5, 90, 33, 70, 12, 48, 81, 26, 60, 8, 95, 41, 55, 19, 77)
	p.Vehicles[0] = Vehicle{End: 5000, Payload: 100, MaxTrips: 5}
	for i, w := range weights {
		p.Stops[i].Weight, p.Stops[i].Priority = w, float64(i)
	}
	for seed := range uint64(5) {
		if got := solve(t, p, Options{Iterations: 10000, Seed: seed}); len(got.Missed) > 0 {
			t.Errorf("seed %d: missed %v", seed, got.Missed)
		}
	}
}

func TestSolveWithNothingToDo(t *testing.T) {
	noFleet, island := street(10), street(10)
	noFleet.Vehicles, island.Travel[1][0] = nil, Unreachable
	for _, p := range []*Problem{{}, street(), noFleet, island} {
		if got := solve(t, p, Options{Iterations: 5000}); len(got.Routes) > 0 || len(got.Missed) != len(p.Stops) {
			t.Errorf("got %+v, want every stop missed", got)
		}
	}
}

func TestStepsAllocateNothing(t *testing.T) {
	s := newSearch(newModel(randomProblem(6, 60, 4)), 1)
	step := func() { s.step(s.unit) }
	for range 3000 {
		step()
	}
	if n := testing.AllocsPerRun(1000, step); n > 0 {
		t.Errorf("%v allocations a step", n)
	}
}
