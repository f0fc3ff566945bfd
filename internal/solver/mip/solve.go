package mip

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// Options say how to solve a model.
type Options struct {
	// Budget gives the time limit, or the node limit that replaces it.
	// Its Threads and Seed are not used.
	Budget plan.Budget
	// Start is a warm start with a value for every variable, or nil.
	// One that breaks the model is dropped.
	Start []float64
	// The search ends as optimal once the best bound is within RelativeGap
	// (a fraction) or AbsoluteGap of the answer.
	RelativeGap float64
	AbsoluteGap float64
	// Branch turns off HiGHS's own heuristics, strong branching and cuts below
	// the root. That suits a tight model with a good warm start.
	Branch bool
	// Threads is the number of HiGHS's threads; 0 means one.
	Threads int
}

// Solution is how a solve ended.
type Solution struct {
	// Status is plan.StatusOptimal, StatusTimeLimit, StatusInfeasible or StatusError.
	Status string
	// Values is the best solution known, which may be the warm start, or nil.
	// It satisfies the model, and its integer variables are exactly whole.
	Values    []float64
	Objective float64
	// Bound is the proven least objective; -Inf when there is none.
	Bound float64
	// Improved reports that Values is HiGHS's own, and better than any warm start.
	Improved bool
	Seconds  float64
	// Failure says why the status is StatusError, or why a solve that ran out
	// of time has no Values.
	Failure string
}

// Chosen reports whether a binary variable is 1.
func (s *Solution) Chosen(v Var) bool { return s.Values[v] > 0.5 }

// Gap returns the relative distance from the answer to the bound, or nil when
// either is missing.
func (s *Solution) Gap() *float64 {
	if s.Values == nil || math.IsInf(s.Bound, 0) {
		return nil
	}
	return RelativeGap(s.Objective, s.Bound)
}

// RelativeGap returns the distance from an objective down to its bound, as a
// share of the larger of the two.
func RelativeGap(objective, bound float64) *float64 {
	gap := 0.0
	if objective-bound > tolerance {
		gap = (objective - bound) / max(math.Abs(objective), math.Abs(bound))
	}
	return &gap
}

// Record returns the solve as a plan reports it. The method is the MIP only
// when HiGHS proved the answer or improved on the warm start.
func (s *Solution) Record(stage, problem string) plan.Solve {
	method := plan.MethodHeuristic
	if s.Improved || s.Status == plan.StatusOptimal || s.Status == plan.StatusInfeasible {
		method = plan.MethodMIP
	}
	return plan.Solve{
		Stage: stage, Problem: problem, Method: method, Status: s.Status,
		Gap: s.Gap(), Seconds: s.Seconds, Detail: s.Failure,
	}
}

// Solve minimises the model. The error is that of ctx alone: a HiGHS that is
// missing, crashes or answers wrongly gives plan.StatusError.
func (m *Model) Solve(ctx context.Context, o Options) (Solution, error) {
	began := time.Now()
	s := Solution{Bound: -Inf}
	if o.Start != nil && m.Check(o.Start) == nil {
		s.Values, s.Objective = m.rounded(o.Start), m.Objective(o.Start)
	}
	o.Start = s.Values

	a, err := m.ask(ctx, o)
	if ctx.Err() != nil {
		return Solution{}, ctx.Err()
	}
	if err == nil {
		err = m.accept(&s, a, o)
	}
	switch {
	case err != nil:
		s.Status, s.Failure = plan.StatusError, err.Error()
	case a.hung:
		s.Failure = "HiGHS did not stop at its limit, and was killed with no solution"
	case s.Status == plan.StatusTimeLimit && s.Values == nil:
		s.Failure = "HiGHS found no solution within its limit"
	}
	s.Seconds = time.Since(began).Seconds()
	return s, nil
}

// ask returns HiGHS's answer. Presolve can wrongly find a model infeasible
// (HiGHS issue 3296), so that answer is asked for again without it.
func (m *Model) ask(ctx context.Context, o Options) (answer, error) {
	switch {
	case m.contradictory():
		return answer{status: plan.StatusInfeasible}, nil
	case len(m.columns) == 0:
		return answer{status: plan.StatusOptimal, values: []float64{}}, nil
	}
	began := time.Now()
	a, err := m.run(ctx, o, "choose")
	if err != nil || a.status != plan.StatusInfeasible {
		return a, err
	}
	o.Budget.Time -= time.Since(began)
	return m.run(ctx, o, "off")
}

// accept checks an answer and puts it in s, which holds the warm start.
func (m *Model) accept(s *Solution, a answer, o Options) error {
	s.Status = a.status
	switch {
	case a.status == plan.StatusInfeasible && s.Values != nil:
		return errors.New("HiGHS called a model infeasible that has a solution")
	case a.status == plan.StatusInfeasible:
		return nil
	case a.status == plan.StatusOptimal && a.values == nil:
		return errors.New("HiGHS reported an optimum without a solution")
	}
	if a.values != nil {
		if err := m.Check(a.values); err != nil {
			return fmt.Errorf("HiGHS gave a solution that breaks the model: %w", err)
		}
		values := m.rounded(a.values)
		objective := m.Objective(values)
		noise := tolerance * max(1, math.Abs(objective))
		allowed := noise + max(o.AbsoluteGap, o.RelativeGap*math.Abs(objective))
		if s.Values == nil || objective < s.Objective-noise {
			s.Values, s.Objective, s.Improved = values, objective, true
		} else if a.status == plan.StatusOptimal && objective > s.Objective+allowed {
			return errors.New("HiGHS reported an optimum that is worse than its warm start")
		}
	}
	s.Bound = a.bound
	if a.status == plan.StatusOptimal && math.IsInf(a.bound, 0) { // a linear program logs none
		s.Bound = s.Objective
	}
	return nil
}
