package exact

import (
	"math"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// everyTour calls do with each tour that takes some of the groups in any
// order, and some of each group's visits in any order.
func everyTour(tour, groups routing.Tour, do func(routing.Tour)) {
	do(tour)
	for k, group := range groups {
		others := slices.Delete(slices.Clone(groups), k, k+1)
		var extend func(trip []int)
		extend = func(trip []int) {
			for _, v := range group {
				if !slices.Contains(trip, v) {
					longer := append(slices.Clip(trip), v)
					everyTour(append(slices.Clip(tour), longer), others, do)
					extend(longer)
				}
			}
		}
		extend(nil)
	}
}

// smallDay returns one truck on a complete graph with no gap allowed, and a tour for it.
// From firstLimited on, the seeds have several windows and hours off as well.
func smallDay(seed uint64) (driver, routing.Tour) {
	const firstLimited = 24
	in := routetest.Hard(seed, 1, 7)
	if seed >= firstLimited {
		in = routetest.Limited(seed, 1, 7)
	}
	d := driversOf(in, Params{Neighbours: 7, WaitWeight: []float64{0.9, 1}[seed%2]})[0]
	return d, in.Complete(nil)[0]
}

func stops(tour routing.Tour) int { return len(slices.Concat(tour...)) }

func TestLeastTimeAgainstBruteForce(t *testing.T) {
	budget, improved := miptest.Ample(t), 0
	for seed := range uint64(44) {
		d, start := smallDay(seed)
		least, most := math.Inf(1), 0.0
		everyTour(nil, start.Clone(), func(tour routing.Tour) {
			if cost := d.Cost(tour); stops(tour) == stops(start) && cost < math.Inf(1) {
				if least = min(least, cost); cost > most {
					most, start = cost, tour // the worst start leaves the work to HiGHS
				}
			}
		})
		o, err := d.leastTime(t.Context(), start, mip.Inf, budget)
		if err != nil || o.Status != plan.StatusOptimal || math.Abs(d.Cost(o.tour)-least) > 1e-3 || math.Abs(o.Objective-least) > 1e-3 {
			t.Errorf("seed %d: got %s %q at %g, tour at %g, %v; want %g", seed, o.Status, o.Failure, o.Objective, d.Cost(o.tour), err, least)
		}
		if o.Improved {
			improved++
		}
	}
	if improved < 12 {
		t.Errorf("HiGHS improved only %d tours", improved)
	}
}

func TestMostVisitsAgainstBruteForce(t *testing.T) {
	budget, limited := miptest.Ample(t), 0
	for seed := range uint64(44) {
		d, full := smallDay(seed)
		// Each trip starts with one stop; all others are extra.
		start, groups := make(routing.Tour, len(full)), make(routing.Tour, len(full))
		extra := make([][]int, len(full))
		for k, trip := range full {
			start[k] = trip[:1]
		}
		for n, v := range d.in.Missing([]routing.Tour{start}) {
			extra[n%len(extra)] = append(extra[n%len(extra)], v)
		}
		for k := range groups {
			groups[k] = slices.Concat(start[k], extra[k])
		}
		worth := func(tour routing.Tour) (worth int) {
			for _, v := range slices.Concat(tour...) {
				switch urgent := d.in.Visits[v].Pick.Urgent; {
				case urgent && slices.Contains(slices.Concat(start...), v):
					worth += 10_000
				case urgent:
					worth += 100
				default:
					worth++
				}
			}
			return worth
		}
		best := 0
		everyTour(nil, groups, func(tour routing.Tour) {
			if d.in.Fits(d.truck, tour) {
				best = max(best, worth(tour))
			}
		})
		o, err := d.mostVisits(t.Context(), start, extra, budget)
		if err != nil || o.Status != plan.StatusOptimal || worth(o.tour) != best {
			t.Errorf("seed %d: got %s %q worth %d, %v; want %d", seed, o.Status, o.Failure, worth(o.tour), err, best)
		}
		if best < worth(groups) {
			limited++
		}
	}
	if limited < 10 {
		t.Errorf("only %d days had to leave somebody out", limited)
	}
}

func TestWarmStartSatisfiesTheModel(t *testing.T) {
	for seed := range uint64(300) {
		in := routetest.Hard(seed, 1, 14)
		d, f := driversOf(in, DefaultParams())[0], fleet{in: in, tours: in.Complete(nil)}
		f.drivers = []driver{d}
		g := newGraph(d, f.tours[0], f.offerMissing()[0], func(v int) bool { return in.Visits[v].Pick.Urgent })
		m := newModel(g, func(arc) float64 { return 0 }, 1)
		if err := m.Check(m.solution(f.tours[0])); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestStopsThatTakeNoTimeFormNoSubtour(t *testing.T) {
	in := routetest.Hard(1, 1, 4)
	customers := slices.Repeat([]routing.Visit{in.Visits[0]}, 4)
	c := *in.Visits[0].Customer
	c.ServiceMin, c.Cylinders, c.Window = 0, 1, routetest.Hours(0, 24)
	for v := range customers {
		customers[v].Customer, customers[v].Pick.Urgent = &c, false
	}
	in.Visits, in.Roads = customers, in.Roads.Select([]int{0, 1, 1, 1, 1})
	o, err := driversOf(in, DefaultParams())[0].mostVisits(t.Context(), routing.Tour{{0}}, [][]int{{1, 2, 3}}, miptest.Ample(t))
	if err != nil || stops(o.tour) != 4 {
		t.Errorf("got %+v, %v", o, err)
	}
}
