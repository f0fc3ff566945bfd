package pipeline

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
)

const (
	// mostAllPairsStops is the most stops of a day whose routes may use any pair of them.
	mostAllPairsStops = 200
	// districtStops is about the most stops that are routed together. Smaller districts cost kilometres.
	districtStops = 500
)

// routeDistrict is some of a day's trucks with the visits that the list gave them.
type routeDistrict struct {
	trucks []retailer.Truck
	visits []int // in the list's order
}

// large reports whether a day has many visits, which the list has put on real
// routes and the search is to better. Other methods need all pairs, and the day as a whole.
func (d *Day) large(visits []routing.Visit) bool {
	return len(visits) > mostAllPairsStops && d.Policy.Steps.List == policy.ListPriced && d.Policy.Steps.Route == policy.RouteSearch
}

// PlacesByTruck returns the places that the list gave each truck on a large day,
// or nil on another. Place i+1 is Picked[i]. Such a day's routes need only the
// legs among a truck's own places, and between near neighbours.
func (d *Day) PlacesByTruck(picks []plan.Pick) (groups [][]int) {
	visits := d.visits(picks)
	if !d.large(visits) {
		return nil
	}
	for v, visit := range visits { // a truck's picks stand together
		if v == 0 || visit.Pick.Truck != visits[v-1].Pick.Truck {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], v+1)
	}
	return groups
}

// routeDistricts groups the trucks of a large day by the direction in which the
// list sends them. It returns nil if the day is routed as a whole.
func (d *Day) routeDistricts(visits []routing.Visit) []routeDistrict {
	if !d.large(visits) {
		return nil
	}
	visitsOf, bearingOf := map[string][]int{}, map[string]float64{}
	for v, visit := range visits {
		visitsOf[visit.Pick.Truck] = append(visitsOf[visit.Pick.Truck], v)
	}
	var busy, idle []retailer.Truck
	for _, truck := range d.Depot.TrucksOn(d.Date) {
		var east, north float64
		for _, v := range visitsOf[truck.ID] {
			e, n := geo.Project(d.Depot.At, visits[v].Customer.At)
			east, north = east+e, north+n
		}
		if bearingOf[truck.ID] = geo.Turns(east, north); len(visitsOf[truck.ID]) > 0 {
			busy = append(busy, truck)
		} else {
			idle = append(idle, truck)
		}
	}
	slices.SortStableFunc(busy, func(a, b retailer.Truck) int { return cmp.Compare(bearingOf[a.ID], bearingOf[b.ID]) })
	districts := make([]routeDistrict, min(int(math.Ceil(float64(len(visits))/districtStops)), len(busy)))
	if len(districts) <= 1 {
		return nil
	}
	for n, truck := range busy {
		district := &districts[n*len(districts)/len(busy)]
		district.trucks, district.visits = append(district.trucks, truck), append(district.visits, visitsOf[truck.ID]...)
	}
	for n, truck := range idle {
		district := &districts[n%len(districts)]
		district.trucks = append(district.trucks, truck)
	}
	return districts
}

// places returns the depot's place and then those of the district's visits.
func (r routeDistrict) places() []int {
	places := []int{0}
	for _, v := range r.visits {
		places = append(places, v+1)
	}
	return places
}

// routeSearch is the route search, with its MIP or without.
type routeSearch func(context.Context, *routing.Input, search.Params, plan.Budget) (routing.Result, error)

// searchRoutes routes the day's picks with a search: a small day as a whole, and a large one's districts side by side.
func (d *Day) searchRoutes(ctx context.Context, picks []plan.Pick, roads Roads, budget plan.Budget, solve routeSearch) (routing.Result, error) {
	whole := &routing.Input{Depot: d.Depot, Date: d.Date, Visits: d.visits(picks), Roads: roads.Matrix}
	districts := d.routeDistricts(whole.Visits)
	if districts == nil {
		return solve(ctx, d.RouteInput(picks, roads), d.Policy.Search, budget)
	}
	began := time.Now()
	parts, err := formulate.SideBySide(budget, len(districts), func(k int, own plan.Budget) (routing.Result, error) {
		in := &routing.Input{Depot: d.Depot, Date: d.Date, Roads: roads.Matrix.Select(districts[k].places())}
		in.Depot.Trucks = districts[k].trucks
		for _, v := range districts[k].visits {
			in.Visits = append(in.Visits, whole.Visits[v])
		}
		return solve(ctx, in, d.Policy.Search, own)
	})
	if err != nil {
		return routing.Result{}, err
	}
	joined := joinRoutes(whole, parts)
	joined.Solves = joinSolves(parts, time.Since(began))
	return joined, nil
}

// joinRoutes puts the districts' routes together. A visit for which its own district had no room is offered to all the trucks.
func joinRoutes(whole *routing.Input, parts []routing.Result) routing.Result {
	var own routing.Result
	for _, part := range parts {
		own.Trips, own.Breaks = append(own.Trips, part.Trips...), append(own.Breaks, part.Breaks...)
	}
	before := whole.Tours(own.Trips)
	after := whole.Complete(before)
	completed := whole.Result(after)
	joined := routing.Result{Left: completed.Left}
	for k, truck := range whole.Trucks() {
		from := &completed
		if before[k].Equal(after[k]) {
			from = &own // which has the hours that its search chose
		}
		joined.Trips = append(joined.Trips, slices.DeleteFunc(slices.Clone(from.Trips), func(t plan.Trip) bool { return t.Truck != truck.ID })...)
		joined.Breaks = append(joined.Breaks, slices.DeleteFunc(slices.Clone(from.Breaks), func(b plan.Break) bool { return b.Truck != truck.ID })...)
	}
	if !slices.ContainsFunc(parts, func(part routing.Result) bool { return part.Failure == "" }) {
		joined.Failure = parts[0].Failure
	}
	return joined
}

// joinSolves returns one record for each problem that the districts solved. Their seconds add up to the time taken.
func joinSolves(parts []routing.Result, took time.Duration) (joined []plan.Solve) {
	var problems []string
	allSeconds := 0.0
	byProblem := map[string][]plan.Solve{}
	for _, part := range parts {
		for _, solve := range part.Solves {
			if byProblem[solve.Problem] == nil {
				problems = append(problems, solve.Problem)
			}
			byProblem[solve.Problem] = append(byProblem[solve.Problem], solve)
			allSeconds += solve.Seconds
		}
	}
	for _, problem := range problems {
		solve := plan.JoinSolves(byProblem[problem])
		solve.Seconds *= took.Seconds() / max(allSeconds, took.Seconds())
		joined = append(joined, solve)
	}
	return joined
}
