package routing

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Reasons that every method gives in the same words.
const (
	ReasonForced    = "An override asks for a visit on this day."
	ReasonFleetFull = "The trucks' room and hours went to other visits."
)

// Unavailable says why c cannot be visited on day, if the calendar forbids it.
func Unavailable(depot *retailer.Depot, c *retailer.Customer, day civil.Date) (plan.Unplanned, bool) {
	u := plan.Unplanned{CustomerID: c.ID}
	switch {
	case depot.CanVisit(c, day):
		return u, false
	case slices.Contains(c.Held, day):
		u.Cause, u.Reason = plan.CauseHeld, "An override holds the visit."
	case !c.Active(day):
		u.Cause, u.Reason = plan.CauseClosed, "The customer is not supplied on this day."
	case !c.Open(day):
		u.Cause, u.Reason = plan.CauseClosed, "The customer is closed on this day."
	default:
		u.Cause, u.Reason = plan.CauseNoTruck, "No truck works on this day."
	}
	return u, true
}
