package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// CountDone takes a published stop as a replacement, as its truck is still on
// the road. It does not if a record says otherwise: the visit is marked as not
// made, or the customer or the truck has since been closed or held that day.
func CountDone(snap *retailer.Snapshot, customerID, truckID string, day civil.Date) {
	i, found := findCustomer(snap.Customers, customerID)
	if !found {
		return
	}
	c := &snap.Customers[i]
	offRoad := slices.ContainsFunc(snap.Depot.Trucks, func(t retailer.Truck) bool { return t.ID == truckID && slices.Contains(t.Closures, day) })
	if offRoad || slices.Contains(c.Missed, day) || !c.Open(day) || !snap.Depot.Calendar.Working(day) {
		return
	}
	if at, recorded := slices.BinarySearch(c.Replaced, day); !recorded {
		c.Replaced = slices.Insert(slices.Clone(c.Replaced), at, day)
	}
}
