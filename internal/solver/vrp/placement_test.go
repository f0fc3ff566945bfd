package vrp

import (
	"errors"
	"math"
	"slices"
	"testing"
)

// cheapestInsertion replays every way to add a stop to a route, and returns the
// least added cost, +Inf if there is none.
func cheapestInsertion(t *testing.T, p *Problem, a Assignment, stop int) float64 {
	t.Helper()
	before, err := p.Evaluate(a)
	if err != nil {
		t.Fatal(err)
	}
	trips, least := before.Assignment().Trips, math.Inf(1)
	try := func(trips [][]int) {
		if after, err := p.Evaluate(Assignment{a.Vehicle, trips}); err == nil {
			least = min(least, after.Cost-before.Cost)
		} else if !errors.Is(err, ErrInfeasible) {
			t.Fatal(err)
		}
	}
	for i := range len(trips) + 1 {
		try(slices.Insert(slices.Clone(trips), i, []int{stop}))
	}
	for i, trip := range trips {
		for pos := range len(trip) + 1 {
			changed := slices.Clone(trips)
			changed[i] = slices.Insert(slices.Clone(trip), pos, stop)
			try(changed)
		}
	}
	return least
}

func TestPlacementsEqualAFullReplay(t *testing.T) {
	var fits, refusals int
	for seed := range uint64(150) {
		p := randomProblem(seed, 24, 2)
		s := newSearch(newModel(p), seed)
		s.placer.blink, s.placer.replaying = 0, true
		for stop := range p.Stops {
			r := &s.routes[stop%2]
			want := cheapestInsertion(t, p, s.assignmentOf(r.index, appendNodes(nil, r.visits)), stop)
			if !p.Stops[stop].Required {
				want -= p.Stops[stop].Prize
			}
			want += s.levelChange(r.level, p.Stops[stop].Effort)
			before := s.pending().cost
			s.placer.start(int32(stop), anyPrice)
			s.placer.tryRoute(r)
			if !s.apply(int32(stop)) {
				if refusals++; !math.IsInf(want, 1) {
					t.Fatalf("seed %d: stop %d refused, but it fits for %v", seed, stop, want)
				}
				continue
			}
			if fits++; !near(s.placer.best.delta, want) || !near(s.pending().cost-before, want) {
				t.Fatalf("seed %d: stop %d priced %v and added %v, want %v", seed, stop, s.placer.best.delta, s.pending().cost-before, want)
			}
		}
	}
	if min(fits, refusals) < 500 {
		t.Errorf("%d fits and %d refusals test too little", fits, refusals)
	}
}

func TestEveryStepAgreesWithAFullReplay(t *testing.T) {
	for seed := range uint64(20) {
		p := randomProblem(seed, 30, 4)
		s := newSearch(newModel(p), seed)
		for step := range 300 {
			s.step(s.unit)
			solution, err := p.report(&s.state)
			if err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			got := s.cost
			for _, stop := range p.Stops {
				if !stop.Required {
					got += stop.Prize
				}
			}
			if !near(got, solution.Cost) {
				t.Fatalf("seed %d, step %d: cost %v, replay %v", seed, step, got, solution.Cost)
			}
		}
	}
}

func TestNoStopIsLeftOutWhileAVehicleCouldTakeIt(t *testing.T) {
	missed := 0
	for seed := range uint64(40) {
		p := randomProblem(seed, 40, 3)
		for v := range p.Vehicles {
			p.Vehicles[v].End /= 1 + int(seed%2)
		}
		got := solve(t, p, Options{Iterations: 1 + 20*int(seed), Seed: seed})
		checkAccounts(t, p, got)
		missed += len(got.Missed)
		routes := make([]Assignment, len(p.Vehicles))
		for _, a := range got.Assignments() {
			routes[a.Vehicle] = a
		}
		for _, stop := range slices.Concat(got.Missed, got.Skipped) {
			for v, a := range routes {
				cost := cheapestInsertion(t, p, Assignment{v, a.Trips}, stop)
				added := Route{Vehicle: v, Effort: p.Stops[stop].Effort}
				cost += p.LevelCost(append(slices.Clone(got.Routes), added)) - p.LevelCost(got.Routes)
				if s := p.Stops[stop]; s.Required && !math.IsInf(cost, 1) || cost < s.Prize-1e-3 {
					t.Errorf("seed %d: stop %d is left out, but vehicle %d takes it for %v", seed, stop, v, cost)
				}
			}
		}
	}
	if missed == 0 {
		t.Error("no case missed a stop")
	}
}

// checkAccounts makes sure that each stop is served, missed or skipped exactly once.
func checkAccounts(t *testing.T, p *Problem, s Solution) {
	t.Helper()
	stops := slices.Concat(s.Missed, s.Skipped)
	for _, a := range s.Assignments() {
		stops = append(stops, slices.Concat(a.Trips...)...)
	}
	slices.Sort(stops)
	if len(stops) != len(p.Stops) || len(slices.Compact(stops)) != len(p.Stops) {
		t.Errorf("the solution does not account for each of %d stops once: %+v", len(p.Stops), s)
	}
}
