package priced

import (
	"context"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
)

// round is one search of every district.
type round struct {
	// share is its share of the steps and of the time.
	share float64
	// turned is the share of a sector by which the borders are turned, so that
	// its districts overlap those of the round before.
	turned float64
	// coolFrom is how far into the router's cooling it starts. The later, the more it keeps of the tours that it is given.
	coolFrom float64
	// rescues says that required visits which are still missed may go to a far district.
	rescues bool
}

// rounds returns the searches that lead to the list.
func (m *model) rounds() []round {
	if len(m.circle.borders) == 1 {
		return []round{{share: 1}}
	}
	return []round{
		{share: 0.4},
		{share: 0.3, turned: 0.5, coolFrom: 0.5},
		{share: 0.3, coolFrom: 0.6, rescues: true},
	}
}

// outcome is where the rounds have led.
type outcome struct {
	tours []routing.Tour // of each shift
	// choices are those of the last round's districts.
	choices []choice
	// passedOver counts the candidates that the last round had no place for.
	passedOver int
	cutShort   bool
}

// solver finds a district's routes in a round that starts from tours.
type solver func(d *district, ctx context.Context, tours []routing.Tour, r round, budget plan.Budget) (choice, error)

// run searches the districts side by side, round after round, starting from the last plan's
// trips. The last round is solved by last, which gets the kept share of the budget besides its own.
func (m *model) run(ctx context.Context, budget plan.Budget, kept float64, last solver) (outcome, error) {
	began := time.Now()
	o := outcome{tours: m.intendedTours()}
	m.priceMoves(o.tours)
	rounds, shareLeft := m.rounds(), 1.0
	for n, r := range rounds {
		solve, share := (*district).search, r.share*(1-kept)
		if n == len(rounds)-1 {
			solve, share = last, shareLeft
		}
		r.share = share
		timeLeft := max(budget.Time-time.Since(began), time.Duration(shareLeft*float64(budget.Time)/2))
		own := formulate.Share(budget, share, budget.Time)
		own.Time, own.Seed = time.Duration(share/shareLeft*float64(timeLeft)), budget.Seed+uint64(n)
		shareLeft -= share

		districts := m.divide(o.tours, r)
		var err error
		o.choices, err = formulate.SideBySide(own, len(districts), func(k int, own plan.Budget) (choice, error) {
			d := *districts[k] // its matrices go when it is solved
			return solve(&d, ctx, o.tours, r, own)
		})
		if err != nil || ctx.Err() != nil {
			return outcome{}, err
		}
		o.passedOver = 0
		for k, d := range districts {
			d.write(o.tours, o.choices[k].routes)
			o.passedOver += d.passedOver
			o.cutShort = o.cutShort || o.choices[k].cutShort
		}
	}
	return o, nil
}
