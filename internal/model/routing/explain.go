package routing

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	tooLarge      notice.Kind = "too_large"
	noRoad        notice.Kind = "no_road"
	fleetFull     notice.Kind = "fleet_full"
	outsideWindow notice.Kind = "outside_window"
	beyondShift   notice.Kind = "beyond_shift"
	noTimeLeft    notice.Kind = "limit_leaves_no_time"
	truckUnable   notice.Kind = "limit_truck_unable"
	limitAndWhy   notice.Kind = "limit_and_why"
)

// Explain returns the true cause for leaving a visit out. That is
// plan.CauseFleetFull exactly when some truck could serve it on a trip of its
// own. It does not know the risk, and leaves that zero.
func (in *Input) Explain(visit int) plan.Unplanned {
	v := in.Visits[visit]
	u, closed := Unavailable(&in.Depot, v.Customer, in.Date)
	if !closed {
		u.Because(in.obstacle(visit))
	}
	u.Urgent = v.Pick.Urgent
	return u
}

// obstacle lifts the limits on a visit one after another, those of the one day
// first, and names the one without which a truck could serve it.
func (in *Input) obstacle(visit int) (plan.Cause, notice.Notice) {
	c := in.Visits[visit].Customer
	carriers := slices.DeleteFunc(in.Trucks(), func(t retailer.Truck) bool { return !t.Holds(in.Load([]int{visit})) })
	lone := *c
	alone := &Input{Depot: in.Depot, Date: in.Date, Visits: []Visit{{Customer: &lone}}, Roads: in.Roads.Select([]int{0, visit + 1})}
	served := func() bool {
		return slices.ContainsFunc(carriers, func(t retailer.Truck) bool { return alone.Fits(&t, Tour{{0}}) })
	}
	switch {
	case len(carriers) == 0:
		return plan.CauseTooLarge, tooLarge.With(notice.Fields{"cylinders": notice.Int(c.Cylinders), "kg": notice.Decimal(c.LoadKg(), 0)})
	case max(in.Drive(Yard, visit), in.Drive(visit, Yard)) >= geo.Unreachable:
		return plan.CauseUnreachable, noRoad.With(nil)
	case served():
		return plan.CauseFleetFull, in.whyFull(c)
	}
	if lone.PartClosures = nil; served() {
		return plan.CauseClosed, noTimeLeft.With(nil).Quoting("limit", closedForPart(c, in.Date))
	}
	for _, whole := range in.Depot.Trucks {
		if k := slices.IndexFunc(carriers, func(t retailer.Truck) bool { return t.ID == whole.ID }); k >= 0 {
			carriers[k] = whole
		}
	}
	if served() {
		return plan.CauseTruckOff, whyTrucksOff(&in.Depot, c, in.Date)
	}
	if lone.Pins, lone.Trucks = nil, nil; served() {
		cause, limit := truckLimit(c, in.Date)
		return cause, truckUnable.With(nil).Quoting("limit", limit)
	}
	if lone.SetWindows(civil.Windows{civil.AllDay}); served() {
		return plan.CauseWindow, outsideWindow.With(notice.Fields{"window": c.Windows().String()})
	}
	return plan.CauseUnreachable, beyondShift.With(nil)
}

// whyTrucksOff says that hours off leave no time, with any limit that keeps the other trucks away.
func whyTrucksOff(depot *retailer.Depot, c *retailer.Customer, day civil.Date) notice.Notice {
	_, onTrucks := truckLimit(c, day)
	return withLimits(noTimeLeft.With(nil).Quoting("limit", trucksOff(depot, c, day)), onTrucks)
}

// whyFull says that the fleet had no room, with each limit that narrowed the customer's share of it.
func (in *Input) whyFull(c *retailer.Customer) notice.Notice {
	_, onTrucks := truckLimit(c, in.Date)
	return withLimits(fleetFull.With(nil), onTrucks, severalWindows(c), closedForPart(c, in.Date), trucksOff(&in.Depot, c, in.Date))
}

// withLimits puts those limits that there are before a reason.
func withLimits(why notice.Notice, limits ...notice.Notice) notice.Notice {
	for _, limit := range slices.Backward(limits) {
		if !limit.IsZero() {
			why = limitAndWhy.With(nil).Quoting("limit", limit).Quoting("why", why)
		}
	}
	return why
}
