package activities

import (
	"context"
	"fmt"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/storage/work"
)

// Shortlisted is a job that is ready for its list.
type Shortlisted struct {
	Step
	First list.Try `json:"first"`
}

// SolveInput is one attempt at the list or the routes.
type SolveInput struct {
	list.Try
	Limit
	Job Job `json:"job"`
	// Failure, when set, asks for the heuristic alone and says why.
	Failure string `json:"failure,omitempty"`
}

// Solved is how an attempt ended. After a Failure, the job holds the heuristic's answer.
type Solved struct {
	Step
	Solves  []plan.Solve `json:"solves"`
	Failure string       `json:"failure,omitempty"`
}

// Infeasible reports whether the solver proved that the attempt has no answer.
func (s Solved) Infeasible() bool {
	return s.Failure == "" && len(s.Solves) == 1 && s.Solves[0].Stage == plan.StageList && s.Solves[0].Status == plan.StatusInfeasible
}

// Shortlist finds whom the list might pick, the roads among them, and the lower bound to try first.
func (a *Activities) Shortlist(ctx context.Context, job Job) (Shortlisted, error) {
	files, brief, day := job.day(ctx)
	among, key := roadsOf(ctx, files, brief, day).fetchForList()
	if files.Err() != nil {
		return Shortlisted{}, files.Err()
	}
	job.ListRoads = key
	return Shortlisted{Step{job, fmt.Sprintf("%d candidates", len(among.Places))}, day.FirstTry(among)}, files.Err()
}

// List makes one try at choosing the customers of the coming days.
func (a *Activities) List(ctx context.Context, in SolveInput) (Solved, error) {
	job := in.Job
	files, brief, day := job.day(ctx)
	among := roadsOf(ctx, files, brief, day).forList(job.ListRoads)
	if files.Err() != nil {
		return Solved{}, files.Err()
	}
	result, err := solve(ctx, a, job.Alone, in.Limit, func(budget plan.Budget) (list.Result, error) {
		return day.ListStep(ctx, among, in.Try, pipeline.Attempt{Budget: budget, Failure: in.Failure})
	})
	if err != nil {
		return Solved{}, err
	}
	job.List = work.Save(files, "list", result)
	solved := Solved{Step{job, "infeasible"}, []plan.Solve{result.Solve}, result.Failure}
	if !solved.Infeasible() {
		today := len(day.Picked(result.Picks))
		solved.Note = fmt.Sprintf("%d for the day, %d for later; %s", today, len(result.Picks)-today, plan.Describe(solved.Solves))
	}
	return solved, files.Err()
}

// Travel fetches the roads among the day's customers.
func (a *Activities) Travel(ctx context.Context, job Job) (Step, error) {
	files, brief, day := job.day(ctx)
	among, key := roadsOf(ctx, files, brief, day).fetchForRoutes(work.One(files, job.List))
	job.RouteRoads = key
	return Step{job, fmt.Sprintf("%d places, provider %s", among.Matrix.N, brief.Travel.Provider)}, files.Err()
}

// Route orders the day's customers into trips.
func (a *Activities) Route(ctx context.Context, in SolveInput) (Solved, error) {
	job := in.Job
	files, brief, day := job.day(ctx)
	listed := work.One(files, job.List)
	among := roadsOf(ctx, files, brief, day).forRoutes(job.RouteRoads, listed)
	if files.Err() != nil {
		return Solved{}, files.Err()
	}
	result, err := solve(ctx, a, job.Alone, in.Limit, func(budget plan.Budget) (routing.Result, error) {
		return day.RouteStep(ctx, listed, among, pipeline.Attempt{Budget: budget, Failure: in.Failure})
	})
	if err != nil {
		return Solved{}, err
	}
	job.Route = work.Save(files, "routes", result)
	note := fmt.Sprintf("%d trips; %s", len(result.Trips), plan.Describe(result.Solves))
	return Solved{Step{job, note}, result.Solves, result.Failure}, files.Err()
}
