package exact

import (
	"context"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// outcome is how one truck's solve ended.
type outcome struct {
	mip.Solution
	tour routing.Tour
	// before and after are the costs of the tour that the solve started from and of the one that it kept.
	before, after float64
}

// mostVisits solves problem 5.1: keep the tour's urgent visits and make as many
// others as possible. An extra urgent visit outweighs all that are not.
func (d driver) mostVisits(ctx context.Context, start routing.Tour, extra [][]int, budget plan.Budget) (outcome, error) {
	urgent := func(v int) bool { return d.in.Visits[v].Pick.Urgent }
	g := newGraph(d, start, extra, urgent)
	m := newModel(g, func(a arc) float64 {
		switch head := g.nodes[a.to]; {
		case head.visit == routing.Yard:
			return 0
		case urgent(head.visit) && !head.required:
			return -float64(len(g.nodes))
		}
		return -1
	}, 0)
	return m.solve(ctx, start, mip.Options{Budget: budget})
}

// leastTime solves problem 5.2: make the tour's visits and be back soonest,
// within mostMetres if that is finite.
func (d driver) leastTime(ctx context.Context, start routing.Tour, mostMetres float64, budget plan.Budget) (outcome, error) {
	began := time.Now()
	g := newGraph(d, start, make([][]int, len(start)), func(int) bool { return true })
	m := newModel(g, func(a arc) float64 { return (1 - d.p.WaitWeight) * minutes(a.seconds()) }, d.p.WaitWeight)
	if mostMetres < mip.Inf {
		var km mip.Sum
		for i, a := range g.arcs {
			km = km.Plus(float64(a.metres)/1000, m.z[i])
		}
		m.AtMost(km, mostMetres/1000)
	}
	startCost := d.Cost(start)
	bound := m.tighten(ctx, budget, startCost)
	if d.proves(bound, startCost) {
		return outcome{Solution: mip.Solution{Status: plan.StatusOptimal, Objective: startCost, Bound: bound}, tour: start}, nil
	}
	budget.Time -= time.Since(began)
	o, err := m.solve(ctx, start, mip.Options{Budget: budget, RelativeGap: d.p.Gap})
	o.Bound = max(o.Bound, bound)
	return o, err
}

// solve runs HiGHS from a tour, and keeps that tour unless HiGHS has a better
// one that also stands up to being timed in whole seconds.
func (m *model) solve(ctx context.Context, start routing.Tour, o mip.Options) (outcome, error) {
	o.Start, o.Branch = m.solution(start), true
	s, err := m.Solve(ctx, o)
	if err != nil || !s.Improved {
		return outcome{Solution: s, tour: start}, err
	}
	tour := m.tour(&s)
	kept := slices.Concat(tour...)
	lost := func(n node) bool { return n.required && n.visit != routing.Yard && !slices.Contains(kept, n.visit) }
	if !m.in.Fits(m.truck, tour) || slices.ContainsFunc(m.nodes, lost) {
		failed := mip.Solution{Status: plan.StatusError, Failure: "HiGHS gave a tour that the truck cannot drive", Seconds: s.Seconds}
		return outcome{Solution: failed, tour: start}, nil
	}
	return outcome{Solution: s, tour: tour}, nil
}
