// Package formulate states a depot's trucks and customers in the router's
// terms. The priced list and the route search both build on it.
package formulate

import (
	"math"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// weightsPerKg is the router's unit of weight, 10 g.
	weightsPerKg = 100
	// weightSlack keeps a weight that is whole in that unit from being rounded away.
	weightSlack = 1e-6
	// mostWorkers bounds the cores of one search, past which more earn nothing.
	mostWorkers = 4
)

// PerSecond is the cost of a second of work: costs are in minutes.
const PerSecond = 1.0 / 60

// LeastPriority is that of a required stop with nothing at stake.
const LeastPriority = 1e-3

// Never is the Days of a stop that no vehicle may serve: to the router, none would mean any.
var Never = []vrp.DayCost{{Day: -1}}

// NewProblem returns a depot's customers as a routing problem with no vehicles
// yet, in seconds and metres, with costs in minutes of work. Stop i is
// customers[i], optional and without a prize; roads has it as place i+1.
func NewProblem(depot *retailer.Depot, customers []*retailer.Customer, roads geo.Matrix, kmPriceMin float64) *vrp.Problem {
	p := &vrp.Problem{
		Travel:   rows(roads.N, roads.Seconds),
		Distance: rows(roads.N, roads.Metres),
		Costs:    vrp.Costs{PerWork: PerSecond, PerDistance: kmPriceMin / 1000},
	}
	for i, c := range customers {
		s := vrp.Stop{
			Place: i + 1, Service: civil.Seconds(c.ServiceMin),
			Open: int(c.Window.Start), Close: int(c.Window.End),
			Weight: int(math.Ceil(c.LoadKg()*weightsPerKg - weightSlack)),
		}
		if len(c.WindowGaps) > 0 {
			s.Windows = windows(c.Windows())
		}
		s.Setup = min(int(depot.StopMin*60), s.Service)
		s.Large, s.Small = c.Deck()
		p.Stops = append(p.Stops, s)
	}
	if depot.ShareParkingM > 0 {
		shareParking(p, customers, depot.ShareParkingM)
	}
	return p
}

func rows(n int, cells []int32) [][]int32 {
	matrix := make([][]int32, n)
	for a := range matrix {
		matrix[a] = make([]int32, n)
		for b, x := range cells[a*n : (a+1)*n] {
			if x >= geo.Unreachable {
				x = vrp.Unreachable
			}
			matrix[a][b] = x
		}
	}
	return matrix
}

// shareParking makes the router, which judges a walk by road distance, agree
// with the depot's rule, which judges it in a straight line. It moves the few
// distances on which the two differ across the limit; times stay as they are.
func shareParking(p *vrp.Problem, customers []*retailer.Customer, walkM float64) {
	p.WalkDistance = int(math.Ceil(walkM))
	limit := int32(p.WalkDistance)
	for a, from := range customers {
		for b, to := range customers {
			switch metres := &p.Distance[a+1][b+1]; {
			case *metres == vrp.Unreachable:
			case retailer.WithinWalk(from, to, walkM):
				*metres = min(*metres, limit)
			default:
				*metres = max(*metres, limit+1)
			}
		}
	}
}

// Vehicle returns one of the depot's trucks, with the hours that TrucksOn gave it, on one of a problem's days.
func Vehicle(depot *retailer.Depot, t *retailer.Truck, day int) vrp.Vehicle {
	v := vrp.Vehicle{
		Day: day, Start: int(t.Shift.Start), End: int(t.Shift.End), Away: windows(t.Off),
		Truck:   slices.IndexFunc(depot.Trucks, func(other retailer.Truck) bool { return other.ID == t.ID }),
		Payload: int(t.PayloadKg*weightsPerKg + weightSlack), Deck: t.Deck,
		MaxTrips: t.MaxTrips, Reload: civil.Seconds(depot.ReloadMin),
	}
	// A shift that does not reach past both ends of the window never owes the rest.
	if rest, w := civil.Seconds(t.BreakMin), t.BreakWindow; rest > 0 && t.Shift.Start < w.Start && t.Shift.End > w.End {
		v.Break = vrp.Break{Earliest: int(w.Start), Latest: max(int(w.End)-rest, int(w.Start)), Duration: rest}
	}
	return v
}

// Options returns the limits of a search that needs so many steps and may use
// a share of the budget. A budget of iterations gets one core and no clock, so
// that the answer is the same on any machine.
func Options(budget plan.Budget, steps int, share float64) vrp.Options {
	if budget.Iterations > 0 {
		return vrp.Options{Iterations: max(int(float64(budget.Iterations)*share), 1), Seed: budget.Seed}
	}
	return vrp.Options{
		Iterations: max(int(float64(steps)*share), 1), Seed: budget.Seed, Workers: min(budget.Threads, mostWorkers),
		TimeLimit: max(time.Duration(float64(budget.Time)*share), time.Millisecond),
	}
}

// Share returns a share of a budget, of at most so much time.
func Share(budget plan.Budget, share float64, most time.Duration) plan.Budget {
	budget.Time = min(time.Duration(float64(budget.Time)*share), most)
	if budget.Iterations > 0 {
		budget.Iterations = max(int(float64(budget.Iterations)*share), 1)
	}
	return budget
}
