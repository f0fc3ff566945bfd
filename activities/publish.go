package activities

import (
	"context"
	"fmt"
	"path"
	"strings"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// CheckInput is a job with its routes, and the solves that came to nothing on the way.
type CheckInput struct {
	Job   Job          `json:"job"`
	Tries []plan.Solve `json:"tries,omitempty"`
}

// Check puts the plan together and replays it. A plan that breaks a rule is
// not stored, so no later step can publish it.
func (a *Activities) Check(ctx context.Context, in CheckInput) (Step, error) {
	job := in.Job
	files, brief, day := job.day(ctx)
	answers := pipeline.Answers{
		Stale: brief.Stale, Warnings: brief.Warnings, Notices: brief.Notices, Tries: in.Tries,
		ListRoads: work.One(files, job.ListRoads), List: work.One(files, job.List),
		RouteRoads: work.One(files, job.RouteRoads), Route: work.One(files, job.Route),
	}
	for _, key := range job.Notices {
		answers.Notices = append(answers.Notices, work.Load(files, key)...)
	}
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	p, broken := day.Assemble(answers)
	if len(broken) > 0 {
		const told = 5
		return Step{}, temporal.NewNonRetryableApplicationError("the plan failed its check: "+strings.Join(broken[:min(len(broken), told)], "; "), BrokenPlan, nil)
	}
	job.Plan = work.Save(files, "plan", p)
	totals := p.Totals()
	return Step{job, fmt.Sprintf("%d stops pass, %d left out", totals.Stops, totals.Unplanned)}, files.Err()
}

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
	roads := travel.New(brief.Travel, files.Store)
	for i, trip := range p.Trips {
		var stops []string
		for _, stop := range trip.Stops {
			stops = append(stops, stop.CustomerID)
		}
		var err error
		if p.Trips[i].Path, err = roads.Path(ctx, append(day.Points(stops), day.Depot.At)); err != nil {
			return in.Revision, err
		}
	}
	page := report.Day{Plan: p, Customers: day.Customers, Meters: meters, Statuses: day.Statuses(listed.Picks, &p), Language: brief.Language}
	page.Depots = append(page.Depots, day.Depot)
	if err := publish.Depot(ctx, files.Store, in.Revision.Parts[0].Folder, page, stock.Table(day.Outlooks, day.Ratings)); err != nil {
		return in.Revision, err
	}
	for _, solve := range p.Solves {
		a.solved(solve)
	}
	return in.Revision, nil
}

// PublishInput is a revision and its store.
type PublishInput struct {
	Out      string           `json:"out"`
	Revision publish.Revision `json:"revision"`
}

// Published says where a plan is and what it holds.
type Published struct {
	Revision string `json:"revision"`
	// Folder is the revision's key in the store, and Report the URL of its page.
	Folder string `json:"folder"`
	Report string `json:"report"`
	// InForce is false when an earlier plan for the date was kept.
	InForce bool `json:"in_force"`
	plan.Totals
}

// Publish writes the manifest, which makes the revision the date's plan.
func (a *Activities) Publish(ctx context.Context, in PublishInput) (Published, error) {
	out, err := store.Open(ctx, in.Out)
	if err != nil {
		return Published{}, err
	}
	p, inForce, err := publish.Commit(ctx, out, in.Revision)
	if err != nil {
		return Published{}, err
	}
	if err := work.Prune(ctx, out, time.Now()); err != nil {
		activity.GetLogger(ctx).Warn("old work files were not removed", "error", err)
	}
	folder := publish.RevisionFolder(in.Revision.Date, in.Revision.ID)
	return Published{in.Revision.ID, folder, out.URL(path.Join(folder, publish.ReportFile)), inForce, p.Totals()}, nil
}

// Discard removes the files of a revision that will not be published.
func (a *Activities) Discard(ctx context.Context, in PublishInput) error {
	out, err := store.Open(ctx, in.Out)
	if err != nil {
		return err
	}
	return publish.Discard(ctx, out, in.Revision)
}
