package activities

import (
	"context"
	"fmt"

	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline"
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
	roads, listed := roadsOf(ctx, files, brief, day), work.One(files, job.List)
	answers := pipeline.Answers{
		Findings: job.findings(files, brief), Tries: in.Tries,
		ListRoads: roads.forList(job.ListRoads), List: listed,
		RouteRoads: roads.forRoutes(job.RouteRoads, listed), Route: work.One(files, job.Route),
	}
	if files.Err() != nil {
		return Step{}, files.Err()
	}
	p, err := day.CheckStep(answers)
	if err != nil {
		return Step{}, temporal.NewNonRetryableApplicationError(err.Error(), BrokenPlan, nil)
	}
	job.Plan = work.Save(files, "plan", p)
	totals := p.Totals()
	return Step{job, fmt.Sprintf("%d stops pass, %d left out", totals.Stops, totals.Unplanned)}, files.Err()
}
