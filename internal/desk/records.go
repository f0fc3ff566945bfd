package desk

import (
	"context"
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

// records is one depot's part of the input as last read. Reading it takes seconds for a large retailer.
type records struct {
	mu    sync.Mutex
	held  *retailer.Records
	read  time.Time
	today civil.Date
	// entries are those of that day which stood when it was read.
	entries []entry.Entry
}

func (c *records) forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.held = nil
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
	if c.held != nil && c.held.Depot.ID == r.Depot && c.today == r.Today && time.Since(c.read) < recordsLife {
		meters, sameID := meterIDs(c.held, customerID), func(a, b entry.Entry) bool { return a.ID == b.ID }
		if slices.EqualFunc(entriesOn(c.entries, customerID, meters), entriesOn(entries, customerID, meters), sameID) {
			return c.held, nil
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
	c.held, c.read, c.today, c.entries = &read, time.Now(), r.Today, entries
	return c.held, nil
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
