package check

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// remainder returns what a replan has still to come as a plan of its own, with rules under which Plan can
// replay it: a truck under way leaves when its last stop ends, and the road to its next one starts there.
func (c *replanChecker) remainder() (Rules, *plan.Plan) {
	rules := c.Rules
	rules.Due = nil
	rules.Customers, rules.Depot.Trucks = slices.Clone(rules.Customers), slices.Clone(rules.Depot.Trucks)
	rules.Roads = geo.Matrix{N: c.Roads.N, Seconds: slices.Clone(c.Roads.Seconds), Metres: slices.Clone(c.Roads.Metres)}
	rest := &plan.Plan{Date: c.plan.Date}
	number, leaves := map[string]int{}, map[string]civil.Clock{}
	for _, trip := range c.plan.Trips {
		if !hasPlannedStop(trip) {
			continue
		}
		if number[trip.Truck]++; number[trip.Truck] == 1 {
			if c.begun(trip) {
				trip = c.restOf(trip, &rules)
			} else if trip.Number > 1 {
				trip.WorkMin -= c.Depot.ReloadMin
			}
			leaves[trip.Truck] = trip.Depart
		}
		trip.Number = number[trip.Truck]
		rest.Trips = append(rest.Trips, trip)
	}
	for _, b := range c.plan.Breaks {
		if b.End > leaves[b.Truck] {
			b.Start = max(b.Start, leaves[b.Truck])
			rest.Breaks = append(rest.Breaks, b)
		}
	}
	for i := range rules.Depot.Trucks { // wholeDay has checked the break's length and window
		rules.Depot.Trucks[i].BreakMin, rules.Depot.Trucks[i].BreakWindow = 0, civil.AllDay
	}
	return rules, rest
}

// restOf returns the planned part of a begun trip, and changes the rules to match.
func (c *replanChecker) restOf(trip plan.Trip, rules *Rules) plan.Trip {
	next := slices.IndexFunc(trip.Stops, isPlanned)
	at := 0
	for _, stop := range trip.Stops[:next] {
		leg := at*c.Roads.N + c.place[stop.CustomerID]
		trip.Km -= float64(c.Roads.Metres[leg]) / 1000
		trip.DriveMin -= float64(c.Roads.Seconds[leg]) / 60
		at, trip.Depart = c.place[stop.CustomerID], stop.Departure
	}
	trip.Stops = slices.Clone(trip.Stops[next:])
	first := &trip.Stops[0]
	to := c.place[first.CustomerID]
	rules.Roads.Seconds[to], rules.Roads.Metres[to] = c.Roads.Seconds[at*c.Roads.N+to], c.Roads.Metres[at*c.Roads.N+to]
	if first.SharedParking { // with the stop before, or with one that was not made
		i := slices.IndexFunc(rules.Customers, func(customer retailer.Customer) bool { return customer.ID == first.CustomerID })
		rules.Customers[i].ServiceMin -= c.Depot.StopMin
		first.SharedParking = false
	}
	if i := slices.IndexFunc(rules.Depot.Trucks, func(t retailer.Truck) bool { return t.ID == trip.Truck }); i >= 0 {
		truck := &rules.Depot.Trucks[i]
		trip.Depart = c.backOnRoad(truck, trip.Depart, first.Arrival)
		truck.Shift.Start = min(truck.Shift.Start, trip.Depart)
	}

	// The load and the work that a begun trip states include its past, which is not checked.
	trip.LoadKg, trip.Large, trip.Small, trip.WorkMin = 0, 0, 0, trip.DriveMin
	for _, stop := range trip.Stops {
		customer := *c.customers[stop.CustomerID]
		if stop.BothBanks {
			customer = customer.WithBothBanks()
		}
		large, small := customer.Deck()
		trip.LoadKg, trip.Large, trip.Small = trip.LoadKg+customer.LoadKg(), trip.Large+large, trip.Small+small
		trip.WorkMin += (stop.Departure - stop.Arrival).Minutes()
	}
	return trip
}

// backOnRoad returns when a truck leaves a place that it was off the road at, before its next stop.
func (c *replanChecker) backOnRoad(truck *retailer.Truck, free, nextStop civil.Clock) civil.Clock {
	for _, closure := range truck.PartClosures {
		if hours := closure.Hours; closure.Date == c.plan.Date && hours.End <= nextStop {
			free = max(free, hours.End)
		}
	}
	return free
}

// sizesOf returns a stop's cylinders by their kilograms, as written.
func sizesOf(stop plan.Stop) map[string]int {
	if stop.Bank == "" {
		return map[string]int{fmt.Sprintf("%g", stop.CylinderKg): stop.Cylinders}
	}
	sizes := map[string]int{}
	for lot := range strings.SplitSeq(stop.Bank, "+") {
		size, number, _ := strings.Cut(lot, "x")
		count, _ := strconv.Atoi(number)
		sizes[size] += count
	}
	return sizes
}
