package pipeline

import (
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// dayRecords is what has come back of one day, set against its plan in force.
type dayRecords struct {
	date civil.Date
	// planned has the stops of each truck.
	planned map[string][]PublishedStop
	// returned has the trucks whose sheet came back with some stop marked.
	returned map[string]bool
	// otherRevision says that a sheet came back which is not that of the plan in force.
	otherRevision bool
	// blanks are the stops that came back with no mark, on the sheet of any revision.
	blanks []PublishedStop
	// unplanned is how many replacements are recorded, and on no sheet, of customers with no stop.
	unplanned int
}

// gatherDay reads the records of the day of some stops.
func gatherDay(snap *retailer.Snapshot, stops []PublishedStop) dayRecords {
	d := dayRecords{date: stops[0].Date, planned: map[string][]PublishedStop{}, returned: map[string]bool{}}
	stopOf := make(map[string]PublishedStop, len(stops))
	for _, stop := range stops {
		d.planned[stop.Truck] = append(d.planned[stop.Truck], stop)
		stopOf[stop.CustomerID] = stop
	}
	var unplaced bool // a marked line names no truck, and the plan in force has no such stop
	for i := range snap.Customers {
		c := &snap.Customers[i]
		stop, planned := stopOf[c.ID]
		if !planned && c.LastRecorded(d.date) == d.date && !onSheet(c, d.date) {
			d.unplanned++
		}
		for _, line := range c.SheetLines {
			if line.Date != d.date || line.Ticked { // a tick does not say that the truck's day is over
				continue
			}
			truck := line.TruckID
			if _, known := d.planned[truck]; !known && !hasTruck(snap, truck) {
				truck = stop.Truck
			}
			switch {
			case !marked(c, d.date):
				d.blanks = append(d.blanks, PublishedStop{Date: d.date, Truck: truck, CustomerID: c.ID})
			case truck == "":
				unplaced = true
			default:
				d.returned[truck] = true
			}
		}
	}
	if unplaced { // it is of another revision, and may be any truck's sheet, or all of theirs
		for truck := range d.planned {
			d.returned[truck] = true
		}
	}
	for truck := range d.returned {
		d.otherRevision = d.otherRevision || len(d.offSheet(snap, truck)) > 0
	}
	return d
}

// returnsSheets reports whether a marked sheet has come back lately.
func returnsSheets(snap *retailer.Snapshot) bool {
	for i := range snap.Customers {
		c := &snap.Customers[i]
		for _, line := range c.SheetLines {
			if snap.AsOf.Sub(line.Date) <= 2*sheetDays && marked(c, line.Date) {
				return true
			}
		}
	}
	return false
}

func onSheet(c *retailer.Customer, day civil.Date) bool {
	return slices.ContainsFunc(c.SheetLines, func(line retailer.SheetLine) bool { return line.Date == day })
}

func hasTruck(snap *retailer.Snapshot, id string) bool {
	return slices.ContainsFunc(snap.Depot.Trucks, func(t retailer.Truck) bool { return t.ID == id })
}

func (d *dayRecords) trucks() []string { return slices.Sorted(maps.Keys(d.planned)) }

// open returns a truck's stops of which nothing is known.
func (d *dayRecords) open(snap *retailer.Snapshot, truck string) []PublishedStop {
	return slices.DeleteFunc(slices.Clone(d.planned[truck]), func(stop PublishedStop) bool {
		return !undecided(snap, customerOf(snap, stop.CustomerID), stop)
	})
}

// offSheet returns those of a truck's open stops that stand on no sheet that came back.
func (d *dayRecords) offSheet(snap *retailer.Snapshot, truck string) []PublishedStop {
	return slices.DeleteFunc(d.open(snap, truck), func(stop PublishedStop) bool {
		return onSheet(customerOf(snap, stop.CustomerID), d.date)
	})
}

// reported reports whether the office has entered a truck's day without its
// sheet: some of its stops are marked, or the day's records show other work in their place.
func (d *dayRecords) reported(snap *retailer.Snapshot, truck string) bool {
	stops := d.planned[truck]
	someMarked := slices.ContainsFunc(stops, func(stop PublishedStop) bool {
		c := customerOf(snap, stop.CustomerID)
		return marked(c, d.date) && !onSheet(c, d.date)
	})
	return someMarked || 2*d.unplanned >= len(stops)
}

// nearlyEntered reports whether so many of a truck's stops are marked that the rest look left over.
func (d *dayRecords) nearlyEntered(snap *retailer.Snapshot, truck string) bool {
	const leastStops, leastShare = 3, 0.7
	var entered float64
	for _, stop := range d.planned[truck] {
		if marked(customerOf(snap, stop.CustomerID), d.date) {
			entered++
		}
	}
	return entered >= leastStops && entered >= leastShare*float64(len(d.planned[truck]))
}
