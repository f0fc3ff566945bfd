package priced

import (
	"cmp"
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// partitionName is what a plan calls this MIP.
	partitionName = "set partitioning"
	// closeEnoughMin is the distance from the bound, in minutes of work, at which the MIP stops.
	closeEnoughMin = 0.1
)

// choice is the MIP's answer, or the search's if it has none.
type choice struct {
	routes  []vrp.Route
	record  plan.Solve
	failure string
}

// partition chooses among candidate routes, each one truck's trips on one day.
// With x(r) = 1 when route r is driven,
//
//	minimise  the sum of x(r) (cost of r - the prizes w(i) of its customers)
//	such that each truck drives at most one route a day,
//	          each customer is on at most one route,
//	          each required customer whom the search serves is on one,
//	          x(r) = 0 if a trip of r has fewer stops than the lower bound.
//
// A bound that rules out the search's answer may not be met by letting
// customers run dry: the due ones whom it serves are then required too.
func (m *model) partition(ctx context.Context, found vrp.Solution, pool []vrp.Route, lowerBound int, budget plan.Budget) (choice, error) {
	tooShort := shorterThan(lowerBound)
	binding := slices.ContainsFunc(found.Routes, tooShort)
	var program mip.Model
	ofVehicle, ofStop := make([]mip.Sum, len(m.problem.Vehicles)), make([]mip.Sum, len(m.offers))
	columns, start := make([]mip.Var, len(pool)), make([]float64, len(pool))
	for r, route := range pool {
		most := 1.0
		if tooShort(route) {
			most = 0
		}
		columns[r] = program.Integer(0, most, m.netCost(route))
		ofVehicle[route.Vehicle] = ofVehicle[route.Vehicle].Plus(1, columns[r])
		for _, i := range stopsOf(route) {
			ofStop[i] = ofStop[i].Plus(1, columns[r])
		}
	}
	for r, route := range found.Routes { // the pool starts with them
		start[r] = 1
		for _, i := range stopsOf(route) {
			if m.problem.Stops[i].Required || binding && m.offers[i].due {
				program.Equal(ofStop[i], 1)
				ofStop[i] = nil
			}
		}
	}
	for _, sum := range slices.Concat(ofVehicle, ofStop) {
		if len(sum) > 1 {
			program.AtMost(sum, 1)
		}
	}
	answer, err := program.Solve(ctx, mip.Options{Budget: budget, Start: start, AbsoluteGap: closeEnoughMin})
	if err != nil {
		return choice{}, err
	}
	c := choice{routes: found.Routes, record: answer.Record(plan.StageList, partitionName), failure: answer.Failure}
	if answer.Values != nil {
		c.routes = nil
		for r, route := range pool {
			if answer.Chosen(columns[r]) {
				c.routes = append(c.routes, route)
			}
		}
		slices.SortFunc(c.routes, func(a, b vrp.Route) int { return cmp.Compare(a.Vehicle, b.Vehicle) })
	}
	return c, nil
}

// netCost returns a route's cost less what its customers would cost if they waited.
func (m *model) netCost(route vrp.Route) float64 {
	cost := route.Cost
	for _, i := range stopsOf(route) {
		cost -= m.problem.Stops[i].Prize
	}
	return cost
}

func stopsOf(route vrp.Route) []int { return slices.Concat(route.Assignment().Trips...) }

// shorterThan returns a test for routes with a trip of fewer stops than the bound.
func shorterThan(lowerBound int) func(vrp.Route) bool {
	return func(route vrp.Route) bool {
		return slices.ContainsFunc(route.Trips, func(t vrp.Trip) bool { return len(t.Visits) < lowerBound })
	}
}

// longerTrips searches for candidates that meet the lower bound. It moves the
// bound into the objective: each stop earns a bonus and each trip pays that of
// lowerBound stops, with a larger bonus until no trip is short.
func (m *model) longerTrips(ctx context.Context, found vrp.Solution, lowerBound int, opts vrp.Options) ([]vrp.Route, error) {
	bonusesMin := []float64{2, 10, 100}
	opts.Iterations = max(opts.Iterations/len(bonusesMin), 1)
	opts.TimeLimit /= 3
	var routes []vrp.Route
	for _, bonusMin := range bonusesMin {
		bent := *m.problem
		bent.Stops, bent.Vehicles = slices.Clone(bent.Stops), slices.Clone(bent.Vehicles)
		for i := range bent.Stops {
			bent.Stops[i].Prize += bonusMin
		}
		for v := range bent.Vehicles {
			bent.Vehicles[v].TripCost += bonusMin * float64(lowerBound)
		}
		opts.WarmStart = found.Assignments()
		var err error
		if found, err = vrp.Solve(ctx, &bent, opts); err != nil {
			return nil, err
		}
		for _, candidate := range found.Pool {
			route, err := m.problem.Evaluate(candidate.Assignment())
			if err != nil {
				return nil, err
			}
			routes = append(routes, route)
		}
		if !slices.ContainsFunc(found.Routes, shorterThan(lowerBound)) {
			break
		}
	}
	return routes, nil
}
