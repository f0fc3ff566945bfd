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

func (in *Input) obstacle(visit int) (plan.Cause, notice.Notice) {
	c := in.Visits[visit].Customer
	carriers := slices.DeleteFunc(in.Trucks(), func(t retailer.Truck) bool { return !t.Holds(in.Load([]int{visit})) })
	served := func(in *Input) bool {
		return slices.ContainsFunc(carriers, func(t retailer.Truck) bool { return in.Fits(&t, Tour{{0}}) })
	}
	lone := *c
	alone := &Input{Depot: in.Depot, Visits: []Visit{{Customer: &lone}}, Roads: in.Roads.Select([]int{0, visit + 1})}
	switch {
	case len(carriers) == 0:
		return plan.CauseTooLarge, tooLarge.With(notice.Fields{"cylinders": notice.Int(c.Cylinders), "kg": notice.Decimal(c.LoadKg(), 0)})
	case max(in.Drive(Yard, visit), in.Drive(visit, Yard)) >= geo.Unreachable:
		return plan.CauseUnreachable, noRoad.With(nil)
	case served(alone):
		return plan.CauseFleetFull, fleetFull.With(nil)
	}
	if lone.Window = civil.AllDay; served(alone) {
		return plan.CauseWindow, outsideWindow.With(notice.Fields{"window": c.Window.String()})
	}
	return plan.CauseUnreachable, beyondShift.With(nil)
}
