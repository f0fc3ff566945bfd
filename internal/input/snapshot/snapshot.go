// Package snapshot turns a depot's records into what was known on one day:
// it cuts off the future and cleans readings into intervals of use.
package snapshot

import (
	"slices"
	"sort"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Take returns all that a plan may know on asOf, with flags on the meters that
// are silent or have readings that were not taken as they stood.
//
// It never alters records. The snapshot shares their lists of dates: appending
// to Replaced or Missed is safe, writing to an element is not.
func Take(records *retailer.Records, asOf civil.Date) (retailer.Snapshot, []plan.Flag) {
	return TakeIn(&Room{}, records, asOf)
}

// Room is the memory of a snapshot's customers and intervals, which the next snapshot can use again.
type Room struct {
	customers []retailer.Customer
	use       []retailer.Interval
}

// TakeIn is Take in the room of an earlier snapshot, which must not be used afterwards.
func TakeIn(room *Room, records *retailer.Records, asOf civil.Date) (retailer.Snapshot, []plan.Flag) {
	room.customers = slices.Grow(room.customers[:0], len(records.Customers))[:len(records.Customers)]
	snap := retailer.Snapshot{
		Depot:     records.Depot,
		AsOf:      asOf,
		Customers: slices.Clip(room.customers),
		Meters:    make([]retailer.MeterUse, len(records.Meters)),
		Weather:   knownWeather(records.Weather, asOf),
	}
	for i := range snap.Customers {
		snap.Customers[i] = records.Customers[i].KnownOn(asOf)
	}
	snap.Depot.MissedShare = retailer.MissedShare(snap.Customers, asOf)

	meters, readings := slices.Clone(records.Meters), 0
	for i := range meters {
		m := &meters[i]
		m.Readings = knownReadings(m.Readings, asOf)
		readings += len(m.Readings)
		snap.Meters[i] = retailer.MeterUse{ID: m.ID, CustomerID: m.CustomerID, Smart: m.Smart, Dial: m.LastDial()}
	}
	setService(snap.Meters, meters, asOf)
	unmetered := extendFirstMeters(&snap)
	smartOutages := dropPlaceholders(meters, snap.Meters)

	var flags []plan.Flag
	room.use = slices.Grow(room.use[:0], readings)
	work := cleaner{use: room.use}
	for i := range meters {
		m, use := &meters[i], &snap.Meters[i]
		c := customerOf(&snap, m.CustomerID)
		work.clean(m, newSite(c, snap.Depot.M3PerKg), use)
		if m.Smart {
			use.Use = work.dropUncounted(smartOutages, use.Use)
		}
		if c != nil && c.Active(asOf) {
			flags = append(flags, meterFlags(m, use, work.doubts, c.LastReplaced(asOf), asOf)...)
		}
	}
	return snap, append(flags, unmetered...)
}

// customerOf returns the customer with an ID, or nil.
func customerOf(snap *retailer.Snapshot, id string) *retailer.Customer {
	i := sort.Search(len(snap.Customers), func(i int) bool { return snap.Customers[i].ID >= id })
	if i == len(snap.Customers) || snap.Customers[i].ID != id {
		return nil
	}
	return &snap.Customers[i]
}

// upTo returns the sorted dates that are no later than last, with no room to append.
func upTo(dates []civil.Date, last civil.Date) []civil.Date {
	n, _ := slices.BinarySearch(dates, last+1)
	if n == 0 {
		return nil
	}
	return dates[:n:n]
}

// knownReadings keeps the indexes up to asOf, and the usage that ends before it.
func knownReadings(readings []retailer.Reading, asOf civil.Date) []retailer.Reading {
	// Usage sorts last within a date, so this cuts off that of asOf too.
	known := readings[:sort.Search(len(readings), func(i int) bool {
		r := readings[i]
		return r.Date > asOf || r.Date == asOf && r.Kind == retailer.Usage
	})]
	unfinished := func(r retailer.Reading) bool { return r.Kind == retailer.Usage && usageEnd(r) > asOf }
	for i := range known {
		if known[i].Days > 1 && unfinished(known[i]) {
			return slices.DeleteFunc(slices.Clone(known), unfinished)
		}
	}
	return known
}

// knownWeather keeps one row for a date: its observation if that was made
// before asOf, or else the latest forecast issued up to asOf.
func knownWeather(all []retailer.Weather, asOf civil.Date) []retailer.Weather {
	var known []retailer.Weather
	for _, w := range all {
		if w.Issued > asOf || w.Issued.IsZero() && w.Date >= asOf {
			continue
		}
		switch last := len(known) - 1; {
		case last < 0 || known[last].Date != w.Date:
			known = append(known, w)
		case !known[last].Issued.IsZero():
			known[last] = w
		}
	}
	return known
}
