package box

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// bruteForce returns the least objective of any layout; +Inf if there is none.
func bruteForce(l *layout, next int) float64 {
	if next == len(l.sites) {
		if !l.feasible() {
			return math.Inf(1)
		}
		return l.objective()
	}
	least := math.Inf(1)
	for t := unlisted; t < len(l.trips); t++ {
		if l.takes(t, next, unlisted) {
			l.move(next, t)
			least = min(least, bruteForce(l, next+1))
			l.move(next, unlisted)
		}
	}
	return least
}

func smallList(r *rand.Rand) *list.Input {
	depot := routetest.Depot(2)
	depot.Trucks[1].PayloadKg = []float64{400, 200}[r.IntN(2)]
	customers := routetest.Customers(r, depot.At, 9)
	emptyAfter := make([]int, len(customers))
	for i := range customers {
		c := &customers[i]
		if emptyAfter[i] = r.IntN(4); r.IntN(2) == 0 {
			c.CylinderKg, c.GrossKg, c.Large, c.Cylinders = 20, 40, false, 1+r.IntN(4)
		}
		if r.IntN(6) == 0 {
			c.Closures = []civil.Date{routetest.Monday.Add(r.IntN(2))}
		}
	}
	return routetest.List(depot, customers, emptyAfter)
}

func TestAgainstBruteForce(t *testing.T) {
	budget, seen := miptest.Ample(t), map[string]int{}
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		h := newHorizon(smallList(r), Params{HorizonDays: 1, Trips: 1 + r.IntN(2), DepotInBox: seed%4 == 0})
		s := search{layout: h.firstLayout(list.Try{LowerBound: r.IntN(4)}), budget: budget, began: time.Now()}
		least, want := bruteForce(newLayout(s.problem), 0), plan.StatusOptimal
		if math.IsInf(least, 1) {
			want = plan.StatusInfeasible
		}
		err := s.run(t.Context())
		if err != nil || s.Status != want || want == plan.StatusOptimal && (math.Abs(s.Objective-least) > 2e-4 || *s.Gap() > 1e-4) {
			t.Errorf("seed %d: got %+v, %v; want %s at %g", seed, s.Solution, err, want, least)
		}
		seen[want]++
	}
	if seen[plan.StatusOptimal] < 10 || seen[plan.StatusInfeasible] < 3 {
		t.Errorf("the cases should be both feasible and not: %v", seen)
	}
}

func TestWholeModelFindsTheOptimumFromAPoorStart(t *testing.T) {
	budget, bounded := miptest.Ample(t), 0
	for seed := range uint64(12) {
		h := newHorizon(smallList(rand.New(rand.NewPCG(seed, 1))), Params{HorizonDays: 1, Trips: 2, DepotInBox: seed%4 == 0})
		trips, _ := h.trips(0)
		s := search{layout: pack(h.problem(trips, list.Try{}), false), budget: budget, began: time.Now()}
		m := s.model(indexes(len(trips)))
		if err := m.Check(m.start); err != nil {
			t.Fatalf("seed %d: the warm start is refused: %v", seed, err)
		}
		least := bruteForce(newLayout(s.problem), 0)
		if err := s.proveBound(t.Context(), []int{4}); err != nil || s.Bound > least+2e-4 {
			t.Errorf("seed %d: the relaxation proved %g, %v; the optimum is %g", seed, s.Bound, err, least)
		}
		if s.Bound > 0 {
			bounded++
		}
		s.Bound = -mip.Inf
		if err := s.solveWhole(t.Context()); err != nil || math.Abs(s.Bound-least) > 2e-4 || s.objective() > least+2e-4 {
			t.Errorf("seed %d: proved %g, %v; want %g", seed, s.Bound, err, least)
		}
	}
	if bounded < 6 {
		t.Errorf("the relaxation gave only %d bounds", bounded)
	}
}

func TestDeckLineIsTheBestUnderTheTable(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		deck := make([]int, 1+r.IntN(9))
		for l := range deck {
			deck[l] = r.IntN(40)
		}
		slices.SortFunc(deck, func(a, b int) int { return b - a })
		given := func(a, b float64) (total float64) {
			for l, room := range deck {
				spare := float64(room) - a*float64(l) - b
				if total += spare; spare < -1e-9 {
					return math.Inf(1)
				}
			}
			return total
		}
		least := given(0, float64(deck[0]))
		for l := range deck {
			for k := range l {
				a := float64(deck[l]-deck[k]) / float64(l-k)
				least = min(least, given(a, float64(deck[k])-a*float64(k)))
			}
		}
		if got := given(fitDeck(deck)); math.Abs(got-least) > 1e-6 {
			t.Fatalf("deck %v: gives away %g, want %g", deck, got, least)
		}
	}
}
