package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// asRecorded returns a stop as done, with the time and the cylinders of its record where that has them.
func (d *Day) asRecorded(c *retailer.Customer, stop plan.Stop) plan.Stop {
	swap := c.SwapOn(d.now.Date)
	stop.State, stop.DoneAt = plan.StateDone, swap.Time
	if swap.Cylinders > 0 && swap.Cylinders != stop.Cylinders {
		stop.Cylinders, stop.Bank, stop.BothBanks = swap.Cylinders, "", c.SwappedBoth(swap)
		if visited := c; len(c.Mixed) > 0 {
			if stop.BothBanks {
				visited = new(c.WithBothBanks())
			}
			if visited.Cylinders == swap.Cylinders {
				stop.Bank = visited.Mixed.String()
			}
		}
	}
	if swap.CylinderKg > 0 && swap.CylinderKg != stop.CylinderKg {
		stop.CylinderKg, stop.Bank = swap.CylinderKg, ""
	}
	return stop
}

// catchUpWithRecords follows a truck that is ahead of its plan. A record of a later trip begins that trip
// if the one before has nothing left; otherwise the stop was made on the present trip, from what it carries.
func (p *progress) catchUpWithRecords() {
	for t := p.begun; t < len(p.trips); t++ {
		later := &p.trips[t]
		switch {
		case len(later.past) == 0:
		case t == p.begun && (t == 0 || len(p.trips[t-1].ahead) == 0):
			p.begun++
		case p.begun > 0:
			current := &p.trips[p.begun-1]
			current.past, later.past = append(current.past, later.past...), nil
		default:
			p.begun++
			p.trips[0].past, later.past = later.past, nil
		}
	}
}

// addOtherVisits gives a truck the replacements that its driver has recorded and that the plan in force has
// on no truck, or on another. Their cylinders came from its load.
func (d *Day) addOtherVisits() {
	for i := range d.now.Customers {
		c := &d.now.Customers[i]
		truck := d.recordedBy(c)
		if truck == nil || d.slots[c.ID].Truck == truck.ID {
			continue
		}
		for _, other := range d.trucks {
			for t := range other.trips {
				other.trips[t].past = slices.DeleteFunc(other.trips[t].past, func(e event) bool { return e.CustomerID == c.ID && !e.notMade })
			}
		}
		stop := plan.Stop{CustomerID: c.ID, Cylinders: c.Cylinders, CylinderKg: c.CylinderKg, Reason: "Made without being on this truck's plan."}
		if len(c.Mixed) > 0 {
			stop.Bank = c.Mixed.String()
		}
		stop = d.asRecorded(c, stop)
		t := truck.begun - 1
		for stop.DoneAt > 0 && t > 0 && truck.trips[t].Depart > stop.DoneAt {
			t--
		}
		trip := &truck.trips[t]
		stop.Departure = min(d.At, trip.Return)
		if stop.DoneAt > 0 {
			stop.Departure = min(stop.Departure, max(stop.DoneAt, trip.Depart))
		}
		stop.Arrival = stop.Departure
		trip.insert(event{Stop: stop})
	}
}

// recordedBy returns the truck that a customer's replacement of the day names, if it does and that truck has been out.
func (d *Day) recordedBy(c *retailer.Customer) *progress {
	if !d.recorded(c) {
		return nil
	}
	var by *progress
	for _, truck := range d.trucks {
		named := slices.ContainsFunc(c.SheetLines, func(l retailer.SheetLine) bool { return l.Date == d.now.Date && l.TruckID == truck.ID })
		if named && truck.ID == d.slots[c.ID].Truck {
			return truck
		}
		if named && truck.begun > 0 {
			by = truck
		}
	}
	return by
}
