package vrp

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestWindowsAndAbsenceWorkedByHand(t *testing.T) {
	p := street(20, 30)
	p.Costs.PerWork = 1
	p.Stops[0].Windows = []Window{{0, 25}, {40, 60}, {300, 0}}
	p.Vehicles[0].Away, p.Vehicles[0].Pay = []Window{{100, 200}}, Pay{PerWait: 1}
	got, err := p.Evaluate(Assignment{Trips: [][]int{{0}, {1}}})
	if err != nil {
		t.Fatal(err)
	}
	// The first stop cannot end by 25. The second trip would be back at 140, so it waits
	// until 200. The driver leaves at 30, is back at 80, and is paid for waiting until 100.
	first, second := got.Trips[0], got.Trips[1]
	if first.Visits[0].Start != 40 || second.Depart != 200 || got.Leave != 30 || got.Wait != 20 {
		t.Errorf("got %+v", got)
	}
	p.Stops[0].Days = []DayCost{{Windows: []Window{{0, 25}}}}
	if _, err := p.Evaluate(Assignment{Trips: [][]int{{0}}}); !errors.Is(err, ErrInfeasible) {
		t.Errorf("the day's own window gave %v", err)
	}
}

func TestTrucksAreForbiddenOrPriced(t *testing.T) {
	for price, want := range map[float64]int{15: 1, 25: 2} { // a second route costs 20 more
		p := street(10, 20)
		p.Vehicles = []Vehicle{{End: 1000, Truck: 7}, {End: 1000, Truck: 8}}
		p.Stops[0].Trucks = []TruckCost{{7, 0}, {8, price}}
		p.Stops[1].Trucks = []TruckCost{{Truck: 8}}
		got := solve(t, p, Options{Iterations: 500})
		if len(got.Routes) != want || got.Routes[want-1].Vehicle != 1 || got.Cost != 40+min(price, 20) {
			t.Errorf("price %v: got %+v", price, got)
		}
	}
}

// Evaluate takes the first window and period that fit. Where the break is no longer
// than the time between two of them, no other choice can save a route that it refuses.
func TestFirstWindowsAndPeriodsAreAsGoodAsAny(t *testing.T) {
	var laterWindows, heldTrips, refused int
	for seed := range uint64(1500) {
		p, rng := randomProblem(5*seed+2, 6, 1), rand.New(rand.NewPCG(seed, 2))
		order, v := rng.Perm(6), &p.Vehicles[0]
		a := Assignment{Trips: [][]int{order[:1+seed%2], order[2:3]}}
		v.Break.Duration = min(v.Break.Duration, 5)
		if _, err := p.price(a); err != nil {
			continue
		}
		route, err := p.Evaluate(a)
		if fits := fitsSomeChoice(p, a); fits != (err == nil) {
			t.Fatalf("seed %d: some choice fits: %v, but Evaluate gave %v", seed, fits, err)
		}
		if err != nil {
			refused++
		}
		for _, trip := range route.Trips {
			for _, away := range v.Away {
				if trip.Depart < away.Close && trip.Return > away.Open {
					t.Fatalf("seed %d: trip %+v overlaps %v", seed, trip, away)
				}
				if trip.Depart == away.Close {
					heldTrips++
				}
			}
			for _, visit := range trip.Visits {
				k := slices.IndexFunc(p.Stops[visit.Stop].windowsOn(0), func(w interval) bool { return w.open <= visit.Start && visit.End <= w.close })
				if laterWindows += min(k, 1); k < 0 {
					t.Fatalf("seed %d: visit %+v is in none of its windows", seed, visit)
				}
			}
		}
	}
	if min(laterWindows, heldTrips, refused) < 10 {
		t.Errorf("the cases are too easy: %d later windows, %d held trips, %d refused", laterWindows, heldTrips, refused)
	}
}

// fitsSomeChoice schedules a route under every choice of windows and periods.
func fitsSomeChoice(p *Problem, a Assignment) bool {
	route, _ := p.price(a)
	var slots []*interval
	var options [][]interval
	times := make(timetable, len(a.Trips))
	for t, stops := range a.Trips {
		times[t].windows = make([]interval, len(stops))
		slots, options = append(slots, &times[t].period), append(options, p.Vehicles[0].periods())
		for i, stop := range stops {
			slots, options = append(slots, &times[t].windows[i]), append(options, p.Stops[stop].windowsOn(0))
		}
	}
	var fill func(k int) bool
	fill = func(k int) bool {
		if k == len(slots) {
			return p.schedule(&route, times) == nil
		}
		return slices.ContainsFunc(options[k], func(w interval) bool { *slots[k] = w; return fill(k + 1) })
	}
	return fill(0)
}
