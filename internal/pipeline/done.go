package pipeline

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// PublishedStop is a stop of a plan in force.
type PublishedStop struct {
	Date       civil.Date
	Truck      string
	CustomerID string
	Cylinders  int
	CylinderKg float64
	// TruckLeft is when the truck's day was to start, and Departure when the stop was to end.
	TruckLeft, Departure civil.Clock
}

// leastMissedChance is the least chance that an assumed stop was not made. A
// retailer that records only the stops made shows no missed ones.
const leastMissedChance = 0.02

// usualMissedChance returns the chance that a stop is missed when nothing is known of its day.
func usualMissedChance(snap *retailer.Snapshot) float64 {
	return max(snap.Depot.MissedShare, leastMissedChance)
}

// assume adds a stop as a replacement that may have been missed, if it is open to doubt.
func assume(snap *retailer.Snapshot, stop PublishedStop, missedChance float64) (plan.Assumed, bool) {
	c := customerOf(snap, stop.CustomerID)
	if c == nil || !undecided(snap, c, stop) {
		return plan.Assumed{}, false
	}
	c.Replace(retailer.Swap{Date: stop.Date, Cylinders: stop.Cylinders, CylinderKg: stop.CylinderKg, Assumed: true, MissedChance: missedChance})
	return plan.Assumed{CustomerID: c.ID, Date: stop.Date, Truck: stop.Truck, MissedChance: missedChance}, true
}

// undecided reports whether a stop could be made, and neither a record of its
// own nor a later replacement has settled the customer's stock.
func undecided(snap *retailer.Snapshot, c *retailer.Customer, stop PublishedStop) bool {
	closedThen := func(closures []retailer.PartClosure) bool {
		return slices.ContainsFunc(retailer.ClosedHours(closures, stop.Date), func(closed civil.Window) bool {
			return closed.Start < stop.Departure && stop.Departure <= closed.End
		})
	}
	offRoad := slices.ContainsFunc(snap.Depot.Trucks, func(t retailer.Truck) bool {
		return t.ID == stop.Truck && (slices.Contains(t.Closures, stop.Date) || closedThen(t.PartClosures))
	})
	possible := !offRoad && c.Open(stop.Date) && !closedThen(c.PartClosures) && snap.Depot.Calendar.Working(stop.Date)
	settled := marked(c, stop.Date) || c.LastRecorded(snap.AsOf) > stop.Date
	return possible && !settled
}

// marked reports whether a record says of a visit on day that it was made, or that it was not.
func marked(c *retailer.Customer, day civil.Date) bool {
	return c.LastRecorded(day) == day || slices.Contains(c.Missed, day)
}

// fillInSent gives a recorded replacement the cylinders that its plan sent, as far as its row is silent.
func fillInSent(c *retailer.Customer, stop PublishedStop) {
	if c.LastRecorded(stop.Date) != stop.Date {
		return
	}
	s := c.SwapOn(stop.Date)
	s.Cylinders, s.CylinderKg = cmp.Or(s.Cylinders, stop.Cylinders), cmp.Or(s.CylinderKg, stop.CylinderKg)
	c.Replace(s)
}

// lateDays is how long after its plan a stop may be made, or recorded.
const lateDays = 4

// fillInLate does the same for a replacement that is recorded a few days after a
// stop with no record. It may be another visit, so it is only ever given less gas.
func fillInLate(c *retailer.Customer, stop PublishedStop) {
	day := c.LastRecorded(stop.Date + lateDays)
	if day <= stop.Date || c.LastRecorded(day-1) >= stop.Date {
		return
	}
	sentKg := float64(stop.Cylinders) * stop.CylinderKg
	if s := c.SwapOn(day); s.Cylinders == 0 && s.CylinderKg == 0 && sentKg < c.PutKg(s) {
		stop.Date = day
		fillInSent(c, stop)
	}
}

// customerOf returns the snapshot's customer with an ID, or nil.
func customerOf(snap *retailer.Snapshot, id string) *retailer.Customer {
	if i, found := findCustomer(snap.Customers, id); found {
		return &snap.Customers[i]
	}
	return nil
}
