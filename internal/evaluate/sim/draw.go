package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// tries is how often each gap is drawn. The last draw that the cylinders allow is kept.
	tries = 8
	// A gap takes its shape from the most alike of rivals meters picked at random.
	rivals = 4
	// leastDonors meters read daily are needed to stand for the ways in which homes use gas.
	leastDonors = 10
	// Without them, a day's use strays from the typical meter's by a factor whose logarithm has
	// the standard deviation strayLogSD, and keeps strayMemory of that from one day to the next.
	strayLogSD  = 0.35
	strayMemory = 0.6
)

// gap is a run of one meter's days, from one up to another, none of which was measured.
type gap struct {
	from, to int
	// read says that the days' sum is known, from a reading at each end.
	read bool
}

// drawnUse returns a customer's use with every gap drawn from its distribution.
//
// Smooth estimates would flatter a policy, whose forecast is smooth in the
// same way. So each gap takes the daily ups and downs that a meter read daily
// had on the same days, scaled to the gap's own readings.
//
// They would also slander the retailer. Gas that a meter counted came out of
// the recorded cylinders, so a draw that empties them before a recorded
// replacement is not what happened, and is drawn again.
func (p *Period) drawnUse(c *retailer.Customer, l luck, draw int) siteUse {
	use := p.expectedUse(c)
	type drawnGap struct {
		gap
		meter int
		m3    []float64
	}
	var gaps []drawnGap
	for _, meter := range p.metersOf[c.ID] {
		s := &p.use.series[meter]
		for _, g := range s.gaps {
			gaps = append(gaps, drawnGap{g, meter, s.m3[g.from:g.to]})
		}
	}
	if len(gaps) == 0 {
		return use
	}
	rng := l.of(fmt.Sprint("use ", draw), c.ID, 0)
	overdrawn := p.overdrawer(c)
	overKg := overdrawn(use)
	for range tries {
		for i := range gaps {
			g := &gaps[i]
			days, tried := use[g.from:g.to], p.use.draw(g.meter, g.gap, rng)
			kept := slices.Clone(days)
			floats.Sub(days, g.m3)
			floats.Add(days, tried)
			if kg := overdrawn(use); kg <= overKg+roundingKg {
				g.m3, overKg = tried, kg
			} else {
				copy(days, kept)
			}
		}
	}
	return use
}

// overdrawer returns a function that says how much more gas some use takes than the customer's recorded cylinders held.
func (p *Period) overdrawer(c *retailer.Customer) func(siteUse) float64 {
	var swaps []retailer.Swap
	for _, day := range c.Replaced {
		if day >= p.firstReplacement(c) && day.Sub(p.use.first) <= len(p.use.typical) {
			swaps = append(swaps, c.SwapOn(day))
		}
	}
	return func(use siteUse) (overKg float64) {
		gas := Gas{StockKg: c.CapacityKg()}
		for i, swap := range swaps {
			gas.replace(c, swap)
			from, to := max(swap.Date.Sub(p.use.first), 0), len(use)
			if i+1 < len(swaps) {
				to = swaps[i+1].Date.Sub(p.use.first)
			}
			gas.StockKg -= floats.Sum(use[from:to]) / p.records.Depot.M3PerKg
			overKg += max(-gas.heldKg(c), 0)
		}
		return overKg
	}
}

// draw returns one possible use for each day of a meter's gap.
func (u *metered) draw(meter int, g gap, rng *rand.Rand) []float64 {
	own := u.series[meter].m3
	// The days on either side say how the meter follows the seasons, and at what level.
	before, after := max(g.from-levelDays, 0), min(g.to+levelDays, len(own))
	donor := u.donorFor(own, g, before, after, rng)
	if donor == nil {
		return strayed(own[g.from:g.to], g.read, rng)
	}
	beside := func(m3 []float64) float64 { return floats.Sum(m3[before:g.from]) + floats.Sum(m3[g.to:after]) }
	drawn := slices.Clone(donor[g.from:g.to])
	if g.read || beside(donor) == 0 {
		floats.Scale(floats.Sum(own[g.from:g.to])/floats.Sum(drawn), drawn)
	} else {
		floats.Scale(beside(own)/beside(donor), drawn)
	}
	return drawn
}

// donorFor returns the use of a meter that was read daily through a gap, or nil if too few were.
// Of some taken at random, it is the one whose use before, in and after the gap is shared most like own's.
func (u *metered) donorFor(own []float64, g gap, before, after int, rng *rand.Rand) []float64 {
	donors := u.donors(g)
	if len(donors) < leastDonors {
		return nil
	}
	shares := func(m3 []float64) []float64 {
		parts := []float64{floats.Sum(m3[before:g.from]), floats.Sum(m3[g.to:after]), 0}
		if g.read {
			parts[2] = floats.Sum(m3[g.from:g.to])
		}
		floats.Scale(ratio(1, floats.Sum(parts)), parts)
		return parts
	}
	wanted := shares(own)
	picked := make([][]float64, rivals)
	for i := range picked {
		picked[i] = u.series[donors[rng.IntN(len(donors))]].m3
	}
	return slices.MinFunc(picked, func(a, b []float64) int {
		return cmp.Compare(floats.Distance(shares(a), wanted, 1), floats.Distance(shares(b), wanted, 1))
	})
}

// donors returns some of the meters that used gas in a gap and were read on nearly all of its days.
func (u *metered) donors(g gap) []int {
	const mostDonors, measuredShare = 500, 0.8
	days := [2]int{g.from, g.to}
	donors, found := u.donorsByDays[days]
	if found {
		return donors
	}
	for i := range u.series {
		s, count := &u.series[i], 0
		for _, source := range s.source[g.from:g.to] {
			if source == measured {
				count++
			}
		}
		if float64(count) >= measuredShare*float64(g.to-g.from) && floats.Sum(s.m3[g.from:g.to]) > 0 {
			donors = append(donors, i)
		}
		if len(donors) == mostDonors {
			break
		}
	}
	u.donorsByDays[days] = donors
	return donors
}

// strayed returns the expected use of some days with chance added, and with the same sum if that is known.
func strayed(expected []float64, sumIsKnown bool, rng *rand.Rand) []float64 {
	drawn := make([]float64, len(expected))
	z := rng.NormFloat64()
	for d, m3 := range expected {
		drawn[d] = m3 * lognormal(z, strayLogSD)
		z = strayMemory*z + math.Sqrt(1-strayMemory*strayMemory)*rng.NormFloat64()
	}
	if sumIsKnown {
		floats.Scale(ratio(floats.Sum(expected), floats.Sum(drawn)), drawn)
	}
	return drawn
}
