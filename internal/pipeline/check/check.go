// Package check replays a plan against the retailer's rules. It works from the
// raw fields of the model and calls none of the helpers that the solvers use,
// so that one mistake cannot both make a bad plan and pass it.
package check

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// totalTolerance is how far a trip's stated kilometres, kilograms or minutes may be off by rounding.
const totalTolerance = 0.06

// Rules is what a depot's plan must keep to.
type Rules struct {
	Depot     retailer.Depot
	Customers []retailer.Customer
	// Due are the customers who must be visited or named as left out.
	Due []string
	// Roads has the depot as place 0 and the customer Places[i] as place i+1.
	Places []string
	Roads  geo.Matrix
}

type checker struct {
	Rules
	plan      *plan.Plan
	customers map[string]*retailer.Customer
	place     map[string]int
	visited   map[string]bool
	broken    []string
}

func newChecker(rules Rules, p *plan.Plan) checker {
	c := checker{Rules: rules, plan: p, customers: map[string]*retailer.Customer{}, place: map[string]int{}, visited: map[string]bool{}}
	for i := range rules.Customers {
		c.customers[rules.Customers[i].ID] = &rules.Customers[i]
	}
	for i, id := range rules.Places {
		c.place[id] = i + 1
	}
	return c
}

// Plan returns every rule that p breaks.
func Plan(rules Rules, p *plan.Plan) []string {
	c := newChecker(rules, p)
	byTruck := map[string][]plan.Trip{}
	for _, trip := range p.Trips {
		known := slices.ContainsFunc(rules.Depot.Trucks, func(t retailer.Truck) bool { return t.ID == trip.Truck })
		c.require(known, "truck %s is not of depot %s", trip.Truck, rules.Depot.ID)
		byTruck[trip.Truck] = append(byTruck[trip.Truck], trip)
	}
	for _, truck := range rules.Depot.Trucks {
		if trips := byTruck[truck.ID]; len(trips) > 0 {
			c.truck(truck, trips)
		}
	}
	c.leftOut()
	return c.broken
}

func (c *checker) require(holds bool, format string, args ...any) bool {
	if !holds {
		c.broken = append(c.broken, fmt.Sprintf(format, args...))
	}
	return holds
}

func (c *checker) truck(truck retailer.Truck, trips []plan.Trip) {
	date, calendar := c.plan.Date, c.Depot.Calendar
	works := calendar.Workdays.Has(date.Weekday()) && !slices.Contains(calendar.Holidays, date) && !slices.Contains(truck.Closures, date)
	c.require(works, "truck %s does not work on %s", truck.ID, date)
	c.require(len(trips) <= truck.MaxTrips, "truck %s makes %d trips, over its limit of %d", truck.ID, len(trips), truck.MaxTrips)
	known := true
	for i, trip := range trips {
		name := fmt.Sprintf("trip %d of truck %s", i+1, truck.ID)
		c.require(trip.Number == i+1, "%s is numbered %d", name, trip.Number)
		c.require(len(trip.Stops) > 0, "%s has no stop", name)
		c.limits(name, truck, trip)
		known = c.load(name, truck, trip) && known
	}
	if known {
		c.timetable(truck, trips)
	}
}

// load checks who is on a trip and what they weigh. It reports whether all are known.
func (c *checker) load(name string, truck retailer.Truck, trip plan.Trip) bool {
	var (
		kg           float64
		large, small int
	)
	for _, stop := range trip.Stops {
		customer := c.customers[stop.CustomerID]
		if !c.require(customer != nil && c.place[stop.CustomerID] > 0, "%s stops at unknown customer %s", name, stop.CustomerID) {
			return false
		}
		c.visit(customer, stop)
		for _, lot := range c.cylinders(customer, stop) {
			kg += lot.GrossKg * float64(lot.Count)
			if lot.Large {
				large += lot.Count
			} else {
				small += lot.Count
			}
		}
	}
	c.require(kg <= truck.PayloadKg+1e-6, "%s carries %g kg, over the payload of %g", name, kg, truck.PayloadKg)
	c.require(large < len(truck.Deck) && small <= truck.Deck[large], "%s has %d large and %d small cylinders, more than the deck holds", name, large, small)
	c.require(math.Abs(trip.LoadKg-kg) < totalTolerance && trip.Large == large && trip.Small == small, "%s states a load other than that of its stops", name)
	return true
}

func (c *checker) visit(customer *retailer.Customer, stop plan.Stop) {
	id, date := customer.ID, c.plan.Date
	c.require(!c.visited[id], "customer %s is visited twice", id)
	c.visited[id] = true
	c.require(!customer.ClosedDays.Has(date.Weekday()) && !slices.Contains(customer.Closures, date), "customer %s is closed", id)
	c.require(!slices.Contains(customer.Held, date), "customer %s is held", id)
	c.require(date >= customer.ActiveFrom && (customer.ActiveTo == 0 || date <= customer.ActiveTo), "customer %s is not supplied on %s", id, date)
	c.require(stop.Arrival >= customer.Window.Start && stop.Departure <= customer.Window.End,
		"work at customer %s runs %s-%s, outside the window %s", id, stop.Arrival, stop.Departure, customer.Window)
}

// cylinders checks what a stop gets against the customer's row, and returns it size by size.
func (c *checker) cylinders(customer *retailer.Customer, stop plan.Stop) []retailer.Lot {
	lots := slices.Clone(customer.Mixed)
	if len(lots) == 0 {
		lots = []retailer.Lot{{Kg: customer.CylinderKg, GrossKg: customer.GrossKg, Large: customer.Large, Count: customer.Cylinders}}
	}
	if stop.BothBanks {
		c.require(customer.ReserveCylinders == customer.Cylinders, "customer %s gets two banks, but has no standby bank like the one in use", customer.ID)
		for i := range lots {
			lots[i].Count *= 2
		}
	}
	count := 0
	var sizes []string
	for _, lot := range lots {
		count += lot.Count
		sizes = append(sizes, fmt.Sprintf("%gx%d", lot.Kg, lot.Count))
	}
	bank := ""
	if len(lots) > 1 {
		bank = strings.Join(sizes, "+")
	}
	right := stop.Cylinders == count && stop.CylinderKg == customer.CylinderKg && stop.Bank == bank
	c.require(right, "customer %s gets the wrong cylinders", customer.ID)
	return lots
}

func (c *checker) leftOut() {
	named := map[string]bool{}
	for _, left := range c.plan.Unplanned {
		c.require(!c.visited[left.CustomerID] && !named[left.CustomerID], "customer %s is named as left out, but is visited or named already", left.CustomerID)
		c.require(left.Reason != "", "customer %s is left out with no reason", left.CustomerID)
		named[left.CustomerID] = true
	}
	for _, id := range c.Due {
		c.require(c.visited[id] || named[id], "customer %s is due, but neither visited nor named as left out", id)
	}
}
