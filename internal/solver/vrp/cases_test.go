package vrp

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomProblem has every feature on: two days, unlike vehicles and depots,
// one-way times, missing roads, windows, releases, breaks, prizes and parking.
func randomProblem(seed uint64, stops, vehicles int) *Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := &Problem{WalkDistance: 150, Costs: Costs{PerDistance: 0.125, PerDriving: 0.5, PerWork: 0.25, Balance: float64(seed % 2)}}
	p.Travel, p.Distance = randomRoads(rng, stops+2)
	day := 150 + 50*stops/vehicles
	for i := range stops {
		s := Stop{
			Place: i + 2, Service: 10 + rng.IntN(10), Setup: rng.IntN(8),
			Weight: 1 + rng.IntN(9), Large: rng.IntN(3), Small: rng.IntN(3),
			Required: rng.IntN(2) == 0, Priority: float64(1 + rng.IntN(4)), Prize: float64(60 + rng.IntN(200)),
		}
		if rng.IntN(2) == 0 {
			s.Open = rng.IntN(day * 2 / 3)
			s.Close = s.Open + 40 + rng.IntN(day/2)
		}
		if rng.IntN(3) == 0 {
			s.Release = rng.IntN(day / 2)
		}
		if rng.IntN(2) == 0 {
			s.Days = []DayCost{{Day: i % 2, Cost: float64(rng.IntN(30))}, {Day: 1 - i%2, Cost: float64(rng.IntN(30))}}[:1+rng.IntN(2)]
		}
		p.Stops = append(p.Stops, s)
	}
	for i := range vehicles {
		v := Vehicle{
			Day: i % 2, Depot: rng.IntN(2), Start: rng.IntN(30), End: day + rng.IntN(60),
			Payload: 12 + rng.IntN(3*stops), Deck: []int{9, 7, 6, 4, 3, 1}, MaxTrips: rng.IntN(4), Reload: rng.IntN(20),
			FixedCost: float64(rng.IntN(40)), TripCost: float64(rng.IntN(10)),
		}
		if rng.IntN(4) > 0 {
			v.Break = Break{Earliest: day / 3, Latest: day/3 + rng.IntN(40), Duration: 25}
		}
		p.Vehicles = append(p.Vehicles, v)
	}
	if seed%4 > 0 {
		addPayAndLevels(rng, p, day)
	}
	if seed%5 >= 2 {
		addLimits(rng, p, day)
	}
	return p
}

// addLimits gives some stops windows, some of them by day, and trucks at a cost; and some vehicles absences.
func addLimits(rng *rand.Rand, p *Problem, day int) {
	windows := func(most, length int) (all []Window) {
		for now := 0; len(all) < most; now = all[len(all)-1].Close {
			now += 5 + rng.IntN(day/3)
			all = append(all, Window{now, now + 5 + rng.IntN(length)})
		}
		return all
	}
	for i := range p.Stops {
		s := &p.Stops[i]
		if rng.IntN(2) == 0 {
			s.Windows = windows(2+rng.IntN(2), day/3)
		}
		if len(s.Days) > 0 && rng.IntN(3) == 0 {
			s.Days[0].Windows = windows(1+rng.IntN(2), day/2)
		}
		if rng.IntN(3) == 0 {
			s.Trucks = []TruckCost{{i % 2, 0}, {1 - i%2, float64(rng.IntN(40))}}[:1+rng.IntN(2)]
		}
	}
	for i := range p.Vehicles {
		p.Vehicles[i].Truck = (i + 1) / 2 % 2
		if rng.IntN(2) == 0 {
			p.Vehicles[i].Away = windows(1+rng.IntN(2), day/5)
		}
	}
}

// addPayAndLevels prices most drivers' waiting, overtime and lateness, and levels the first day or both.
func addPayAndLevels(rng *rand.Rand, p *Problem, day int) {
	p.Delay = 0.3 * rng.Float64()
	for i := range p.Stops {
		p.Stops[i].Effort = rng.IntN(30)
		if rng.IntN(3) == 0 {
			p.Stops[i].Due = rng.IntN(day)
		}
	}
	for i := range p.Vehicles {
		if rng.IntN(5) > 0 {
			p.Vehicles[i].Pay = Pay{PerWait: p.Costs.PerWork, Regular: rng.IntN(day), PerOvertime: 0.125, PerLate: 0.5}
		}
	}
	for d := range 1 + rng.IntN(2) {
		p.Levels = append(p.Levels, Level{Day: d, Target: rng.IntN(10 * len(p.Stops)), Band: 20 + rng.IntN(40), Weight: 1.0 / 64})
	}
}

// randomRoads scatters places on a slope, so that no road is as fast both ways.
func randomRoads(rng *rand.Rand, places int) (travel, distance [][]int32) {
	x, y := make([]float64, places), make([]float64, places)
	for i := range x {
		x[i], y[i] = 50*rng.Float64(), 50*rng.Float64()
	}
	for a := range places {
		travel, distance = append(travel, make([]int32, places)), append(distance, make([]int32, places))
		for b := range places {
			d := math.Hypot(x[a]-x[b], y[a]-y[b])
			travel[a][b], distance[a][b] = int32(d+max(0, y[b]-y[a])/2), int32(10*d)
			if a != b && min(a, b) >= 2 && rng.IntN(20) == 0 {
				travel[a][b] = Unreachable
			}
		}
	}
	return travel, distance
}

func solve(t testing.TB, p *Problem, opts Options) Solution {
	t.Helper()
	solution, err := Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return solution
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-3 }
