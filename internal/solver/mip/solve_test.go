package mip_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
)

func solve(t *testing.T, m *mip.Model, o mip.Options) mip.Solution {
	t.Helper()
	s, err := m.Solve(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// pickOne has the optimum (0, 1) at -2, and the worse solution (1, 0) at -1.
func pickOne() *mip.Model {
	m := &mip.Model{}
	m.AtMost(mip.Sum{}.Plus(1, m.Binary(-1)).Plus(1, m.Binary(-2)), 1)
	return m
}

// randomModel has binaries under rows of every kind.
func randomModel(r *rand.Rand, vars, rows int) *mip.Model {
	m := &mip.Model{}
	for range vars {
		m.Binary(float64(r.IntN(41) - 20))
	}
	for range rows {
		var s mip.Sum
		for range vars {
			s = s.Plus(float64(r.IntN(13)-4), mip.Var(r.IntN(vars)))
		}
		side := float64(r.IntN(2 * vars))
		m.Between([]float64{-mip.Inf, side, side - 3}[r.IntN(3)], s, []float64{mip.Inf, side}[r.IntN(2)])
	}
	return m
}

func TestAgainstBruteForce(t *testing.T) {
	const vars = 8
	budget, seen := miptest.Ample(t), map[string]int{}
	for seed := range uint64(25) {
		m := randomModel(rand.New(rand.NewPCG(seed, 1)), vars, 4)
		best, want := mip.Inf, plan.StatusInfeasible
		for set := range 1 << vars {
			values := make([]float64, vars)
			for j := range values {
				values[j] = float64(set >> j & 1)
			}
			if m.Check(values) == nil {
				best, want = min(best, m.Objective(values)), plan.StatusOptimal
			}
		}
		s := solve(t, m, mip.Options{Budget: budget})
		if s.Status != want || want == plan.StatusOptimal && (s.Objective != best || *s.Gap() != 0) {
			t.Errorf("seed %d: got %+v, want %s at %g", seed, s, want, best)
		}
		seen[want]++
	}
	if len(seen) != 2 {
		t.Errorf("the cases should be both feasible and not: %v", seen)
	}
}

func TestUnboundedAndGeneralVariables(t *testing.T) {
	var m mip.Model
	free, whole := m.Continuous(-mip.Inf, mip.Inf, 1), m.Integer(-3, mip.Inf, -1)
	m.AtLeast(mip.Sum{}.Plus(2, free), -5)
	m.AtMost(mip.Sum{}.Plus(2, whole), 15)
	s := solve(t, &m, mip.Options{Budget: miptest.Ample(t)})
	if !slices.Equal(s.Values, []float64{-2.5, 7}) {
		t.Errorf("got %+v", s)
	}
}

func TestWarmStart(t *testing.T) {
	for _, c := range []struct {
		start    []float64
		improved bool
	}{{[]float64{0, 1}, false}, {[]float64{1, 0}, true}, {[]float64{1, 1}, true}, {[]float64{0}, true}} {
		s := solve(t, pickOne(), mip.Options{Budget: miptest.Ample(t), Start: c.start})
		if s.Objective != -2 || s.Improved != c.improved || s.Record("", "").Method != plan.MethodMIP {
			t.Errorf("from %v: got %+v", c.start, s)
		}
	}
}

func TestNodeLimitIsRepeatable(t *testing.T) {
	miptest.Ample(t)
	var m mip.Model // a market split problem, which no root node solves
	r := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		m.Binary(0)
	}
	for range 4 {
		s := mip.Sum{}.Plus(1, m.Continuous(0, mip.Inf, 1))
		for j := range 30 {
			s = s.Plus(float64(r.IntN(100)), mip.Var(j))
		}
		m.Equal(s, 750)
	}
	o := mip.Options{Budget: plan.Budget{Iterations: 500}}
	a, b := solve(t, &m, o), solve(t, &m, o)
	if a.Status != plan.StatusTimeLimit || a.Values == nil || a.Gap() == nil || !slices.Equal(a.Values, b.Values) {
		t.Errorf("got %+v and %+v", a, b)
	}
}

func TestALimitReachedWhileReadingIsNoCrash(t *testing.T) {
	miptest.Ample(t)
	m := randomModel(rand.New(rand.NewPCG(1, 1)), 200, 200)
	if s := solve(t, m, mip.Options{Budget: plan.Budget{Time: time.Microsecond}}); s.Status != plan.StatusTimeLimit {
		t.Errorf("got %+v", s)
	}
}

const infeasible = `printf 'Model status\nInfeasible\n\n# Primal solution values\nNone\n' > answer.sol`

func optimal(x0, x1 string) string {
	return `printf 'Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns 2\nx0 ` +
		x0 + `\nx1 ` + x1 + `\n' > answer.sol`
}

func TestBadSolversKeepTheWarmStart(t *testing.T) {
	for want, script := range map[string]string{
		"out of memory":    miptest.Crash,
		"breaks the model": miptest.Lie,
		"whole number":     optimal("0.5", "0.5"),
		"lacks some":       optimal("0", "one"),
		"worse than":       optimal("0", "0"),
		"1.14.0":           "echo Running HiGHS 1.14.0; " + optimal("0", "1"),
		"has a solution":   infeasible,
		"cut short":        "echo Model status > answer.sol",
		"Solve error":      strings.Replace(infeasible, "Infeasible", "Solve error", 1),
		"without a sol":    strings.Replace(optimal("0", "1"), "Feasible", "Infeasible", 1),
	} {
		miptest.Script(t, script)
		s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Minute}, Start: []float64{1, 0}})
		if s.Status != plan.StatusError || !strings.Contains(s.Failure, want) || s.Objective != -1 ||
			s.Record("", "").Method != plan.MethodHeuristic {
			t.Errorf("want %q, got %+v", want, s)
		}
	}
}

func TestMissingSolverNamesSetup(t *testing.T) {
	miptest.Missing(t)
	s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Minute}})
	if s.Status != plan.StatusError || !strings.Contains(s.Failure, "lpgplan setup") {
		t.Errorf("got %+v", s)
	}
}

func TestInfeasibilityIsConfirmedWithoutPresolve(t *testing.T) {
	miptest.Script(t, "if grep -q 'presolve = off' options.txt; then "+optimal("0", "1")+"; else "+infeasible+"; fi")
	if s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Minute}}); s.Objective != -2 {
		t.Errorf("got %+v", s)
	}
}

func TestTimeOutIsAFailureOnlyWithNoSolution(t *testing.T) {
	miptest.Script(t, miptest.TimeOut)
	for _, start := range [][]float64{nil, {1, 0}} {
		s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Minute}, Start: start})
		if s.Status != plan.StatusTimeLimit || (s.Failure != "") != (start == nil) || s.Gap() != nil {
			t.Errorf("from %v: got %+v", start, s)
		}
	}
}

func TestHungSolverGivesItsLastWholeIncumbent(t *testing.T) {
	miptest.Script(t, `printf '# Columns 2\nx0 0\nx1 0\n# Columns 2\nx0 1\nx1 0\n# Columns 2\nx0 0\nx1 1' > incumbents.sol; `+miptest.Hang)
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	s := solve(t, pickOne(), mip.Options{Budget: plan.Budget{Time: time.Millisecond}})
	if s.Status != plan.StatusTimeLimit || s.Objective != -1 || !math.IsInf(s.Bound, -1) {
		t.Errorf("got %+v", s)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("left behind %v", left)
	}
}

func TestCancellationIsAnError(t *testing.T) {
	miptest.Script(t, miptest.Hang)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	if _, err := pickOne().Solve(ctx, mip.Options{Budget: plan.Budget{Iterations: 1}}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
