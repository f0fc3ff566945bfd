// Package routing is a day's visits and the tours that serve them: what a truck
// can carry, when it arrives, and why a visit fits nowhere. The list asks it
// what is possible, and every router takes and gives its types.
package routing

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Visit is a customer that the list chose for the day.
type Visit struct {
	// Customer has the cylinders and the service time of this visit.
	Customer *retailer.Customer
	Pick     plan.Pick // Truck and Trip may be empty: the list left them open
}

// NewVisit returns a pick's visit to its customer, with one bank or both.
func NewVisit(c *retailer.Customer, pick plan.Pick) Visit {
	pick.BothBanks = pick.BothBanks && c.CanSwapBoth()
	if pick.BothBanks {
		both := c.WithBothBanks()
		c = &both
	}
	return Visit{Customer: c, Pick: pick}
}

// Input is one depot's routing problem.
type Input struct {
	Depot  retailer.Depot
	Date   civil.Date
	Visits []Visit // in the list's order
	// Roads has the depot as place 0 and Visits[i] as place i+1.
	Roads geo.Matrix
}

// On returns the same visits as a problem of another day.
func (in *Input) On(day civil.Date) *Input {
	other := *in
	other.Date = day
	return &other
}

// UsualTruckSec returns the price, in seconds of work, of a truck's making some visits in place of their usual trucks.
func (in *Input) UsualTruckSec(truck *retailer.Truck, visits ...int) (seconds int) {
	for _, v := range visits {
		if in.Visits[v].Customer.Unusual(truck.ID) {
			seconds += civil.Seconds(in.Depot.UsualTruckPriceMin)
		}
	}
	return seconds
}

// Result is a day's routes. Every visit is in Trips or in Left.
type Result struct {
	Trips  []plan.Trip
	Breaks []plan.Break
	Left   []plan.Unplanned
	Solves []plan.Solve
	// Failure says why the solver gave nothing: it crashed, or found no
	// solution in time. Trips are then the method's heuristic answer.
	Failure string
}
