package routing

import (
	"slices"
	"strings"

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
	truckAbsent    notice.Kind = "limit_truck_absent"
	pinBarred      notice.Kind = "limit_pin_barred"
)

// Unavailable says why c cannot be visited on day, if the calendar or a limit on its trucks forbids it.
func Unavailable(depot *retailer.Depot, c *retailer.Customer, day civil.Date) (plan.Unplanned, bool) {
	u := plan.Unplanned{CustomerID: c.ID}
	if depot.CanVisit(c, day) {
		return u, false
	}
	pinned, trucks := c.PinnedTo(day), depot.TrucksOn(day)
	whole := *c
	whole.PartClosures = nil
	switch {
	case slices.Contains(c.Held, day):
		u.Because(plan.CauseHeld, visitHeld.With(nil))
	case !c.Active(day):
		u.Because(plan.CauseClosed, notSupplied.With(nil))
	case !whole.Open(day):
		u.Because(plan.CauseClosed, customerClosed.With(nil))
	case len(trucks) == 0:
		u.Because(plan.CauseNoTruck, noTruck.With(nil))
	case pinned != "" && !c.Admits(pinned, day):
		u.Because(plan.CausePinned, pinBarred.With(notice.Fields{"truck": pinned, "trucks": strings.Join(c.Trucks, ", ")}))
	case !slices.ContainsFunc(trucks, func(t retailer.Truck) bool { return c.Admits(t.ID, day) }):
		cause, limit := truckLimit(c, day)
		u.Because(cause, truckAbsent.With(nil).Quoting("limit", limit))
	case depot.CanVisit(&whole, day) || trucksOff(depot, c, day).IsZero():
		u.Because(plan.CauseClosed, noTimeLeft.With(nil).Quoting("limit", closedForPart(c, day)))
	default:
		u.Because(plan.CauseTruckOff, whyTrucksOff(depot, c, day))
	}
	return u, true
}
