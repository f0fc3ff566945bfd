package box

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// The shares of the time limit by which the steps of a search end.
const (
	shrinkUntil = 0.6
	wholeUntil  = 0.85
)

// Up to easyChoices variables the whole model needs no help with its bound.
// Beyond provableChoices it seldom gives more than a first bound, and gets the time of one part.
const (
	easyChoices     = 200
	provableChoices = 1200
)

// Beyond wholeChoices variables HiGHS does not get past the root of the whole
// model in any usual limit. An iteration limit cannot stop it there, so it
// allows only iterationChoices, and one more for every iterationsPerChoice.
const (
	wholeChoices        = 10_000
	iterationChoices    = 300
	iterationsPerChoice = 20
)

// search is HiGHS at work on one problem. Its Solution holds the state so far:
// the status, the objective and its bound, and whether HiGHS has done better
// than the heuristic.
type search struct {
	*layout
	mip.Solution
	budget plan.Budget
	gap    float64
	began  time.Time
	// tooLarge says that the whole model has over wholeChoices variables, and was passed over.
	tooLarge bool
}

// run solves the problem. The whole model has a weak relaxation, so HiGHS first
// shrinks the largest box a few trips at a time, then gets the whole model with
// that as its warm start, and last breaks ties.
func (s *search) run(ctx context.Context) error {
	s.Status, s.Bound = plan.StatusTimeLimit, -mip.Inf
	if s.lowerBound == 0 && !slices.ContainsFunc(s.sites, func(at site) bool { return at.due }) {
		s.Status = plan.StatusSkipped
		return ctx.Err()
	}
	for _, step := range []func(context.Context) error{s.findAny, s.shrinkLargest, s.solveWhole, s.breakTies} {
		if err := step(ctx); err != nil || !s.feasible() || s.Failure != "" {
			return err
		}
	}
	if s.proven() {
		s.Status = plan.StatusOptimal
	}
	if s.Bound > 0 || s.Status == plan.StatusOptimal { // anything less says nothing, and gives no gap
		s.Values, s.Objective = []float64{}, s.objective()
	}
	return nil
}

// until returns what is left of the budget before a share of its time has passed.
func (s *search) until(share float64) plan.Budget {
	b := s.budget
	b.Time = time.Duration(share*float64(b.Time)) - time.Since(s.began)
	return b
}

func indexes(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// findAny decides feasibility where the heuristic has not shown it. Boxes have
// no bearing on that, so it leaves them out, which makes "infeasible" quick.
func (s *search) findAny(ctx context.Context) error {
	if s.feasible() {
		return nil
	}
	trips, sites := indexes(len(s.trips)), indexes(len(s.sites))
	m := newModel(s.layout, trips, sites, s.options(trips, sites))
	found, err := m.Solve(ctx, mip.Options{Budget: s.until(1)})
	if found.Values == nil {
		s.Solution = found
		return err
	}
	m.apply(&found)
	s.descend()
	s.Improved = true
	return nil
}

// solveWhole solves problem 4.1 for all trips at once. Only this gives a bound.
func (s *search) solveWhole(ctx context.Context) error {
	most := wholeChoices
	if s.budget.Iterations > 0 {
		most = iterationChoices + s.budget.Iterations/iterationsPerChoice
	}
	trips := indexes(len(s.trips))
	choices := len(slices.Concat(s.options(trips, indexes(len(s.sites)))...))
	if choices > most {
		s.tooLarge = choices > wholeChoices
		return nil
	}
	if choices > easyChoices && choices <= provableChoices {
		if err := s.proveBound(ctx, outerCounts); err != nil || s.proven() {
			return err
		}
	}
	budget := s.until(wholeUntil)
	if choices > provableChoices {
		budget.Time = min(budget.Time, s.partTime())
	}
	whole, err := s.solve(ctx, s.model(trips), mip.Options{Budget: budget, RelativeGap: s.gap})
	s.Status, s.Bound = whole.Status, max(s.Bound, whole.Bound)
	return err
}

// model returns problem 4.1 for some trips, with their sites and the unlisted ones.
func (s *search) model(trips []int) *model {
	sites := slices.DeleteFunc(indexes(len(s.sites)), func(i int) bool {
		return s.tripOf[i] != unlisted && !slices.Contains(trips, s.tripOf[i])
	})
	othersKm := 0.0
	for t := range s.trips {
		if !slices.Contains(trips, t) {
			othersKm = max(othersKm, s.km(t))
		}
	}
	largestKm, _ := s.sizes()
	n := s.narrow(trips, sites, largestKm)
	m := newModel(s.layout, trips, sites, n.options)
	m.addBoxes(n.pins, othersKm, largestKm+kmNoise)
	return m
}

// solve runs HiGHS from the layout, and takes over a better answer or a failure.
func (s *search) solve(ctx context.Context, m *model, o mip.Options) (mip.Solution, error) {
	o.Start = m.start
	answer, err := m.Solve(ctx, o)
	switch {
	case answer.Status == plan.StatusError, answer.Failure != "" && answer.Values != nil: // the latter hung
		s.Status, s.Failure = answer.Status, answer.Failure
	case answer.Improved:
		m.apply(&answer)
		s.tidy(m.sites)
		s.Improved = true
	}
	return answer, err
}
