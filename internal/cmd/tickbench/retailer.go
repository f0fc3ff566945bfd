package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	model "github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// retailer is a synthetic one, with a plan in force that deals out its customers in turn: no tick depends on the routes.
type retailer struct {
	data, out store.Store
	set       settings.Settings
	zone      *time.Location
	trucks    []string
}

func newRetailer(ctx context.Context, o options, data, out string) (r *retailer, err error) {
	r = &retailer{}
	if r.data, err = store.Open(ctx, data); err != nil {
		return nil, err
	}
	if r.out, err = store.Open(ctx, out); err != nil {
		return nil, err
	}
	if err := generate.Write(ctx, r.data, generate.Options{Customers: o.customers, Seed: 1, From: date.Add(-30), To: date.Add(-1)}); err != nil {
		return nil, err
	}
	if r.set, err = input.ReadSettings(ctx, r.data, ""); err != nil {
		return nil, err
	}
	r.zone = r.set.Location()
	records, _, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	const revision = "bench"
	day := report.Day{Plan: plan.Plan{FormatVersion: plan.FormatVersion, Date: date, Revision: revision}, Depots: []model.Depot{records.Depot},
		Customers: records.Customers, Statuses: make([]plan.Status, len(records.Customers))}
	for _, m := range records.Meters {
		day.Meters = append(day.Meters, report.Meter{ID: m.ID, CustomerID: m.CustomerID, Smart: m.Smart, Dial: m.LastDial()})
	}
	for n := range o.drivers {
		trip := plan.Trip{Depot: records.Depot.ID, Truck: fmt.Sprint("truck-", n+1), Number: 1, Depart: civil.NewClock(8, 0), Return: civil.NewClock(17, 0)}
		for _, c := range records.Customers[n*o.stops:][:o.stops] {
			trip.Stops = append(trip.Stops, plan.Stop{CustomerID: c.ID, Cylinders: c.Cylinders, CylinderKg: c.CylinderKg, Arrival: trip.Depart})
		}
		day.Plan.Trips, r.trucks = append(day.Plan.Trips, trip), append(r.trucks, trip.Truck)
	}
	folder := publish.RevisionFolder(date, revision)
	if err := publish.Depot(ctx, r.out, folder, day, nil); err != nil {
		return nil, err
	}
	_, _, err = publish.Commit(ctx, r.out, publish.Revision{Date: date, ID: revision, Run: revision, Parts: []publish.Part{{Depot: records.Depot.ID, Folder: folder}}})
	return r, err
}

func (r *retailer) read(ctx context.Context) (records model.Records, warnings int, err error) {
	source, err := input.Read(ctx, r.data, r.set, input.Options{})
	if err != nil {
		return records, 0, err
	}
	records, err = source.Records(r.set.Depots[0].ID)
	return records, len(source.Warnings), errors.Join(err, source.Close())
}

// printRecorded reads the input as a plan does, and fails unless it has every confirmed tick.
func (r *retailer) printRecorded(ctx context.Context, confirmed int) error {
	records, warnings, err := r.read(ctx)
	if err != nil {
		return err
	}
	var replaced int
	for i := range records.Customers {
		if records.Customers[i].LastRecorded(date) == date {
			replaced++
		}
	}
	fmt.Printf("the input has %d replacements of that day among %d customers, and %d warnings\n", replaced, len(records.Customers), warnings)
	if replaced != confirmed {
		return fmt.Errorf("%d ticks were confirmed", confirmed)
	}
	return nil
}
