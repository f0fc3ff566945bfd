package routing

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Explain returns the true cause for leaving a visit out. That is
// plan.CauseFleetFull exactly when some truck could serve it on a trip of its
// own. It does not know the risk, and leaves that zero.
func (in *Input) Explain(visit int) plan.Unplanned {
	v := in.Visits[visit]
	u, closed := Unavailable(&in.Depot, v.Customer, in.Date)
	if !closed {
		u.Cause, u.Reason = in.obstacle(visit)
	}
	u.Urgent = v.Pick.Urgent
	return u
}

func (in *Input) obstacle(visit int) (plan.Cause, string) {
	c := in.Visits[visit].Customer
	carriers := slices.DeleteFunc(in.Trucks(), func(t retailer.Truck) bool { return !t.Holds(in.Load([]int{visit})) })
	served := func(in *Input) bool {
		return slices.ContainsFunc(carriers, func(t retailer.Truck) bool { return in.Fits(&t, Tour{{0}}) })
	}
	lone := *c
	alone := &Input{Depot: in.Depot, Visits: []Visit{{Customer: &lone}}, Roads: in.Roads.Select([]int{0, visit + 1})}
	switch {
	case len(carriers) == 0:
		return plan.CauseTooLarge, fmt.Sprintf("Its %d cylinders (%.0f kg) fit on no truck that works on this day.", c.Cylinders, c.LoadKg())
	case max(in.Drive(Yard, visit), in.Drive(visit, Yard)) >= geo.Unreachable:
		return plan.CauseUnreachable, "No road leads there from the depot and back."
	case served(alone):
		return plan.CauseFleetFull, ReasonFleetFull
	}
	if lone.Window = civil.AllDay; served(alone) {
		return plan.CauseWindow, fmt.Sprintf("No truck can do the work inside its window, %s.", c.Window)
	}
	return plan.CauseUnreachable, "The drive there and back and the work take longer than any shift."
}
