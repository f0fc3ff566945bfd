package check

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// limits checks a trip against its truck's hours off, and each of its stops against its customer's limits.
func (c *checker) limits(name string, truck retailer.Truck, trip plan.Trip) {
	for _, off := range slices.Concat(truck.Off, c.closedToday(truck.PartClosures)) {
		c.require(apart(trip.Depart, trip.Return, off), "%s runs %s-%s, while the truck is off %s", name, trip.Depart, trip.Return, off)
	}
	for _, stop := range trip.Stops {
		if customer := c.customers[stop.CustomerID]; customer != nil {
			c.stopLimits(customer, truck.ID, stop)
		}
	}
}

func (c *checker) stopLimits(customer *retailer.Customer, truckID string, stop plan.Stop) {
	c.require(len(customer.Trucks) == 0 || slices.Contains(customer.Trucks, truckID), "truck %s may not come to customer %s", truckID, customer.ID)
	for _, pin := range customer.Pins {
		c.require(pin.Date != c.plan.Date || pin.TruckID == truckID, "customer %s is pinned to truck %s, and visited by %s", customer.ID, pin.TruckID, truckID)
	}
	for _, closed := range slices.Concat(customer.WindowGaps, c.closedToday(customer.PartClosures)) {
		c.require(apart(stop.Arrival, stop.Departure, closed),
			"work at customer %s runs %s-%s, while it takes no visit %s", customer.ID, stop.Arrival, stop.Departure, closed)
	}
}

func (c *checker) closedToday(closures []retailer.PartClosure) (hours civil.Windows) {
	for _, closure := range closures {
		if closure.Date == c.plan.Date {
			hours = append(hours, closure.Hours)
		}
	}
	return hours
}

// apart reports whether work ends before some hours start, or starts after they end.
func apart(start, end civil.Clock, hours civil.Window) bool {
	return end <= hours.Start || start >= hours.End
}
