package activities

import (
	"context"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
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
	published, err := readPublished(ctx, req)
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
		brief := Brief{Date: req.Date, Policy: p, Travel: set.Travel, Language: set.Language}
		snap := published.snapshot(&records, &brief)
		for _, warning := range source.WarningsFor(depot.ID) {
			brief.OnInput = append(brief.OnInput, warning.Notice())
		}
		brief.Stale, brief.Warnings = strings.Join(notice.Sentences(brief.Leading), " "), notice.Sentences(brief.OnInput)
		if err := use(brief, &snap); err != nil {
			return err
		}
	}
	return nil
}
