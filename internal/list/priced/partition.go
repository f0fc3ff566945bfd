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

// tangentShares are the distances from a level, in shares of its band, at which the MIP knows its cost exactly.
var tangentShares = [...]float64{0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.45, 0.7, 1}

// choice is the MIP's answer, or the search's if it has none.
type choice struct {
	routes  []vrp.Route
	record  plan.Solve
	failure string
	solved  bool // the routes keep the bounds
	// cutShort says that the clock ended the search.
	cutShort bool
}

// choose runs the MIP. If no routes of the pool reach the delivery date's bound, that falls to what the search made.
func (d *district) choose(ctx context.Context, found vrp.Solution, pool []vrp.Route, lowerBound int, budget plan.Budget) (choice, error) {
	searched := d.stopsToday(found.Routes...)
	if searched >= d.leastStops {
		return d.partition(ctx, found, pool, lowerBound, d.leastStops, budget)
	}
	budget.Time /= 2
	c, err := d.partition(ctx, found, pool, lowerBound, d.leastStops, budget)
	if err != nil || c.solved {
		return c, err
	}
	return d.partition(ctx, found, pool, lowerBound, searched, budget)
}

// stopsToday counts the stops of routes that fall on the delivery date.
func (d *district) stopsToday(routes ...vrp.Route) int {
	stops := 0
	for _, route := range routes {
		if d.problem.Vehicles[route.Vehicle].Day == 0 {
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
func (d *district) partition(ctx context.Context, found vrp.Solution, pool []vrp.Route, lowerBound, dayBound int, budget plan.Budget) (choice, error) {
	tooShort := shorterThan(lowerBound)
	binding := slices.ContainsFunc(found.Routes, tooShort) || d.stopsToday(found.Routes...) < dayBound
	var program mip.Model
	ofVehicle, ofStop := make([]mip.Sum, len(d.problem.Vehicles)), make([]mip.Sum, len(d.members))
	columns, start := make([]mip.Var, len(pool)), make([]float64, len(pool))
	var today mip.Sum
	for r, route := range pool {
		most := 1.0
		if tooShort(route) {
			most = 0
		}
		columns[r] = program.Integer(0, most, d.netCost(route))
		if stops := d.stopsToday(route); stops > 0 {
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
			if d.problem.Stops[i].Required || binding && d.offers[d.members[i]].due {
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
	start = append(start, d.addLevelCosts(&program, pool, columns, found.Routes)...)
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
	c.record.Gain = plan.Gain(d.cost(found.Routes), d.cost(chosen))
	if binding || c.record.Gain > 0 {
		c.routes, c.record.Method = chosen, plan.MethodMIP
	} else {
		c.record.Method = plan.MethodHeuristic
	}
	return c, nil
}

// addLevelCosts adds u(d) for each day that has a level, and returns their
// values for the search's routes. One tangent touches there, so those are exact.
func (d *district) addLevelCosts(program *mip.Model, pool []vrp.Route, columns []mip.Var, searched []vrp.Route) (start []float64) {
	for _, level := range d.problem.Levels {
		searchedEffort := 0
		for _, route := range searched {
			searchedEffort += d.effortOn(level.Day, route)
		}
		var dayMin mip.Sum
		for r, route := range pool {
			if effort := d.effortOn(level.Day, route); effort > 0 {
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

func (d *district) effortOn(day int, route vrp.Route) int {
	if d.problem.Vehicles[route.Vehicle].Day != day {
		return 0
	}
	return route.Effort
}

// cost returns the list's whole objective for a set of routes.
func (d *district) cost(routes []vrp.Route) float64 {
	cost := d.problem.LevelCost(routes)
	for _, s := range d.problem.Stops {
		cost += s.Prize
	}
	for _, route := range routes {
		cost += d.netCost(route)
	}
	return cost
}

// netCost returns a route's cost less what its customers would cost if they waited.
func (d *district) netCost(route vrp.Route) float64 {
	cost := route.Cost
	for _, i := range stopsOf(route) {
		cost -= d.problem.Stops[i].Prize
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
