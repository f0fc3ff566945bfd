package workflows

import (
	"context"
	"log/slog"
	"strings"
	"testing"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/log"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/worker"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
)

// script stands in for the activities, to reach what real ones never answer
// and to let hours pass. internal/test/systemtest runs the real ones.
type script struct {
	brokenChecks int // how many checks fail
	infeasible   bool
	opsWait      time.Duration
	deadline     time.Duration // after the start

	ran    []string
	waited time.Duration
}

func stand[In, Out any](s *script, env *testsuite.TestWorkflowEnvironment, name string, answer func(In) (Out, error)) {
	env.RegisterActivityWithOptions(func(_ context.Context, in In) (Out, error) {
		s.ran = append(s.ran, name)
		return answer(in)
	}, activity.RegisterOptions{Name: name})
}

func (s *script) run() (steps string, err error) {
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(log.NewStructuredLogger(slog.New(slog.DiscardHandler)))
	env := suite.NewTestWorkflowEnvironment()
	env.SetTestTimeout(time.Minute) // so that a busy machine is not taken for a stuck workflow
	env.SetWorkerOptions(worker.Options{DeadlockDetectionTimeout: time.Minute})
	began := env.Now()
	stand(s, env, "Prepare", func(in activities.PrepareInput) (activities.Prepared, error) {
		return activities.Prepared{Request: in.Request, Depots: []string{"main"}, Deadline: began.Add(s.deadline)}, nil
	})
	stand(s, env, "Snapshot", func(activities.SnapshotInput) (activities.Snapshots, error) {
		return activities.Snapshots{Jobs: make([]activities.Job, 1)}, nil
	})
	for _, name := range []string{"Extrapolate", "Forecast", "Risk", "Shortlist", "Travel"} {
		stand(s, env, name, func(job activities.Job) (activities.Step, error) { return activities.Step{Job: job}, nil })
	}
	for _, name := range []string{"List", "Route"} {
		stand(s, env, name, func(in activities.SolveInput) (solved activities.Solved, _ error) {
			if in.Failure != "" {
				s.ran = append(s.ran, "(heuristic)")
			} else if s.infeasible && name == "List" {
				solved.Solves = []plan.Solve{{Stage: plan.StageList, Status: plan.StatusInfeasible}}
			}
			return solved, nil
		})
	}
	stand(s, env, "Check", func(activities.CheckInput) (step activities.Step, err error) {
		if s.brokenChecks--; s.brokenChecks >= 0 {
			err = temporal.NewNonRetryableApplicationError("over the payload", activities.BrokenPlan, nil)
		}
		return step, err
	})
	stand(s, env, "Report", func(in activities.ReportInput) (publish.Revision, error) { return in.Revision, nil })
	stand(s, env, "Publish", func(activities.PublishInput) (activities.Published, error) { return activities.Published{}, nil })

	env.ExecuteWorkflow(DailyPlan, activities.PlanRequest{OpsWait: activities.Duration(s.opsWait)})
	s.waited = env.Now().Sub(began).Round(time.Hour)
	_, steps, _ = strings.Cut(strings.Join(s.ran, " "), "Shortlist ")
	return steps, env.GetWorkflowError()
}

func TestAPlanThatFailsItsCheckIsNeverPublished(t *testing.T) {
	const twice = "List Travel Route Check Route (heuristic) Check"
	if steps, err := (&script{brokenChecks: 1}).run(); err != nil || steps != twice+" Report Publish" {
		t.Errorf("one failed check: %s: %v", steps, err)
	}
	if steps, err := (&script{brokenChecks: 2}).run(); err == nil || Reason(err) != "over the payload" || steps != twice {
		t.Errorf("two failed checks: %s: %v", steps, err)
	}
}

func TestAListThatStaysInfeasibleWaitsThenFallsBack(t *testing.T) {
	for _, c := range []struct{ opsWait, deadline, want time.Duration }{
		{2 * time.Hour, 13 * time.Hour, 2 * time.Hour},
		{20 * time.Hour, 13 * time.Hour, 13 * time.Hour},
		{2 * time.Hour, -48 * time.Hour, 0}, // a backfill
		{0, 13 * time.Hour, 0},
	} {
		s := &script{infeasible: true, opsWait: c.opsWait, deadline: c.deadline}
		steps, err := s.run()
		if err != nil || steps != "List List List List (heuristic) Travel Route Check Report Publish" || s.waited != c.want {
			t.Errorf("%+v: waited %s, ran %s: %v", c, s.waited, steps, err)
		}
	}
}
