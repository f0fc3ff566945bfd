package exact

import (
	"context"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// cutRounds is how often the relaxation is solved to find its subtours.
const cutRounds = 6

// boundNoiseMin is how far rounding may put a bound above a tour's cost.
const boundNoiseMin = 1e-3

// probedTrips is the most trips whose places in the day are each tried out.
const probedTrips = 4

// tighten learns from the relaxation before the search starts: first its
// subtours, then the places in the day at which a trip cannot beat the warm
// start. It stops once the relaxation proves that start, or about half of the
// budget is gone, and returns the best bound. Any trouble with HiGHS is left
// for the search to meet and report.
func (m *model) tighten(ctx context.Context, budget plan.Budget, startCost float64) (bound float64) {
	began := time.Now()
	relax := func(fixed ...mip.Var) mip.Solution {
		relaxed, half := m.Relaxation(), budget
		for _, v := range fixed {
			relaxed.Equal(mip.Sum{}.Plus(1, v), 1)
		}
		half.Time = budget.Time/2 - time.Since(began)
		s, _ := relaxed.Solve(ctx, mip.Options{Budget: half})
		return s
	}
	bound = -mip.Inf
	for range cutRounds {
		s := relax()
		if s.Status != plan.StatusOptimal || s.Objective > startCost+boundNoiseMin {
			return bound
		}
		if bound = s.Objective; m.proves(bound, startCost) {
			return bound
		}
		if !m.cutBroken(s.Values) {
			break
		}
	}
	for j, places := range m.places {
		for k, here := range places {
			if j == k || len(places) > probedTrips {
				continue
			}
			if s := relax(here); s.Status == plan.StatusInfeasible || s.Status == plan.StatusOptimal && s.Objective >= startCost {
				m.Equal(mip.Sum{}.Plus(1, here), 0)
			}
		}
	}
	return bound
}

// proves reports whether a bound is near enough to a cost to call that optimal.
func (d driver) proves(bound, cost float64) bool { return bound >= cost*(1-d.p.Gap) }
