package vrp

import (
	"math"
	"slices"
	"testing"
)

func TestSolveMatchesBruteForce(t *testing.T) {
	var missed, skipped, reloads, shared int
	for seed := range uint64(60) {
		p := randomProblem(seed, 6, 2+int(seed%3)/2)
		wantLost, wantCost := bruteForce(p)
		got := solve(t, p, Options{Iterations: 5000, Seed: seed})
		lost := 0.0
		for _, stop := range got.Missed {
			lost += p.Stops[stop].Priority
		}
		if lost != wantLost || !near(got.Cost, wantCost) {
			t.Errorf("seed %d: lost priority %v at cost %v, want %v at %v", seed, lost, got.Cost, wantLost, wantCost)
		}
		missed, skipped = missed+len(got.Missed), skipped+len(got.Skipped)
		for _, route := range got.Routes {
			reloads += len(route.Trips) - 1
			for _, trip := range route.Trips {
				if slices.ContainsFunc(trip.Visits, func(v Visit) bool { return v.SharedParking }) {
					shared++
				}
			}
		}
	}
	if min(missed, skipped, reloads, shared) == 0 {
		t.Errorf("the cases are too easy: %d missed, %d skipped, %d reloads, %d shared", missed, skipped, reloads, shared)
	}
}

// bruteForce returns the least priority lost, and the least cost that goes with it.
func bruteForce(p *Problem) (lost, cost float64) {
	sets := 1 << len(p.Stops)
	fleet := slices.Repeat([]float64{math.Inf(1)}, sets)
	fleet[0] = 0
	for v := range p.Vehicles {
		alone, before := cheapestRoutes(p, v), slices.Clone(fleet)
		for set := range sets {
			for part := set; part > 0; part = (part - 1) & set {
				fleet[set] = min(fleet[set], before[set&^part]+alone[part])
			}
		}
	}
	lost = math.Inf(1)
	for set, c := range fleet {
		l := 0.0
		for i, s := range p.Stops {
			if out := set>>i&1 == 0; out && s.Required {
				l += s.Priority
			} else if out {
				c += s.Prize
			}
		}
		if !math.IsInf(c, 1) && (l < lost || l == lost && c < cost) {
			lost, cost = l, c
		}
	}
	return lost, cost
}

// cheapestRoutes tries every order and every split into trips, for each set of stops.
func cheapestRoutes(p *Problem, vehicle int) []float64 {
	best := slices.Repeat([]float64{math.Inf(1)}, 1<<len(p.Stops))
	var extend func(set int, trips [][]int)
	extend = func(set int, trips [][]int) {
		route, err := p.Evaluate(Assignment{vehicle, trips})
		if err != nil {
			return // no stop added at the end mends a route, as every road to a depot exists
		}
		best[set] = min(best[set], route.Cost)
		for stop := range p.Stops {
			if set>>stop&1 == 1 {
				continue
			}
			extend(set|1<<stop, append(slices.Clone(trips), []int{stop}))
			if last := len(trips) - 1; last >= 0 {
				extend(set|1<<stop, append(slices.Clone(trips[:last]), append(slices.Clone(trips[last]), stop)))
			}
		}
	}
	extend(0, nil)
	return best
}
