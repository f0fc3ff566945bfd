package workflows

import (
	"errors"
	"fmt"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

var relaxations = map[list.Relaxation]string{list.AllTrips: ", all trips", list.LeaveOut: ", leaving out the least urgent"}

// list solves the list, lowering the bound by one on each infeasible answer.
// Any other failure is put to ops, and ends in the heuristic's list if they do not mend it.
func (r *run) list(ctx workflow.Context, job activities.Job, try list.Try) (activities.Job, error) {
	for {
		in := activities.SolveInput{Job: job, Try: try, Limit: r.limit}
		summary := fmt.Sprintf("LB=%d%s", try.LowerBound, relaxations[try.Relaxation])
		solved, err := call(r.solveStep(ctx, summary), steps.List, in)
		if ctx.Err() != nil {
			return job, ctx.Err()
		}
		failure, hasFallback := failureOf(solved, err)
		if solved.Infeasible() {
			r.tries = append(r.tries, solved.Solves...)
			if next, more := try.Next(); more {
				try = next
				continue
			}
			failure, solved.Solves = "it is infeasible even with no lower bound", nil
		}
		if failure == "" {
			return solved.Job, nil
		}
		answer, err := r.askOps(ctx, plan.StageList, failure)
		switch {
		case err != nil:
			return job, err
		case answer.Action == ActionRetry:
			r.tries = append(r.tries, solved.Solves...)
			if answer.LowerBound != nil {
				try = list.Try{LowerBound: *answer.LowerBound}
			}
		case hasFallback:
			return solved.Job, nil
		default:
			in.Failure = failure
			solved, err = call(r.solveStep(ctx, "heuristic"), steps.List, in)
			return solved.Job, err
		}
	}
}

// route solves the routes. A failure is put to ops, and ends in the heuristic's routes if they do not mend it.
func (r *run) route(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	for {
		solved, err := call(r.solveStep(ctx, "the day's trips"), steps.Route, activities.SolveInput{Job: job, Limit: r.limit})
		if ctx.Err() != nil {
			return job, ctx.Err()
		}
		failure, hasFallback := failureOf(solved, err)
		if failure == "" {
			return solved.Job, nil
		}
		answer, err := r.askOps(ctx, plan.StageRoute, failure)
		switch {
		case err != nil:
			return job, err
		case answer.Action == ActionRetry:
			r.tries = append(r.tries, solved.Solves...)
		case hasFallback:
			return solved.Job, nil
		default:
			return r.heuristicRoute(ctx, job, failure)
		}
	}
}

func (r *run) heuristicRoute(ctx workflow.Context, job activities.Job, failure string) (activities.Job, error) {
	solved, err := call(r.solveStep(ctx, "heuristic"), steps.Route, activities.SolveInput{Job: job, Limit: r.limit, Failure: failure})
	return solved.Job, err
}

// check replays the plan. Routes that fail are replaced once by the heuristic's, which must pass too.
func (r *run) check(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	checked, err := call(r.step(ctx, "replay the plan"), steps.Check, activities.CheckInput{Job: job, Tries: r.tries})
	if broken, is := errors.AsType[*temporal.ApplicationError](err); !is || broken.Type() != activities.BrokenPlan {
		return checked.Job, err
	}
	if job, err = r.heuristicRoute(ctx, job, Reason(err)); err != nil {
		return job, err
	}
	checked, err = call(r.step(ctx, "replay the heuristic's plan"), steps.Check, activities.CheckInput{Job: job, Tries: r.tries})
	return checked.Job, err
}

// failureOf says why an attempt failed, and whether it left the heuristic's answer in its job.
func failureOf(solved activities.Solved, err error) (failure string, hasFallback bool) {
	if err != nil {
		return Reason(err), false
	}
	return solved.Failure, solved.Failure != ""
}

// Reason returns what went wrong, without the wrapping that Temporal adds on the way.
func Reason(err error) string {
	if cause, is := errors.AsType[*temporal.ApplicationError](err); is {
		return cause.Message()
	}
	if timeout, is := errors.AsType[*temporal.TimeoutError](err); is {
		return "a step timed out: " + timeout.Message()
	}
	return err.Error()
}
