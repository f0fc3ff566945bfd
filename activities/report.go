package activities

import (
	"context"

	"go.temporal.io/sdk/activity"

	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// ReportInput is a checked job, and a revision whose one part says where its files go.
type ReportInput struct {
	Job      Job              `json:"job"`
	Revision publish.Revision `json:"revision"`
}

// Report writes a depot's plan as tables, JSON, a page and sheets for the drivers.
// It returns the revision written, so that a run which is reset to a later
// step, and would name another, finds these files.
func (a *Activities) Report(ctx context.Context, in ReportInput) (publish.Revision, error) {
	files, brief, day := in.Job.day(ctx)
	p, listed, meters := work.One(files, in.Job.Plan), work.One(files, in.Job.List), work.Load(files, brief.Meters)
	if files.Err() != nil {
		return in.Revision, files.Err()
	}
	p.Revision = in.Revision.ID
	if len(p.Revised) == 0 {
		if err := publish.Revise(ctx, files.Store, day.Depot.ID, &p); err != nil {
			return in.Revision, err
		}
	}
	roads := roadsOf(ctx, files, brief, day)
	for i, trip := range p.Trips {
		var stops []string
		for _, stop := range trip.Stops {
			stops = append(stops, stop.CustomerID)
		}
		var err error
		if p.Trips[i].Path, err = roads.service.On(&day.Depot, day.Date).Path(ctx, append(day.Points(stops), day.Depot.At)); err != nil {
			return in.Revision, err
		}
	}
	page := report.Day{Plan: p, Customers: day.Customers, Meters: meters, Statuses: day.Statuses(listed.Picks, &p), Language: brief.Language}
	page.Depots = append(page.Depots, day.Depot)
	for _, credit := range travel.Credits(brief.Travel) {
		page.Credits = append(page.Credits, report.Credit(credit))
	}
	if err := publish.Depot(ctx, files.Store, in.Revision.Parts[0].Folder, page, stock.Table(day.Outlooks, day.Ratings)); err != nil {
		return in.Revision, err
	}
	if err := roads.forget(); err != nil {
		activity.GetLogger(ctx).Warn("the road service's answers were not removed", "error", err)
	}
	for _, solve := range p.Solves {
		a.solved(solve)
	}
	return in.Revision, nil
}
