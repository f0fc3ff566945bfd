package box

import (
	"context"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// outerCounts are how many sites stay whole in each round of proveBound.
var outerCounts = []int{15, 30}

// proveBound raises the bound with relaxations of the whole model in which only
// a few outlying sites must go whole on one trip. They settle the boxes, and
// HiGHS is spared branching on all the sites between them.
func (s *search) proveBound(ctx context.Context, counts []int) error {
	for _, n := range counts {
		if s.proven() {
			break
		}
		m, outer := s.model(indexes(len(s.trips))), s.outlying(n)
		for _, c := range m.choices {
			if !slices.Contains(outer, c.site) {
				m.Relax(c.y)
			}
		}
		budget := s.until(wholeUntil)
		budget.Time = min(budget.Time, 2*s.partTime())
		relaxed, err := m.Solve(ctx, mip.Options{Budget: budget, Start: m.start, RelativeGap: s.gap / 2, Branch: true})
		s.Bound = max(s.Bound, relaxed.Bound)
		if relaxed.Status != plan.StatusOptimal { // trouble is left for the whole model to report
			return err
		}
	}
	return nil
}

// proven reports whether the layout is within the allowed gap of the bound.
func (s *search) proven() bool { return s.Bound >= s.objective()*(1-s.gap)-kmNoise }

// objective returns the largest box, with ties broken by the sum.
func (l *layout) objective() float64 {
	largestKm, sumKm := l.sizes()
	return largestKm + tieWeight*sumKm
}

// outlying returns up to n due sites, each the farthest from those before it
// that have no more choice of days than it has.
func (p *problem) outlying(n int) []int {
	apartKm := make([]float64, len(p.sites))
	for s := range p.sites {
		if p.sites[s].due {
			apartKm[s] = math.Inf(1)
		}
	}
	var chosen []int
	for len(chosen) < n && slices.Max(apartKm) > 0 {
		next := slices.Index(apartKm, slices.Max(apartKm))
		chosen = append(chosen, next)
		at := &p.sites[next]
		for s := range p.sites {
			if other := &p.sites[s]; at.first >= other.first && at.last <= other.last {
				apartKm[s] = min(apartKm[s], noRectangle.with(at.at).with(other.at).km())
			}
		}
	}
	return chosen
}
