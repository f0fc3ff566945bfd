package scorecard

import (
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// Policy is what one policy did over the period, in all its runs and draws.
type Policy struct {
	Name string
	sim.Spread
	Runs, Draws int
	// Days and Visits are those of the first run and draw, at all depots.
	Days   []sim.Day
	Visits []sim.Visit

	samples []sim.Metrics
}

// Played is one depot's part in a run.
type Played struct {
	World *sim.World
	Plans []plan.Plan
	// Redraws are other truths that the world might have had.
	Redraws [][]sim.Truth
}

// HasRanges reports whether the policy was scored more than once.
func (p Policy) HasRanges() bool { return p.Runs*p.Draws > 1 }

// AddRun scores one run of the policy on each draw of the unmeasured use.
func (p *Policy) AddRun(depots []Played) error {
	p.Runs++
	p.Draws = 1
	for _, depot := range depots {
		p.Draws = max(p.Draws, 1+len(depot.Redraws))
	}
	for draw := range p.Draws {
		var visits []sim.Visit
		var days []sim.Day
		for _, depot := range depots {
			world := *depot.World
			if draw > 0 && draw <= len(depot.Redraws) {
				world.Truths = depot.Redraws[draw-1]
			}
			run, err := world.Play(depot.Plans)
			if err != nil {
				return err
			}
			visits, days = append(visits, run.Visits...), append(days, run.Days...)
		}
		if len(p.samples) == 0 {
			p.Visits, p.Days = visits, days
		}
		p.samples = append(p.samples, sim.Summarise(visits, days))
	}
	p.Spread = sim.SpreadOf(p.samples)
	return nil
}
