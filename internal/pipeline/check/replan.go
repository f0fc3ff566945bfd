package check

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// replanChecker sets a replan against the plan that it was made from, and the records.
type replanChecker struct {
	checker
	before  *plan.Plan
	revised plan.Revised
}

// Replan returns every rule that a replan breaks. What is past must agree with the records and with
// the plan before; what is still to come must keep to the cylinders on board and to every rule of Plan.
func Replan(rules Rules, before, p *plan.Plan) []string {
	rules.Roads = rules.Roads.Full()
	c := replanChecker{checker: newChecker(rules, p), before: before}
	var replanned bool
	if c.revised, replanned = p.LastReplan(rules.Depot.ID); !c.require(replanned, "the plan does not say when it was replanned") {
		return c.broken
	}
	for _, trip := range p.Trips {
		if !c.states(trip) {
			return c.broken
		}
		c.onBoard(trip)
	}
	c.nobodyLost()
	for _, truck := range rules.Depot.Trucks {
		c.wholeDay(truck)
	}
	return append(c.broken, Plan(c.remainder())...)
}

func (c *replanChecker) recorded(customer *retailer.Customer) bool {
	date := c.plan.Date
	return slices.Contains(customer.Replaced, date) &&
		!slices.ContainsFunc(customer.Swaps, func(s retailer.Swap) bool { return s.Date == date && s.Assumed })
}

// states checks what a trip says of each stop, and reports whether all its customers are known.
func (c *replanChecker) states(trip plan.Trip) bool {
	at := c.revised.At
	for n, stop := range trip.Stops {
		id := stop.CustomerID
		customer := c.customers[id]
		if !c.require(customer != nil && c.place[id] > 0, "trip %d of truck %s stops at unknown customer %s", trip.Number, trip.Truck, id) {
			return false
		}
		c.require(!c.visited[id], "customer %s is visited twice", id)
		c.visited[id] = true
		c.require(c.recorded(customer) == (stop.State == plan.StateDone), "the stop at %s is %q, against its records", id, stop.State)
		switch stop.State {
		case plan.StateDone:
		case plan.StateAssumed:
			c.require(c.wasDue(trip.Truck, id), "the stop at %s is assumed, but was not due on truck %s before %s", id, trip.Truck, at)
		default:
			c.require(stop.State == plan.StatePlanned, "the stop at %s has the state %q", id, stop.State)
			c.require(stop.Arrival >= at, "the stop at %s is planned for %s, in the past", id, stop.Arrival)
		}
		afterPlanned := n > 0 && trip.Stops[n-1].State == plan.StatePlanned
		c.require(!afterPlanned || stop.State == plan.StatePlanned, "the stop at %s is past, but follows one that is planned", id)
	}
	return c.require(len(trip.Stops) > 0, "trip %d of truck %s has no stop", trip.Number, trip.Truck)
}

func (c *replanChecker) wasDue(truck, customerID string) bool {
	return slices.ContainsFunc(c.before.Trips, func(trip plan.Trip) bool {
		return trip.Truck == truck && slices.ContainsFunc(trip.Stops, func(s plan.Stop) bool { return s.CustomerID == customerID && s.Arrival < c.revised.At })
	})
}

func (c *replanChecker) begun(trip plan.Trip) bool {
	return trip.Depart < c.revised.At || trip.Stops[0].State != plan.StatePlanned
}

// onBoard checks that a trip which was loaded before the replan plans no more of any size than is left of that load.
func (c *replanChecker) onBoard(trip plan.Trip) {
	loaded, fixed := c.loadedFor(trip)
	if !fixed {
		return
	}
	left := map[string]int{}
	for _, spare := range loaded.Spare {
		left[fmt.Sprintf("%g", spare.Kg)] += spare.Count
	}
	for _, stop := range loaded.Stops {
		for size, count := range sizesOf(stop) {
			left[size] += count
		}
	}
	for _, stop := range trip.Stops {
		for size, count := range sizesOf(stop) {
			left[size] -= count
			c.require(left[size] >= 0 || stop.State != plan.StatePlanned, "truck %s has no %s kg cylinder on board for customer %s", trip.Truck, size, stop.CustomerID)
		}
	}
}

// loadedFor returns the trip of the plan before whose load a trip carries, and whether it is bound to one.
func (c *replanChecker) loadedFor(trip plan.Trip) (loaded plan.Trip, fixed bool) {
	own := slices.DeleteFunc(slices.Clone(c.before.Trips), func(t plan.Trip) bool { return t.Truck != trip.Truck })
	if !c.begun(trip) {
		if stillLoaded := c.revised.KeptLoads && trip.Number == 1 && len(own) > 0 && !c.calledBack(trip.Truck); stillLoaded {
			return own[0], true
		}
		return loaded, false
	}
	// A trip that ran ahead of its plan has left earlier than that said.
	if i := slices.IndexFunc(own, func(t plan.Trip) bool { return t.Depart/60 >= trip.Depart/60 }); i >= 0 {
		loaded = own[i]
	}
	return loaded, true
}

func (c *replanChecker) calledBack(truck string) bool {
	return slices.ContainsFunc(c.revised.Returning, func(r plan.Returning) bool { return r.Truck == truck })
}

// nobodyLost checks that every stop of the plan before, and every due customer, is visited or named.
func (c *replanChecker) nobodyLost() {
	c.Due = slices.Clone(c.Due)
	for _, trip := range c.before.Trips {
		for _, stop := range trip.Stops {
			c.Due = append(c.Due, stop.CustomerID)
		}
	}
	c.leftOut()
}

// wholeDay checks what a truck's new work owes to its past: the count of its trips, the reloads, and the break.
func (c *replanChecker) wholeDay(truck retailer.Truck) {
	trips := slices.DeleteFunc(slices.Clone(c.plan.Trips), func(t plan.Trip) bool { return t.Truck != truck.ID })
	next := slices.IndexFunc(trips, hasPlannedStop)
	if next < 0 {
		return
	}
	c.require(len(trips) <= truck.MaxTrips || c.begun(trips[len(trips)-1]), "truck %s makes %d trips, over its limit of %d", truck.ID, len(trips), truck.MaxTrips)
	for i, trip := range trips {
		c.require(trip.Number == i+1, "trip %d of truck %s is numbered %d", i+1, truck.ID, trip.Number)
		c.require(i <= next || !c.begun(trip), "trip %d of truck %s has begun before the one before it has ended", i+1, truck.ID)
	}
	if next > 0 && !c.begun(trips[next]) {
		between := trips[next].Depart - trips[next-1].Return
		c.require(float64(between)+secondTolerance >= c.Depot.ReloadMin*60, "truck %s has no time to reload for trip %d", truck.ID, next+1)
	}
	window, length := truck.BreakWindow, civil.Clock(truck.BreakMin*60)
	firstPlanned := trips[next].Stops[slices.IndexFunc(trips[next].Stops, isPlanned)]
	i := slices.IndexFunc(c.plan.Breaks, func(b plan.Break) bool { return b.Truck == truck.ID })
	if i < 0 {
		// A truck that was held up past the last start of its break need not begin it to go home.
		closes := max(window.End, firstPlanned.Arrival+length)
		c.require(length == 0 || trips[0].Depart >= window.Start || trips[len(trips)-1].Return <= closes, "truck %s has no break", truck.ID)
		return
	}
	rest := c.plan.Breaks[i]
	if begun := rest.Start < c.revised.At; begun {
		return
	}
	atOnce := next > 0 || c.begun(trips[next]) || c.calledBack(truck.ID)
	inTime := rest.End <= window.End || atOnce && rest.End <= firstPlanned.Arrival
	c.require(rest.Start >= window.Start && inTime && rest.End-rest.Start >= length,
		"the break of truck %s, %s-%s, is not %g minutes inside %s", truck.ID, rest.Start, rest.End, truck.BreakMin, window)
}

func isPlanned(stop plan.Stop) bool { return stop.State == plan.StatePlanned }

func hasPlannedStop(trip plan.Trip) bool { return slices.ContainsFunc(trip.Stops, isPlanned) }
