package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline"
)

const (
	stopNotMade  notice.Kind = "replan_not_made"
	truckOffRoad notice.Kind = "replan_truck_off_road"
	noLongerFits notice.Kind = "replan_no_longer_fits"
	noRoomLeft   notice.Kind = "replan_no_room_left"
	windowPassed notice.Kind = "replan_window_passed"
	comesFirst   notice.Kind = "replan_comes_first"
	becameDue    notice.Kind = "replan_became_due"
	customerGone notice.Kind = "replan_customer_gone"
)

// leftOut names the wanted visits that fit nowhere, the stops that were not made,
// and every other due customer, with what the plan in force said of it if it said anything.
func (d *Day) leftOut(in *routing.Input, unfitted []int) []plan.Unplanned {
	said := map[string]plan.Unplanned{}
	for _, u := range d.before.Unplanned {
		said[u.CustomerID] = u
	}
	for _, v := range unfitted {
		said[d.wanted[v].Customer.ID] = d.explain(in, v)
	}
	var all []plan.Unplanned
	for i := range d.now.Customers {
		c := &d.now.Customers[i]
		left, named := said[c.ID]
		isWanted := slices.ContainsFunc(d.wanted, func(w wanted) bool { return w.Customer == c })
		switch {
		case d.recorded(c) && !d.now.Due(c.ID):
			continue
		case hasCustomer(d.notMade, c.ID) && !isWanted:
			left = plan.Unplanned{}
			left.Because(plan.CauseNotMade, stopNotMade.With(nil))
		case !named && d.now.Due(c.ID):
			left.Because(plan.CauseDeferred, becameDue.With(nil))
		case !named:
			continue
		}
		left.CustomerID = c.ID
		all = append(all, left) // one that has a stop after all is passed over when the plan is put together
	}
	return all
}

// explain says why a wanted visit is left out. One that had a stop, and could have been made, comes first on the next day.
func (d *Day) explain(in *routing.Input, v int) plan.Unplanned {
	w, left := d.wanted[v], d.obstacle(in, v)
	open := w.Customer.Open(d.now.Date)
	_, hadStop := d.slots[w.Customer.ID]
	full := left.Cause == plan.CauseFleetFull
	stillDropped, stillFull := w.left.Dropped && open, full && w.left.Cause == plan.CauseFleetFull
	if stillDropped || stillFull {
		return w.left
	}
	if full {
		left.Because(left.Cause, withinLimits(left.Why, d.whyNoRoom(w)))
	}
	if hadStop && open {
		left.Dropped = true
		left.Because(left.Cause, comesFirst.With(nil).Quoting("why", left.Why))
	}
	return left
}

// obstacle says why a visit fits nowhere. It also names a limit that rules the visit out only for the rest of the day.
func (d *Day) obstacle(in *routing.Input, v int) plan.Unplanned {
	allDay := in.Explain(v)
	rest := *in
	rest.Depot.Trucks = slices.Clone(in.Depot.Trucks)
	for k := range rest.Depot.Trucks {
		shift := &rest.Depot.Trucks[k].Shift
		shift.Start = min(max(shift.Start, d.At), shift.End)
	}
	limits := []plan.Cause{plan.CauseClosed, plan.CauseTruckOff, plan.CausePinned, plan.CauseTrucks, plan.CauseNoTruck}
	if fromNow := rest.Explain(v); allDay.Cause == plan.CauseFleetFull && slices.Contains(limits, fromNow.Cause) {
		return fromNow
	}
	return allDay
}

func (d *Day) whyNoRoom(w wanted) notice.Notice {
	windows := w.Customer.WindowsOn(d.now.Date)
	slot, hadStop := d.slots[w.Customer.ID]
	switch _, inTime := windows.Fit(d.At, 0); {
	case !inTime:
		return windowPassed.With(notice.Fields{"window": windows.String()})
	case !hadStop:
		return noRoomLeft.With(notice.Fields{"time": d.At.String()})
	case slices.ContainsFunc(d.trucks, func(t *progress) bool { return t.ID == slot.Truck && t.until < d.At }):
		return truckOffRoad.With(notice.Fields{"truck": slot.Truck})
	}
	return noLongerFits.With(nil)
}

// withinLimits returns a notice that the fleet is full with another reason, and the limits that it quotes.
func withinLimits(full, reason notice.Notice) notice.Notice {
	inner, quotesLimit := full.Parts["why"]
	if !quotesLimit {
		return reason
	}
	return full.Quoting("why", withinLimits(inner, reason))
}

// gone names the customers who had a stop, and whom the input no longer has.
func (d *Day) gone(p *plan.Plan) (all []plan.Unplanned) {
	for _, trip := range d.before.Trips {
		for _, stop := range trip.Stops {
			named := slices.ContainsFunc(p.Unplanned, func(u plan.Unplanned) bool { return u.CustomerID == stop.CustomerID })
			if d.customer(stop.CustomerID) == nil && !named {
				left := plan.Unplanned{CustomerID: stop.CustomerID}
				left.Because(plan.CauseClosed, customerGone.With(nil))
				all = append(all, left)
			}
		}
	}
	return all
}

// lessUrgent returns the day in which those who have only just become due are not.
// They are named all the same, but a replan that leaves them to the next plan raises no alarm for them.
func (d *Day) lessUrgent(left []plan.Unplanned) *pipeline.Day {
	day := *d.now
	day.Ratings = slices.Clone(day.Ratings)
	for _, u := range left {
		if candidate, _ := day.Candidate(u.CustomerID); u.Why.Kind == becameDue {
			candidate.Rating.Class = slices.Repeat([]stock.Class{stock.Moderate}, len(candidate.Rating.Class))
		}
	}
	return &day
}
