package sim

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// fate is what becomes of a planned stop, at the door and in the records.
type fate uint8

const (
	done       fate = iota // made, and recorded so
	missed                 // not made, and recorded so
	phantom                // not made, and recorded as made
	unrecorded             // made, and never recorded
)

func (w *World) fateOf(c *retailer.Customer, day civil.Date) fate {
	f := &w.Frictions
	switch chance := w.luck().of("fate", c.ID, day).Float64(); {
	case chance < f.Missed:
		return missed
	case chance < f.Missed+f.Phantom:
		return phantom
	case chance < f.Missed+f.Phantom+f.Unrecorded:
		return unrecorded
	}
	return done
}

// makeStop settles a stop that a truck has reached. One that the retailer really made cannot fail.
func (r *Run) makeStop(stop drivenStop, reallyMade bool, day *Day) {
	i := r.index[stop.customer.ID]
	c, site := stop.customer, &r.State.Sites[i]

	swap, outcome := retailer.Swap{Date: day.Date}, r.world.fateOf(c, day.Date)
	switch {
	case reallyMade:
		swap, outcome = c.SwapOn(day.Date), done
	case stop.refused:
		outcome = missed
	case stop.cylinders > c.Cylinders:
		swap.Cylinders = stop.cylinders
	}
	switch outcome {
	case missed:
		day.NotMade++
		site.Missed = append(site.Missed, day.Date)
	case phantom:
		day.NotMade++
		site.Swaps = append(site.Swaps, swap)
	case done, unrecorded:
		visit := r.replace(i, swap, day)
		visit.Truck, visit.Trip, visit.Arrival, visit.MissedWindow = stop.truck, stop.trip, stop.arrival.String(), stop.missedWindow
		r.Visits = append(r.Visits, visit)
		if outcome == done {
			site.Swaps = append(site.Swaps, r.world.weigh(c, swap, visit.ReturnedKg))
		}
	}
}

// makeUnrouted makes the recorded visits that fitted no route. Their service counts, and their driving cannot.
func (r *Run) makeUnrouted(unrouted []plan.Unplanned, day *Day) {
	for _, u := range unrouted {
		if i, ours := r.index[u.CustomerID]; ours {
			c := &r.world.Records.Customers[i]
			day.WorkMin += c.ServiceMin
			day.PaidMin += c.ServiceMin
			r.Visits = append(r.Visits, r.replace(i, c.SwapOn(day.Date), day))
		}
	}
}

// replace swaps the cylinders of customer i, and returns what the visit found.
func (r *Run) replace(i int, swap retailer.Swap, day *Day) Visit {
	c, gas := &r.world.Records.Customers[i], &r.State.Sites[i].Gas
	day.Visits++
	leftKg := gas.StockKg
	if leftKg < 0 && leftKg > -roundingKg {
		leftKg = 0
	}
	returnedKg := gas.replace(c, swap)
	return Visit{
		Date: day.Date, Depot: day.Depot, CustomerID: c.ID,
		CapacityKg: c.CapacityKg(), LeftKg: leftKg, Rate: ratio(leftKg, c.CapacityKg()),
		PutBackKg: c.PutKg(swap) - returnedKg, ReturnedKg: returnedKg,
		TwoBanks: c.ReserveCylinders > 0, BothBanks: c.SwappedBoth(swap),
	}
}
