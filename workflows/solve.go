package workflows

import (
	"fmt"

	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

var relaxations = map[list.Relaxation]string{list.AllTrips: ", all trips", list.LeaveOut: ", leaving out the least urgent"}

// attempt is how one go at the list or the routes ended.
type attempt struct {
	activities.Solved
	// hasFallback says that the solve failed, and left the heuristic's answer in its job.
	hasFallback bool
}

func attemptOf(solved activities.Solved, err error) attempt {
	if err != nil {
		return attempt{Solved: activities.Solved{Failure: Reason(err)}}
	}
	return attempt{Solved: solved, hasFallback: solved.Failure != ""}
}

// list chooses the customers. A failure is put to ops, and ends in the
// heuristic's list if they do not mend it.
func (r *run) list(ctx workflow.Context, job activities.Job, try list.Try) (activities.Job, error) {
	for {
		listed, lastTry := r.solveList(ctx, job, try)
		if ctx.Err() != nil {
			return job, ctx.Err()
		}
		if listed.Failure == "" {
			return listed.Job, nil
		}
		answer, err := r.askOps(ctx, plan.StageList, listed.Failure)
		if err != nil {
			return job, err
		}
		if answer.Action == ActionHeuristic {
			return r.heuristicList(ctx, job, lastTry, listed)
		}
		r.tries = append(r.tries, listed.Solves...)
		try = lastTry
		if answer.LowerBound != nil {
			try = list.Try{LowerBound: *answer.LowerBound}
		}
	}
}

// solveList lowers the bound by one on each infeasible answer. It returns the last attempt and its try.
func (r *run) solveList(ctx workflow.Context, job activities.Job, try list.Try) (attempt, list.Try) {
	for {
		summary := fmt.Sprintf("LB=%d%s", try.LowerBound, relaxations[try.Relaxation])
		listed := attemptOf(call(r.solveStep(ctx, summary), steps.List, activities.SolveInput{Job: job, Try: try, Limit: r.limit}))
		if ctx.Err() != nil || !listed.Infeasible() {
			return listed, try
		}
		r.tries = append(r.tries, listed.Solves...)
		next, more := try.Next()
		if !more {
			return attempt{Solved: activities.Solved{Failure: "it is infeasible even with no lower bound"}}, try
		}
		try = next
	}
}

func (r *run) heuristicList(ctx workflow.Context, job activities.Job, try list.Try, failed attempt) (activities.Job, error) {
	if failed.hasFallback {
		return failed.Job, nil
	}
	solved, err := call(r.solveStep(ctx, "heuristic"), steps.List, activities.SolveInput{Job: job, Try: try, Limit: r.limit, Failure: failed.Failure})
	return solved.Job, err
}

// route orders the day's stops. A failure is put to ops, and ends in the
// heuristic's routes if they do not mend it.
func (r *run) route(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	for {
		routed := attemptOf(call(r.solveStep(ctx, "the day's trips"), steps.Route, activities.SolveInput{Job: job, Limit: r.limit}))
		if ctx.Err() != nil {
			return job, ctx.Err()
		}
		if routed.Failure == "" {
			return routed.Job, nil
		}
		answer, err := r.askOps(ctx, plan.StageRoute, routed.Failure)
		if err != nil {
			return job, err
		}
		if answer.Action == ActionHeuristic {
			return r.heuristicRoute(ctx, job, routed)
		}
		r.tries = append(r.tries, routed.Solves...)
	}
}

func (r *run) heuristicRoute(ctx workflow.Context, job activities.Job, failed attempt) (activities.Job, error) {
	if failed.hasFallback {
		return failed.Job, nil
	}
	solved, err := call(r.solveStep(ctx, "heuristic"), steps.Route, activities.SolveInput{Job: job, Limit: r.limit, Failure: failed.Failure})
	return solved.Job, err
}

// check replays the plan. Routes that fail are replaced once by the heuristic's, which must pass too.
func (r *run) check(ctx workflow.Context, job activities.Job) (activities.Job, error) {
	checked, err := r.checkOnce(ctx, job, "replay the plan")
	if !failedAs(err, activities.BrokenPlan) {
		return checked, err
	}
	rerouted, err := r.heuristicRoute(ctx, job, attemptOf(activities.Solved{}, err))
	if err != nil {
		return job, err
	}
	return r.checkOnce(ctx, rerouted, "replay the heuristic's plan")
}

func (r *run) checkOnce(ctx workflow.Context, job activities.Job, summary string) (activities.Job, error) {
	checked, err := call(r.step(ctx, summary), steps.Check, activities.CheckInput{Job: job, Tries: r.tries})
	return checked.Job, err
}
