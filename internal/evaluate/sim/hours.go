package sim

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// patience is how long a driver who finds a customer shut waits for it to open again.
const patience = civil.Clock(20 * 60)

// current returns the last of some windows to have opened by a time, or else the first.
func current(windows civil.Windows, at civil.Clock) civil.Window {
	for _, w := range slices.Backward(windows) {
		if w.Start <= at {
			return w
		}
	}
	if len(windows) == 0 {
		return civil.Window{}
	}
	return windows[0]
}

// refuses reports whether a customer turns away a truck that wants to start
// work at a time: one that may not come, or any between two windows or during a
// closure. Work is let in after the day's last window, and is then only late.
func refuses(c *retailer.Customer, truckID string, date civil.Date, at civil.Clock) bool {
	shut := slices.Concat(c.WindowGaps, retailer.ClosedHours(c.PartClosures, date))
	return !c.Admits(truckID, date) || slices.ContainsFunc(shut, func(w civil.Window) bool { return w.Start <= at && at < w.End })
}

// startsAt returns when a driver who is at the door asks to start work. The
// driver waits for the window that the plan chose, and a little for a later one.
func startsAt(windows civil.Windows, planned, atDoor civil.Clock) civil.Clock {
	atDoor = max(atDoor, current(windows, planned).Start)
	if next, found := windows.Fit(atDoor, 1); found && next-atDoor <= patience {
		return next
	}
	return atDoor
}

// workingHours returns the parts of its shift in which a truck works on a date. One that is not known works all day.
func (w *World) workingHours(truckID string, date civil.Date) civil.Windows {
	truck := w.truck(truckID)
	if truck == nil {
		return civil.Windows{civil.AllDay}
	}
	if today, _ := truck.On(date); len(truck.PartClosures) > 0 {
		return today.Hours()
	}
	return truck.Hours()
}
