package routing

import (
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Each function here words one limit on a visit, or gives the zero Notice where there is none.

const (
	limitPinned     notice.Kind = "limit_pinned"
	limitTrucks     notice.Kind = "limit_trucks"
	limitWindows    notice.Kind = "limit_windows"
	limitClosedPart notice.Kind = "limit_closed_part"
	limitTrucksOff  notice.Kind = "limit_trucks_off"
)

// truckLimit names the pin, or else the trucks that alone may come.
func truckLimit(c *retailer.Customer, day civil.Date) (plan.Cause, notice.Notice) {
	if pinned := c.PinnedTo(day); pinned != "" {
		return plan.CausePinned, limitPinned.With(notice.Fields{"truck": pinned})
	}
	if len(c.Trucks) > 0 {
		return plan.CauseTrucks, limitTrucks.With(notice.Fields{"trucks": strings.Join(c.Trucks, ", ")})
	}
	return "", notice.Notice{}
}

func severalWindows(c *retailer.Customer) notice.Notice {
	if len(c.WindowGaps) == 0 {
		return notice.Notice{}
	}
	return limitWindows.With(notice.Fields{"windows": c.Windows().String()})
}

func closedForPart(c *retailer.Customer, day civil.Date) notice.Notice {
	closed := retailer.ClosedHours(c.PartClosures, day)
	if len(closed) == 0 {
		return notice.Notice{}
	}
	return limitClosedPart.With(notice.Fields{"hours": civil.Union(closed...).String()})
}

// trucksOff names the hours off of the trucks that the customer admits.
func trucksOff(depot *retailer.Depot, c *retailer.Customer, day civil.Date) notice.Notice {
	const mostNamed = 4
	var off []string
	for _, t := range depot.Trucks {
		closed := t.ClosedWithin(day)
		if len(closed) > 0 && c.Admits(t.ID, day) && !slices.Contains(t.Closures, day) {
			off = append(off, t.ID+" "+closed.String())
		}
	}
	if len(off) == 0 {
		return notice.Notice{}
	}
	if len(off) > mostNamed {
		off = append(off[:mostNamed], "…")
	}
	return limitTrucksOff.With(notice.Fields{"off": strings.Join(off, ", ")})
}
