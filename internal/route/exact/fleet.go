package exact

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// leastUsefulTime is about what HiGHS needs to start and read a model.
const leastUsefulTime = 20 * time.Millisecond

// fleet is the trucks' tours, and the record of the solves that made them.
type fleet struct {
	in      *routing.Input
	drivers []driver
	tours   []routing.Tour
	solves  []plan.Solve
	failure string
}

// solve runs one problem for each truck that has a tour, budget.Threads at a
// time and all within budget.Time. Short tours go first, and pass on the time
// that they do not use.
func (f *fleet) solve(ctx context.Context, problem string, budget plan.Budget,
	one func(ctx context.Context, truck int, share plan.Budget) (outcome, error),
) error {
	var busy []int
	for k, tour := range f.tours {
		if len(tour) > 0 {
			busy = append(busy, k)
		}
	}
	stops := func(k int) int { return len(slices.Concat(f.tours[k]...)) }
	slices.SortStableFunc(busy, func(a, b int) int { return cmp.Compare(stops(a), stops(b)) })

	began, threads := time.Now(), max(budget.Threads, 1)
	outcomes := make([]outcome, len(busy))
	var running errgroup.Group
	running.SetLimit(threads)
	for n, k := range busy {
		running.Go(func() (err error) {
			share, left := budget, budget.Time-time.Since(began)
			turns := (len(busy) - n + threads - 1) / threads
			share.Time = min(max(left/time.Duration(turns), leastUsefulTime), left)
			outcomes[n], err = one(ctx, k, share)
			return err
		})
	}
	if err := cmp.Or(running.Wait(), ctx.Err()); err != nil {
		return err
	}
	for n, k := range busy {
		f.tours[k] = outcomes[n].tour
	}
	f.record(problem, outcomes, time.Since(began))
	return nil
}

// record adds the trucks' outcomes up to one solve. It is optimal only if all are.
func (f *fleet) record(problem string, outcomes []outcome, took time.Duration) {
	whole := mip.Solution{Status: plan.StatusOptimal, Values: []float64{}, Seconds: took.Seconds()}
	proven, improved := 0, 0
	var before, after float64
	for _, o := range outcomes {
		before += o.before
		after += o.after
		whole.Objective, whole.Bound = whole.Objective+o.Objective, whole.Bound+o.Bound
		if o.Improved {
			improved++
		}
		whole.Failure = cmp.Or(whole.Failure, o.Failure)
		switch {
		case o.Status == plan.StatusOptimal:
			proven++
		case o.Status != plan.StatusTimeLimit:
			whole.Status, whole.Values = plan.StatusError, nil
			whole.Failure = cmp.Or(whole.Failure, "a truck's tour does not fit its model")
		case whole.Status == plan.StatusOptimal:
			whole.Status = plan.StatusTimeLimit
		}
	}
	whole.Improved = improved > 0
	s := whole.Record(plan.StageRoute, problem)
	s.Depot, s.Gain = f.in.Depot.ID, plan.Gain(before, after)
	s.Detail = cmp.Or(s.Detail, fmt.Sprintf("trucks: %d, proven: %d, improved by HiGHS: %d", len(outcomes), proven, improved))
	if len(outcomes) == 0 {
		s.Method, s.Status, s.Gap, s.Detail = plan.MethodHeuristic, plan.StatusSkipped, nil, "nothing to route"
	}
	f.solves, f.failure = append(f.solves, s), cmp.Or(f.failure, whole.Failure)
}
