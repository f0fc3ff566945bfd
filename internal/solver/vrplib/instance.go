// Package vrplib reads routing benchmarks in the VRPLIB format, writes their
// solutions, and verifies solutions without using any of the router's code.
//
// It reads Solomon files, multi-trip files with release times, and files with an
// explicit full matrix. Distance equals travel time, the objective is distance
// alone, and a window bounds the start of service.
package vrplib

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// Instance is one benchmark. Node 0 is the depot, and node c is customer c of a
// solution. Times and distances are integers, Scale to one unit of the file.
type Instance struct {
	// Scale is 10 for coordinates, whose distances are cut to one decimal, and 1
	// for an explicit matrix.
	Scale    int
	Vehicles int
	Capacity int
	// Reloads says whether a vehicle may make several trips.
	Reloads bool
	Matrix  [][]int32
	Nodes   []Node
}

// Node is the depot or a customer. Service starts between Earliest and Latest.
type Node struct {
	Demand, Service, Earliest, Latest, Release int
}

// Problem states the instance for the router. Stop i is customer i+1.
func (in *Instance) Problem() *vrp.Problem {
	p := &vrp.Problem{Travel: in.Matrix, Costs: vrp.Costs{PerDistance: 1}}
	for i, n := range in.Nodes[1:] {
		p.Stops = append(p.Stops, vrp.Stop{
			Place: i + 1, Service: n.Service, Weight: n.Demand, Required: true,
			Open: n.Earliest, Close: min(n.Latest+n.Service, vrp.MaxTime), Release: n.Release,
		})
	}
	v := vrp.Vehicle{Start: in.Nodes[0].Earliest, End: in.Nodes[0].Latest, Payload: in.Capacity, MaxTrips: 1}
	if in.Reloads {
		v.MaxTrips = 0
	}
	for range in.Vehicles {
		p.Vehicles = append(p.Vehicles, v)
	}
	return p
}

// Verify replays a solution and returns its distance, or the first rule it breaks.
func (in *Instance) Verify(routes Routes) (int, error) {
	if len(routes) > in.Vehicles {
		return 0, fmt.Errorf("%d routes for %d vehicles", len(routes), in.Vehicles)
	}
	total, visits := 0, make([]int, len(in.Nodes))
	for r, route := range routes {
		for _, c := range route {
			if c < 0 || c >= len(in.Nodes) {
				return 0, fmt.Errorf("route %d: no customer %d", r+1, c)
			}
			visits[c]++
		}
		distance, err := in.verifyRoute(route)
		if err != nil {
			return 0, fmt.Errorf("route %d: %w", r+1, err)
		}
		total += distance
	}
	for c := 1; c < len(visits); c++ {
		if visits[c] != 1 {
			return 0, fmt.Errorf("customer %d is served %d times", c, visits[c])
		}
	}
	return total, nil
}

func (in *Instance) verifyRoute(route []int) (int, error) {
	trips := [][]int{nil}
	for _, c := range route {
		if c == 0 {
			trips = append(trips, nil)
		} else {
			trips[len(trips)-1] = append(trips[len(trips)-1], c)
		}
	}
	if len(trips) > 1 && !in.Reloads {
		return 0, fmt.Errorf("%d trips, but the instance allows no reload", len(trips))
	}
	distance, now := 0, in.Nodes[0].Earliest
	for _, trip := range trips {
		load, at := 0, 0
		for _, c := range trip {
			load += in.Nodes[c].Demand
			now = max(now, in.Nodes[c].Release)
		}
		if load > in.Capacity {
			return 0, fmt.Errorf("load %d is over the capacity of %d", load, in.Capacity)
		}
		for _, c := range append(trip, 0) {
			leg, n := int(in.Matrix[at][c]), in.Nodes[c]
			if now = max(now+leg, n.Earliest); now > n.Latest {
				return 0, fmt.Errorf("reaches %d at %d, after %d", c, now, n.Latest)
			}
			distance, now, at = distance+leg, now+n.Service, c
		}
	}
	return distance, nil
}
