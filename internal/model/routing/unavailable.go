package routing

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	visitHeld      notice.Kind = "visit_held"
	notSupplied    notice.Kind = "not_supplied"
	customerClosed notice.Kind = "customer_closed"
	noTruck        notice.Kind = "no_truck"
)

// Unavailable says why c cannot be visited on day, if the calendar forbids it.
func Unavailable(depot *retailer.Depot, c *retailer.Customer, day civil.Date) (plan.Unplanned, bool) {
	u := plan.Unplanned{CustomerID: c.ID}
	switch {
	case depot.CanVisit(c, day):
		return u, false
	case slices.Contains(c.Held, day):
		u.Because(plan.CauseHeld, visitHeld.With(nil))
	case !c.Active(day):
		u.Because(plan.CauseClosed, notSupplied.With(nil))
	case !c.Open(day):
		u.Because(plan.CauseClosed, customerClosed.With(nil))
	default:
		u.Because(plan.CauseNoTruck, noTruck.With(nil))
	}
	return u, true
}
