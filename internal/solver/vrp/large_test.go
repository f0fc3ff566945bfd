package vrp

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"
)

// town has required stops scattered round a depot, and vehicles that carry about ten each.
func town(stops int) *Problem {
	rng := rand.New(rand.NewPCG(uint64(stops), 3))
	p := &Problem{Costs: Costs{PerDistance: 1}}
	x, y := []float64{500}, []float64{500}
	for i := range stops {
		x, y = append(x, 1000*rng.Float64()), append(y, 1000*rng.Float64())
		p.Stops = append(p.Stops, Stop{Place: i + 1, Service: 10, Weight: 5 + rng.IntN(11), Required: true})
	}
	for a := range x {
		row := make([]int32, len(x))
		for b := range x {
			row[b] = int32(math.Hypot(x[a]-x[b], y[a]-y[b]))
		}
		p.Travel = append(p.Travel, row)
	}
	p.Vehicles = slices.Repeat([]Vehicle{{End: 5000, Payload: 100, MaxTrips: 1}}, stops/7)
	return p
}

func TestWorkersShareALargeProblem(t *testing.T) {
	limited := randomProblem(7, 320, 40)
	for i := range limited.Vehicles {
		limited.Vehicles[i].MaxTrips = 2
	}
	for i := range limited.Stops {
		limited.Stops[i].Prize += 100
	}
	for name, p := range map[string]*Problem{"town": town(300), "every limit": limited} {
		opts := Options{Iterations: 2600, Workers: 2, PoolSize: 80}
		if !newTeam(newModel(p), &opts).canSplit() {
			t.Fatalf("%s is too small to be shared", name)
		}
		first, both := solve(t, p, Options{Iterations: 1}), solve(t, p, opts)
		checkAccounts(t, p, both)
		if !reflect.DeepEqual(both, solve(t, p, opts)) || both.Iterations != 2*opts.Iterations {
			t.Errorf("%s: not repeatable, or %d steps", name, both.Iterations)
		}
		if len(both.Missed) > len(first.Missed) || both.Cost > 0.99*first.Cost || len(both.Pool) <= len(both.Routes) {
			t.Errorf("%s: cost %v became %v, with %d pooled routes", name, first.Cost, both.Cost, len(both.Pool))
		}
		for _, route := range both.Pool {
			if again, err := p.Evaluate(route.Assignment()); err != nil || !reflect.DeepEqual(again, route) {
				t.Fatalf("%s: pooled route %+v evaluates to %+v, %v", name, route, again, err)
			}
		}
	}
}

func TestACoolStartMendsRoutesThatNoLongerFit(t *testing.T) {
	p := town(150)
	yesterday := solve(t, p, Options{Iterations: 15000})
	for i := 0; i < len(p.Stops); i += 15 {
		p.Stops[i].Weight += 10
		p.Stops[i+1].Close = 900
	}
	p.Vehicles[yesterday.Routes[0].Vehicle].End = 0
	if !slices.ContainsFunc(yesterday.Assignments()[1:], func(a Assignment) bool { _, err := p.Evaluate(a); return err != nil }) {
		t.Fatal("the old routes still fit")
	}
	warm := solve(t, p, Options{Iterations: 1000, WarmStart: yesterday.Assignments(), CoolFrom: 0.7})
	afresh := solve(t, p, Options{Iterations: 1000})
	checkAccounts(t, p, warm)
	if len(warm.Missed) > 0 || warm.Cost > 1.01*afresh.Cost || sharedArcs(yesterday, warm) <= sharedArcs(yesterday, afresh) {
		t.Errorf("warm: missed %v, cost %v, %d arcs kept; afresh: cost %v, %d arcs kept",
			warm.Missed, warm.Cost, sharedArcs(yesterday, warm), afresh.Cost, sharedArcs(yesterday, afresh))
	}
}

// sharedArcs counts the drives between two stops that both solutions make.
func sharedArcs(a, b Solution) (shared int) {
	seen := map[[2]int]bool{}
	for _, route := range slices.Concat(a.Assignments(), b.Assignments()) {
		for _, trip := range route.Trips {
			for i := 1; i < len(trip); i++ {
				arc := [2]int{trip[i-1], trip[i]}
				if seen[arc] {
					shared++
				}
				seen[arc] = true
			}
		}
	}
	return shared
}

func TestOnlyTheClockMakesASearchOutOfTime(t *testing.T) {
	p := randomProblem(3, 20, 3)
	var readings time.Duration
	opts := Options{Iterations: 640, TimeLimit: time.Hour, Elapsed: func() time.Duration { readings++; return readings }}
	if got := solve(t, p, opts); got.OutOfTime || got.Iterations != 640 {
		t.Errorf("with time to spare: out of time %v after %d steps", got.OutOfTime, got.Iterations)
	}
	lastTwo := readings - 1
	readings, opts.Elapsed = 0, func() time.Duration {
		if readings++; readings >= lastTwo {
			return 2 * time.Hour
		}
		return 0
	}
	if got := solve(t, p, opts); got.OutOfTime || got.Iterations != 640 {
		t.Errorf("with the time up after the last step: out of time %v after %d steps", got.OutOfTime, got.Iterations)
	}
	if got := solve(t, p, opts); !got.OutOfTime || got.Iterations != 0 {
		t.Errorf("with no time: out of time %v after %d steps", got.OutOfTime, got.Iterations)
	}
}

func TestLeastEqualsAFullSort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for size := range 60 {
		var keys []uint64
		for _, key := range rng.Perm(size) {
			keys = append(keys, uint64(key))
		}
		count := 1 + rng.IntN(40)
		if want := slices.Sorted(slices.Values(keys))[:min(size, count)]; !slices.Equal(least(keys, count), want) {
			t.Errorf("the least %d of %d keys are wrong", count, size)
		}
	}
}

func TestOnlySmallProblemsBreedWithinAThousandStepsAStop(t *testing.T) {
	for stops, want := range map[int]bool{100: true, 200: true, 1000: false} {
		team := team{model: &model{wanted: make([]int32, stops)}, workers: make([]*worker, 1)}
		if got := team.foundersEach(1000*float64(stops)) > 0; got != want {
			t.Errorf("%d stops: breeds %v, want %v", stops, got, want)
		}
	}
}
