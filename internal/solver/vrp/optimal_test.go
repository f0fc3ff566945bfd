package vrp

import (
	"math"
	"slices"
	"testing"
)

func TestSolveMatchesBruteForce(t *testing.T) {
	var missed, skipped, reloads, shared, waited, late int
	for seed := range uint64(80) {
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
			waited += min(route.Wait, 1)
			late += min(route.Late, 1)
			for _, trip := range route.Trips {
				if slices.ContainsFunc(trip.Visits, func(v Visit) bool { return v.SharedParking }) {
					shared++
				}
			}
		}
	}
	if min(missed, skipped, reloads, shared, waited, late) == 0 {
		t.Errorf("the cases are too easy: %d missed, %d skipped, %d reloads, %d shared, %d waited, %d late", missed, skipped, reloads, shared, waited, late)
	}
}

// bruteForce returns the least priority lost, and the least cost that goes with it.
func bruteForce(p *Problem) (lost, cost float64) {
	fleet := together(cheapestDay(p, 0), cheapestDay(p, 1))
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

// cheapestDay returns the least cost of serving each set of stops on one day, its level included.
func cheapestDay(p *Problem, day int) []float64 {
	costs := slices.Repeat([]float64{math.Inf(1)}, 1<<len(p.Stops))
	costs[0] = 0
	for v := range p.Vehicles {
		if p.Vehicles[v].Day == day {
			costs = together(costs, cheapestRoutes(p, v))
		}
	}
	for set := range costs {
		effort := 0
		for i, s := range p.Stops {
			effort += s.Effort * (set >> i & 1)
		}
		if day < len(p.Levels) {
			costs[set] += p.Levels[day].Cost(effort)
		}
	}
	return costs
}

// together returns the least cost of each set of stops, when it is shared between two parties.
func together(a, b []float64) []float64 {
	both := make([]float64, len(a))
	for set := range both {
		both[set] = a[set] + b[0]
		for part := set; part > 0; part = (part - 1) & set {
			both[set] = min(both[set], a[set&^part]+b[part])
		}
	}
	return both
}
