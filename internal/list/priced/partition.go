package priced

import (
	"cmp"
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// partitionName is what a plan calls this MIP.
	partitionName = "set partitioning"
	// closeEnoughMin is the distance from the bound, in minutes of work, at which the MIP stops.
	closeEnoughMin = 0.1
)

// tangentShares are the distances from a level, in shares of its band, at which the MIP knows its cost exactly.
var tangentShares = [...]float64{0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.45, 0.7, 1}

// choice is the MIP's answer, or the search's if it has none.
type choice struct {
	routes  []vrp.Route
	record  plan.Solve
	failure string
	solved  bool // the routes keep the bounds
}

// choose runs the MIP. If no routes of the pool reach the delivery date's bound, that falls to what the search made.
func (m *model) choose(ctx context.Context, found vrp.Solution, pool []vrp.Route, lowerBound int, budget plan.Budget) (choice, error) {
	searched := m.stopsToday(found.Routes...)
	if searched >= m.dayBound {
		return m.partition(ctx, found, pool, lowerBound, m.dayBound, budget)
	}
	budget.Time /= 2
	c, err := m.partition(ctx, found, pool, lowerBound, m.dayBound, budget)
	if err != nil || c.solved {
		return c, err
	}
	return m.partition(ctx, found, pool, lowerBound, searched, budget)
}

// stopsToday counts the stops of routes that fall on the delivery date.
func (m *model) stopsToday(routes ...vrp.Route) int {
	stops := 0
	for _, route := range routes {
		if m.problem.Vehicles[route.Vehicle].Day == 0 {
			stops += len(stopsOf(route))
		}
	}
	return stops
}

// partition chooses among candidate routes, each one truck's trips on one day.
// With x(r) = 1 when route r is driven,
//
//	minimise  the sum of x(r) (cost of r - the prizes w(i) of its customers) + the sum of u(d)
//	such that each truck drives at most one route a day,
//	          each customer is on at most one route,
//	          each required customer whom the search serves is on one,
//	          the delivery date has at least dayBound stops,
//	          u(d) is above each tangent to the cost of day d's distance from its level,
//	          x(r) = 0 if a trip of r has fewer stops than the lower bound.
//
// A bound that rules out the search's answer may not be met by letting
// customers run dry: the due ones whom it serves are then required too.
func (m *model) partition(ctx context.Context, found vrp.Solution, pool []vrp.Route, lowerBound, dayBound int, budget plan.Budget) (choice, error) {
	tooShort := shorterThan(lowerBound)
	binding := slices.ContainsFunc(found.Routes, tooShort) || m.stopsToday(found.Routes...) < dayBound
	var program mip.Model
	ofVehicle, ofStop := make([]mip.Sum, len(m.problem.Vehicles)), make([]mip.Sum, len(m.offers))
	columns, start := make([]mip.Var, len(pool)), make([]float64, len(pool))
	var today mip.Sum
	for r, route := range pool {
		most := 1.0
		if tooShort(route) {
			most = 0
		}
		columns[r] = program.Integer(0, most, m.netCost(route))
		if stops := m.stopsToday(route); stops > 0 {
			today = today.Plus(float64(stops), columns[r])
		}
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
	if dayBound > 0 {
		program.AtLeast(today, float64(dayBound))
	}
	start = append(start, m.addLevelCosts(&program, pool, columns, found.Routes)...)
	answer, err := program.Solve(ctx, mip.Options{Budget: budget, Start: start, AbsoluteGap: closeEnoughMin})
	if err != nil {
		return choice{}, err
	}
	c := choice{routes: found.Routes, record: answer.Record(plan.StageList, partitionName), failure: answer.Failure}
	c.record.LowerBound, c.record.DayBound = &lowerBound, dayBound
	if answer.Values == nil {
		return c, nil
	}
	c.solved = true
	var chosen []vrp.Route
	for r, route := range pool {
		if answer.Chosen(columns[r]) {
			chosen = append(chosen, route)
		}
	}
	slices.SortFunc(chosen, func(a, b vrp.Route) int { return cmp.Compare(a.Vehicle, b.Vehicle) })
	// Tangents understate a level's cost, so the choice is priced again in full.
	c.record.Gain = plan.Gain(m.cost(found.Routes), m.cost(chosen))
	if binding || c.record.Gain > 0 {
		c.routes, c.record.Method = chosen, plan.MethodMIP
	} else {
		c.record.Method = plan.MethodHeuristic
	}
	return c, nil
}

// addLevelCosts adds u(d) for each day that has a level, and returns their
// values for the search's routes. One tangent touches there, so those are exact.
func (m *model) addLevelCosts(program *mip.Model, pool []vrp.Route, columns []mip.Var, searched []vrp.Route) (start []float64) {
	for _, level := range m.problem.Levels {
		searchedEffort := 0
		for _, route := range searched {
			searchedEffort += m.effortOn(level.Day, route)
		}
		var dayMin mip.Sum
		for r, route := range pool {
			if effort := m.effortOn(level.Day, route); effort > 0 {
				dayMin = dayMin.Plus(float64(effort)/60, columns[r])
			}
		}
		work, cost := program.Continuous(0, mip.Inf, 0), program.Continuous(0, mip.Inf, 1)
		program.Equal(dayMin.Plus(-1, work), 0)
		touching := []int{searchedEffort}
		for _, share := range tangentShares {
			off := int(share * float64(level.Band))
			touching = append(touching, level.Target-off, level.Target+off)
		}
		for _, effort := range touching {
			slope := level.Slope(effort)
			program.AtLeast(mip.Sum{}.Plus(1, cost).Plus(-60*slope, work), level.Cost(effort)-slope*float64(effort))
		}
		start = append(start, float64(searchedEffort)/60, level.Cost(searchedEffort))
	}
	return start
}

func (m *model) effortOn(day int, route vrp.Route) int {
	if m.problem.Vehicles[route.Vehicle].Day != day {
		return 0
	}
	return route.Effort
}

// cost returns the list's whole objective for a set of routes.
func (m *model) cost(routes []vrp.Route) float64 {
	cost := m.problem.LevelCost(routes)
	for _, s := range m.problem.Stops {
		cost += s.Prize
	}
	for _, route := range routes {
		cost += m.netCost(route)
	}
	return cost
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

// fullerDay searches briefly for candidates that meet the delivery date's
// bound, by making that day's distance from its level dearer. A level is no
// part of a route's own cost, so the routes can join the pool as they are.
func (m *model) fullerDay(ctx context.Context, found vrp.Solution, opts vrp.Options) ([]vrp.Route, error) {
	const (
		shortPrice = 4 // of each minute by which the day is below its bound
		briefer    = 5
	)
	bent := *m.problem
	bent.Levels = slices.Clone(bent.Levels)
	today := &bent.Levels[0]
	today.Band = max(int((1-boundShare)*float64(today.Target)), 1)
	today.Weight = shortPrice * formulate.PerSecond / float64(2*today.Band)
	opts.Iterations = max(opts.Iterations/briefer, 1)
	opts.TimeLimit /= briefer
	opts.WarmStart = found.Assignments()
	fuller, err := vrp.Solve(ctx, &bent, opts)
	return fuller.Pool, err
}
