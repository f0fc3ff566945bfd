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
	// mostUndividedStops is the most stops of a day that are routed as one district.
	mostUndividedStops = 200
	// districtStops is about how many stops each district of a larger day has.
	districtStops = 120
)

// routeDistrict is some of a day's trucks with the visits that the list gave them.
type routeDistrict struct {
	trucks []retailer.Truck
	visits []int // in the list's order
}

// Districts returns the groups of places within which a large day's routes may drive, and
// the smaller groups of each truck's own visits, for when the first would cost too many
// legs. Place i+1 is Picked[i]. Both are nil if the day is routed as a whole.
func (d *Day) Districts(picks []plan.Pick) (byDistrict, byTruck [][]int) {
	visits := d.visits(picks)
	for _, district := range d.routeDistricts(visits) {
		places := district.places()[1:]
		byDistrict = append(byDistrict, places)
		for _, truck := range district.trucks {
			byTruck = append(byTruck, slices.DeleteFunc(slices.Clone(places), func(place int) bool { return visits[place-1].Pick.Truck != truck.ID }))
		}
	}
	return byDistrict, byTruck
}

// routeDistricts groups the trucks of a large day by the direction in which the
// list sends them. Only the priced list's trips are real routes, and so fit to divide by.
func (d *Day) routeDistricts(visits []routing.Visit) []routeDistrict {
	if steps := d.Policy.Steps; len(visits) <= mostUndividedStops || steps.List != policy.ListPriced || steps.Route != policy.RouteSearch {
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

// visits returns those of the picks for the delivery date.
func (d *Day) visits(picks []plan.Pick) (visits []routing.Visit) {
	for _, pick := range picks {
		if pick.Date == d.Date {
			visits = append(visits, d.visit(pick))
		}
	}
	return visits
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
		if slices.EqualFunc(before[k], after[k], slices.Equal) {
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
