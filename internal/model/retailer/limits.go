package retailer

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// PartClosure is a part of one day in which a customer takes no visit, or a truck does no work.
type PartClosure struct {
	Date  civil.Date
	Hours civil.Window
}

// Pin is an override that gives a day's visit to one truck.
type Pin struct {
	Date    civil.Date
	TruckID string
}

// ClosedHours returns the hours of those closures that fall on day.
func ClosedHours(closures []PartClosure, day civil.Date) (hours []civil.Window) {
	for _, c := range closures {
		if c.Date == day {
			hours = append(hours, c.Hours)
		}
	}
	return hours
}

// SetWindows says when the customer takes a visit on an ordinary day.
func (c *Customer) SetWindows(windows civil.Windows) {
	c.Window, c.WindowGaps = windows.Span(), windows.Gaps()
}

// Windows returns when the customer takes a visit on an ordinary day.
func (c *Customer) Windows() civil.Windows { return civil.Windows{c.Window}.Without(c.WindowGaps...) }

// WindowsOn returns the customer's windows less its closures for a part of day.
// Whether it is open on that day at all is for Open to say.
func (c *Customer) WindowsOn(day civil.Date) civil.Windows {
	return c.Windows().Without(ClosedHours(c.PartClosures, day)...)
}

// HasOneWindow reports whether Window alone says when a visit may be made on day.
func (c *Customer) HasOneWindow(day civil.Date) bool {
	return len(c.WindowGaps) == 0 && !slices.ContainsFunc(c.PartClosures, func(p PartClosure) bool { return p.Date == day })
}

// PinnedTo returns the truck to which an override gives the visit on day, or "".
func (c *Customer) PinnedTo(day civil.Date) string {
	for _, pin := range c.Pins {
		if pin.Date == day {
			return pin.TruckID
		}
	}
	return ""
}

// Admits reports whether a truck may make the visit on day: it can reach the
// site, and the visit is pinned to no other.
func (c *Customer) Admits(truckID string, day civil.Date) bool {
	pinned := c.PinnedTo(day)
	return (pinned == "" || pinned == truckID) && (len(c.Trucks) == 0 || slices.Contains(c.Trucks, truckID))
}

// Unusual reports whether the customer has a usual truck, and it is another.
func (c *Customer) Unusual(truckID string) bool { return c.UsualTruck != "" && c.UsualTruck != truckID }

// Hours returns the parts of its shift in which the truck works. Each trip lies inside one.
func (t *Truck) Hours() civil.Windows { return civil.Windows{t.Shift}.Without(t.Off...) }

// ClosedWithin returns the parts of its hours that closures take from the truck on day.
func (t *Truck) ClosedWithin(day civil.Date) civil.Windows {
	hours := t.Hours()
	return hours.Without(hours.Without(ClosedHours(t.PartClosures, day)...)...)
}

// On returns the truck as it works on day, and whether it works at all.
// Closures for a part of that day shorten its Shift, or stand in Off.
func (t *Truck) On(day civil.Date) (Truck, bool) {
	on := *t
	if closed := ClosedHours(t.PartClosures, day); len(closed) > 0 {
		hours := t.Hours().Without(closed...)
		if len(hours) == 0 {
			return on, false
		}
		on.Shift, on.Off = hours.Span(), hours.Gaps()
	}
	return on, !slices.Contains(t.Closures, day)
}

// hasTimeFor reports whether the truck works on day, and no closure for a part
// of it, the truck's or the customer's, leaves the two too little time together.
func (t *Truck) hasTimeFor(c *Customer, day civil.Date) bool {
	if slices.Contains(t.Closures, day) {
		return false
	}
	closed := append(ClosedHours(t.PartClosures, day), ClosedHours(c.PartClosures, day)...)
	if len(closed) == 0 {
		return true
	}
	outsideShift := civil.Windows{civil.AllDay}.Without(t.Hours()...)
	_, fits := c.Windows().Without(append(closed, outsideShift...)...).Fit(0, civil.Clock(civil.Seconds(c.ServiceMin)))
	return fits
}
