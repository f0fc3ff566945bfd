package publish

import (
	"context"
	"errors"
	"path"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// StopRow is a row of the stops table.
type StopRow struct {
	Date       civil.Date
	Depot      string
	Truck      string
	Trip       int
	Stop       int
	CustomerID string
	Arrival    string
	Departure  string
	Cylinders  int
	CylinderKg float64
	Reason     string
	Bank       string // what the stop gets, when it is of mixed sizes
}

// TripRow is a row of the trips table.
type TripRow struct {
	Date     civil.Date
	Depot    string
	Truck    string
	Trip     int
	Depart   string
	Return   string
	Stops    int
	Km       float64
	DriveMin float64
	WorkMin  float64
	LoadKg   float64
	Large    int
	Small    int
}

// Depot writes one depot's plan, tables and report into folder. No reader
// takes them for a plan until Commit names the folder.
func Depot(ctx context.Context, out store.Store, folder string, day report.Day, table []stock.Row) error {
	day.Links = linksFromEnv(ctx, out, day)
	files, err := report.Files(day)
	if err != nil {
		return err
	}
	for _, f := range files {
		if err := store.PutBytes(ctx, out, path.Join(folder, f.Name), f.Data); err != nil {
			return err
		}
	}
	if err := columnar.Put(ctx, out, path.Join(folder, StockFile), table); err != nil {
		return err
	}
	if err := writeDay(ctx, out, folder, day); err != nil {
		return err
	}
	return writePlan(ctx, out, folder, day.Plan)
}

// writePlan writes a plan as JSON and as its three tables.
func writePlan(ctx context.Context, out store.Store, folder string, p plan.Plan) error {
	var (
		stops []StopRow
		trips []TripRow
	)
	for _, t := range p.Trips {
		trips = append(trips, TripRow{p.Date, t.Depot, t.Truck, t.Number, t.Depart.String(), t.Return.String(), len(t.Stops), t.Km, t.DriveMin, t.WorkMin, t.LoadKg, t.Large, t.Small})
		for i, s := range t.Stops {
			stops = append(stops, StopRow{p.Date, t.Depot, t.Truck, t.Number, i + 1, s.CustomerID, s.Arrival.String(), s.Departure.String(), s.Cylinders, s.CylinderKg, s.Reason, s.Bank})
		}
	}
	// A program that reads the JSON finds an empty list as [], never as null.
	p.Warnings, p.Trips, p.Breaks, p.Unplanned = listed(p.Warnings), listed(p.Trips), listed(p.Breaks), listed(p.Unplanned)
	p.Solves, p.Tries, p.Coming, p.Flags = listed(p.Solves), listed(p.Tries), listed(p.Coming), listed(p.Flags)
	p.Notices, p.SetAside, p.Assumed = listed(p.Notices), listed(p.SetAside), listed(p.Assumed)
	return errors.Join(
		columnar.Put(ctx, out, path.Join(folder, StopsFile), stops),
		columnar.Put(ctx, out, path.Join(folder, TripsFile), trips),
		columnar.Put(ctx, out, path.Join(folder, UnplannedFile), p.Unplanned),
		writeJSON(ctx, out, path.Join(folder, PlanFile), p),
	)
}

func listed[T any](items []T) []T { return append([]T{}, items...) }
