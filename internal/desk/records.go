package desk

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/daybook"
)

// recordsLife is how late the desk may notice a file that was put in the input by other means.
const recordsLife = 5 * time.Minute

// records is each depot's part of the input as last read. Reading it takes seconds for a large retailer.
type records struct {
	mu      sync.Mutex
	byDepot map[string]depotRecords
}

type depotRecords struct {
	*retailer.Records
	read  time.Time
	today civil.Date
	// entries are those of that day which stood when it was read.
	entries []entry.Entry
}

func (c *records) forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.byDepot)
}

// recordsOf returns the records of the request's depot up to today, with all that has been entered on one customer.
func (d *Desk) recordsOf(ctx context.Context, r *request, customerID string) (*retailer.Records, error) {
	entries, err := daybook.Read(ctx, d.data, r.Depot, r.Today)
	if err != nil {
		return nil, err
	}
	c := &d.records
	c.mu.Lock()
	defer c.mu.Unlock()
	maps.DeleteFunc(c.byDepot, func(_ string, held depotRecords) bool {
		return held.today != r.Today || time.Since(held.read) > recordsLife
	})
	if held, found := c.byDepot[r.Depot]; found {
		meters, sameID := meterIDs(held.Records, customerID), func(a, b entry.Entry) bool { return a.ID == b.ID }
		if slices.EqualFunc(entriesOn(held.entries, customerID, meters), entriesOn(entries, customerID, meters), sameID) {
			return held.Records, nil
		}
	}
	ctx = context.WithoutCancel(ctx) // the next customer's view needs it too
	last, err := lastgood.Latest(ctx, d.out, r.Today)
	if err != nil {
		return nil, err
	}
	options := input.Options{Until: r.Today, SkipBadRows: true, LastGood: last, Parsed: parsed.Open(ctx, d.out, false, parsed.UsualLimits)}
	source, err := input.Read(ctx, d.data, r.company.Settings, options)
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }() // only temporary files
	read, err := source.Records(r.Depot)
	if err != nil {
		return nil, err
	}
	c.byDepot[r.Depot] = depotRecords{&read, time.Now(), r.Today, entries}
	return &read, nil
}

// entriesOn returns the entries about a customer or one of its meters.
func entriesOn(entries []entry.Entry, customerID string, meters []string) []entry.Entry {
	return slices.DeleteFunc(slices.Clone(entries), func(e entry.Entry) bool {
		ownMeter := slices.ContainsFunc(e.Indexes, func(i entry.Index) bool { return slices.Contains(meters, i.MeterID) })
		return !ownMeter && (e.CustomerID != customerID || customerID == "")
	})
}

// oneCustomer returns the records of a customer alone. They have no customer if the ID is unknown.
func oneCustomer(all *retailer.Records, id string) retailer.Records {
	own := retailer.Records{Depot: all.Depot}
	if at := slices.IndexFunc(all.Customers, func(c retailer.Customer) bool { return c.ID == id }); at >= 0 {
		own.Customers = all.Customers[at : at+1]
	}
	for _, m := range all.Meters {
		if m.CustomerID == id {
			own.Meters = append(own.Meters, m)
		}
	}
	return own
}

func meterIDs(all *retailer.Records, customerID string) (ids []string) {
	for _, m := range oneCustomer(all, customerID).Meters {
		ids = append(ids, m.ID)
	}
	return ids
}

// lastRead returns the date of a meter's last reading up to day, or the zero Date.
func lastRead(m retailer.Meter, day civil.Date) civil.Date {
	for _, reading := range slices.Backward(m.Readings) {
		if reading.Date <= day {
			return reading.Date
		}
	}
	return 0
}
