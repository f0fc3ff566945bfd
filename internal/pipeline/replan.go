package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// KeepAssumed prepares a snapshot of the delivery date itself for a replan.
// Reconcile takes the day to be over, and so the sheets of the day before to
// be overdue. They are not yet, so what the plan in force assumed stays assumed,
// unless a record or a returned sheet has settled it since.
func KeepAssumed(snap *retailer.Snapshot, inForce *plan.Plan, found Findings) Findings {
	returned := map[retailer.SheetLine]bool{}
	for i := range snap.Customers {
		c := &snap.Customers[i]
		for _, line := range c.SheetLines {
			if marked(c, line.Date) {
				returned[line] = true
			}
		}
	}
	found.Assumed = slices.Clone(found.Assumed)
	for _, earlier := range inForce.Assumed {
		c := customerOf(snap, earlier.CustomerID)
		if c == nil || c.LastReplaced(earlier.Date) == earlier.Date {
			continue
		}
		if offSheet := returned[retailer.SheetLine{Date: earlier.Date, TruckID: earlier.Truck}] && !onSheet(c, earlier.Date); offSheet {
			continue
		}
		if assumed, ok := assume(snap, PublishedStop{Date: earlier.Date, Truck: earlier.Truck, CustomerID: c.ID}, earlier.MissedChance); ok {
			found.Assumed = append(found.Assumed, assumed)
		}
	}
	eve := snap.Depot.Calendar.Previous(inForce.Date)
	notYetDue := func(n notice.Notice) bool {
		date, _ := civil.ParseDate(n.Fields["date"])
		return date >= eve && slices.Contains([]notice.Kind{sheetMissing, sheetMissingAssumed, stopsUnreported}, n.Kind)
	}
	found.Leading = slices.DeleteFunc(slices.Clone(found.Leading), notYetDue)
	found.OnInput = slices.DeleteFunc(slices.Clone(found.OnInput), notYetDue)
	return found
}

// DroppedStop is a stop that a replan gave up.
type DroppedStop struct {
	Date       civil.Date
	CustomerID string
}

// CarryOver makes the customers whom replans gave up come first, until they
// have had a day on which they could be visited. Their blank lines on the sheets
// of an earlier revision say nothing, and are removed. It comes before Reconcile.
func CarryOver(snap *retailer.Snapshot, dropped []DroppedStop, date civil.Date) {
	for _, stop := range dropped {
		c := customerOf(snap, stop.CustomerID)
		if c == nil || c.LastRecorded(stop.Date) == stop.Date {
			continue
		}
		if !marked(c, stop.Date) {
			c.SheetLines = slices.DeleteFunc(slices.Clone(c.SheetLines), func(line retailer.SheetLine) bool { return line.Date == stop.Date })
		}
		next := stop.Date + 1
		for next < date && !snap.Depot.CanVisit(c, next) {
			next++
		}
		if next == date && c.LastRecorded(snap.AsOf) < stop.Date {
			c.LeftOver = stop.Date
			c.Forced = slices.Compact(slices.Sorted(slices.Values(append(slices.Clip(c.Forced), date))))
		}
	}
}
