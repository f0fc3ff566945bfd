package activities

import (
	"context"
	"fmt"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// SnapshotInput is a prepared request and the folder for its run's files.
type SnapshotInput struct {
	Request PlanRequest `json:"request"`
	Folder  string      `json:"folder"`
}

// Snapshots has a job for each depot to plan.
type Snapshots struct {
	Jobs []Job  `json:"jobs"`
	Note string `json:"note"`
}

// Snapshot reads and checks the input once, and stores for each depot what was known on as_of.
func (a *Activities) Snapshot(ctx context.Context, in SnapshotInput) (Snapshots, error) {
	var (
		result            Snapshots
		customers, meters int
	)
	err := EachDepot(ctx, in.Request, func(brief Brief, snap *retailer.Snapshot) error {
		job := Job{Out: in.Request.Out, Folder: path.Join(in.Folder, store.Name(snap.Depot.ID)), Depot: snap.Depot.ID}
		files := work.Open(ctx, job.Out, job.Folder)
		job.Brief = brief.save(files, snap)
		result.Jobs, customers, meters = append(result.Jobs, job), customers+len(snap.Customers), meters+len(snap.Meters)
		return files.Err()
	})
	if len(result.Jobs) == 1 {
		result.Jobs[0].Alone = true
	}
	result.Note = fmt.Sprintf("%d customers and %d meters, as known on %s", customers, meters, in.Request.AsOf)
	return result, err
}

// EachDepot reads the input of a request whose dates are settled, and hands
// use one depot's snapshot at a time. With an Out, stops published there count as done.
func EachDepot(ctx context.Context, req PlanRequest, use func(Brief, *retailer.Snapshot) error) error {
	data, set, err := req.Open(ctx)
	if err != nil {
		return err
	}
	p, err := policy.Resolve(req.Policy, set.Tuning())
	if err != nil {
		return err
	}
	onTheRoad, err := publishedStops(ctx, req)
	if err != nil {
		return err
	}
	source, err := input.Read(ctx, data, set, input.Options{Until: req.AsOf})
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	for _, depot := range set.Depots {
		if len(req.Depots) > 0 && !slices.Contains(req.Depots, depot.ID) {
			continue
		}
		records, err := source.Records(depot.ID)
		if err != nil {
			return err
		}
		snap, notices := snapshot.Take(&records, req.AsOf)
		for _, stop := range onTheRoad {
			pipeline.CountDone(&snap, stop.CustomerID, stop.Truck, stop.Date)
		}
		brief := Brief{Date: req.Date, Policy: p, Travel: set.Travel, Language: set.Language, Stale: snapshot.Stale(&snap), Notices: notices}
		for _, warning := range source.WarningsFor(depot.ID) {
			brief.Warnings = append(brief.Warnings, warning.String())
		}
		if err := use(brief, &snap); err != nil {
			return err
		}
	}
	return nil
}

func publishedStops(ctx context.Context, req PlanRequest) ([]publish.StopRow, error) {
	if req.Out == "" {
		return nil, nil
	}
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return nil, err
	}
	return publish.Stops(ctx, out, req.AsOf, req.Date)
}
