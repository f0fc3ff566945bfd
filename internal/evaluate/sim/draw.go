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
	tries = 6
	// Where they allow none, gas is shifted across the replacements inside a gap, in
	// this many tries, by factors whose logarithm strays more each time, up to mostShiftSD.
	shifts      = 200
	mostShiftSD = 1.5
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
// They would also show run-outs that the retailer never had. Gas that a meter counted came out of
// the recorded cylinders, so a draw that empties them before a recorded
// replacement is not what happened, and is drawn again. A cycle that no draw
// can explain, as when a replacement went unrecorded, is left as it falls.
func (p *Period) drawnUse(c *retailer.Customer, l luck, draw int) siteUse {
	s := siteDraw{period: p, customer: c, use: p.expectedUse(c)}
	var gaps []*drawnGap
	for _, meter := range p.metersOf[c.ID] {
		series := &p.use.series[meter]
		for _, g := range series.gaps {
			gaps = append(gaps, &drawnGap{g, meter, series.m3[g.from:g.to]})
		}
	}
	if len(gaps) == 0 {
		return s.use
	}
	for _, day := range c.Replaced {
		if day >= p.firstReplacement(c) && day.Sub(p.use.first) <= len(s.use) {
			s.swaps = append(s.swaps, c.SwapOn(day))
		}
	}
	rng := l.of(fmt.Sprint("use ", draw), c.ID, 0)
	overdrawn := s.overdrawn()
	for range tries {
		for _, g := range gaps {
			overdrawn = s.try(g, p.use.draw(g.meter, g.gap, rng), overdrawn, overdrawn)
		}
	}
	for shift := 1; shift <= shifts && overdrawn > 0; shift++ {
		for _, g := range gaps {
			if shifted, ok := s.shifted(g, mostShiftSD*float64(shift)/shifts, rng); ok {
				overdrawn = s.try(g, shifted, overdrawn, overdrawn-1)
			}
		}
	}
	return s.use
}

// siteDraw is one customer's use while its gaps are being drawn.
type siteDraw struct {
	period   *Period
	customer *retailer.Customer
	swaps    []retailer.Swap // recorded, within the data
	use      siteUse
}

// drawnGap is a gap of one meter, with the use that it has for now.
type drawnGap struct {
	gap
	meter int
	m3    []float64
}

// try gives a gap another use if no more than allowed cycles are then
// overdrawn. It takes how many are overdrawn, and returns how many are after it.
func (s *siteDraw) try(g *drawnGap, m3 []float64, overdrawn, allowed int) int {
	days := s.use[g.from:g.to]
	before := slices.Clone(days)
	floats.Sub(days, g.m3)
	floats.Add(days, m3)
	if after := s.overdrawn(); after <= allowed {
		g.m3 = m3
		return after
	}
	copy(days, before)
	return overdrawn
}

// overdrawn counts the cycles in which the use takes more gas than the recorded cylinders held.
func (s *siteDraw) overdrawn() (cycles int) {
	c, first := s.customer, s.period.use.first
	gas := Gas{StockKg: c.CapacityKg()}
	for i, swap := range s.swaps {
		gas.replace(c, swap)
		from, to := max(swap.Date.Sub(first), 0), len(s.use)
		if i+1 < len(s.swaps) {
			to = s.swaps[i+1].Date.Sub(first)
		}
		gas.StockKg -= floats.Sum(s.use[from:to]) / s.period.records.Depot.M3PerKg
		if gas.heldKg(c) < -roundingKg {
			cycles++
		}
	}
	return cycles
}

// shifted returns a gap's use with the same sum, and each cycle's part of it
// scaled by a factor of its own. It reports false for a gap that lies in one cycle, or has no known sum.
func (s *siteDraw) shifted(g *drawnGap, sd float64, rng *rand.Rand) ([]float64, bool) {
	start, end := s.period.use.first.Add(g.from), s.period.use.first.Add(g.to)
	if !g.read || s.customer.LastReplaced(end-1) <= start {
		return nil, false
	}
	m3, factor := slices.Clone(g.m3), 1.0
	for d := range m3 {
		if day := start.Add(d); s.customer.LastReplaced(day) == day {
			factor = math.Exp(sd * rng.NormFloat64())
		}
		m3[d] *= factor
	}
	floats.Scale(ratio(floats.Sum(g.m3), floats.Sum(m3)), m3)
	return m3, true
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
