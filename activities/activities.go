// Package activities holds the durable steps of the workflows. Each loads
// what it needs from the store, calls the packages that compute, saves the
// result and returns keys and counts. Each is safe to run twice.
package activities

import (
	"context"
	"runtime"

	"golang.org/x/sync/semaphore"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// Activities are the steps, with what a worker lends them.
type Activities struct {
	free       *semaphore.Weighted
	searchable func(context.Context) bool
	solved     func(plan.Solve)
	weeks      Weeks
}

// New returns steps that together keep at most cores solvers busy. searchable
// reports whether the cluster has lpgplan's search attributes, and solved
// hears of each solve behind a depot's plan. Either may be nil, and cores
// below one takes the machine's.
func New(cores int, searchable func(context.Context) bool, solved func(plan.Solve)) *Activities {
	if cores < 1 {
		cores = runtime.GOMAXPROCS(0)
	}
	if searchable == nil {
		searchable = func(context.Context) bool { return false }
	}
	if solved == nil {
		solved = func(plan.Solve) {}
	}
	return &Activities{free: semaphore.NewWeighted(int64(cores)), searchable: searchable, solved: solved}
}

// solve waits for a core, takes other free ones too for a job that runs alone,
// and calls run with a budget of that many threads.
func solve[T any](ctx context.Context, a *Activities, alone bool, limit Limit, run func(plan.Budget) (T, error)) (result T, err error) {
	if err := a.free.Acquire(ctx, 1); err != nil {
		return result, err
	}
	budget := limit.budget()
	for alone && a.free.TryAcquire(1) {
		budget.Threads++
	}
	defer a.free.Release(int64(budget.Threads))
	return run(budget)
}
