package snapshot

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	cubicFeetPerM3 = 35.3147
	// unitReadings after a break are looked at to tell their unit.
	unitReadings = 30
	// leastGrains of a coarse index must pass before an interval ends, so that rounding is a small part of it.
	leastGrains = 4
	// fineGrainM3 is a step of the index that is too small to matter.
	fineGrainM3 = 0.1
	// An index in another unit must meet the old one to within looseLuck of it, with
	// a use that fits better. Within closeLuck, it is enough that the use is not far worse.
	looseLuck = 0.15
	closeLuck = 0.01
)

// unit is how a dial's figures are to be read.
type unit struct {
	perM3   float64 // figures for each m3
	grainM3 float64 // the smallest step that they show; 0 when that is fine
}

var cubicMetres = unit{perM3: 1}

func (u unit) convert(r retailer.Reading) retailer.Reading {
	r.M3 /= u.perM3
	return r
}

// unitsFrom returns the figures for each m3 that a feed may change to: a decimal
// point in another place, litres, cubic feet and kilograms, either way, or back to m3.
func (s *site) unitsFrom(current unit) []float64 {
	units := []float64{1}
	for _, factor := range []float64{10, 100, 1000, 10000, cubicFeetPerM3, 1 / s.m3PerKg} {
		units = append(units, current.perM3*factor, current.perM3/factor)
	}
	return units
}

// changeOfUnit looks for a unit in which the first of the figures follows from the last
// mark, and in which the later ones show a use more like the meter's own than they do now.
func (c *cleaner) changeOfUnit(figures []retailer.Reading) (best unit, found bool) {
	from := c.last()
	if from.peakM3 == 0 || figures[0].M3 == 0 || c.mayBeSlip(figures) {
		return best, false
	}
	figures = figures[:risingRun(figures[:min(len(figures), unitReadings)])]
	if len(figures) < 2 {
		return best, false
	}
	first, last, step := figures[0], figures[len(figures)-1], stepOf(figures)
	// oddness is how far the later use, in a unit, lies from the recent one. Rounding may hide a grain of it.
	oddness := func(u unit) float64 {
		days, m3 := float64(last.Date.Sub(first.Date)), (last.M3-first.M3)/u.perM3
		return mismatch(min(max(from.recentM3, m3/days), (m3+u.grainM3)/days), from.recentM3)
	}
	for _, perM3 := range c.site.unitsFrom(c.unit) {
		u := unit{perM3: perM3}
		if perM3 != 1 && step/perM3 > fineGrainM3 {
			u.grainM3 = step / perM3
		}
		roundingM3 := step/perM3 + c.unit.grainM3
		across := retailer.Interval{From: from.date, To: first.Date, M3: u.convert(first).M3 - from.indexM3}
		if perM3 == c.unit.perM3 || across.M3 < -roundingM3 {
			continue
		}
		// This is about the chance that an unrelated index would meet the old one as closely.
		luck := (max(across.M3, from.peakM3*float64(across.Days())) + roundingM3) / from.indexM3
		fits := luck < looseLuck && oddness(u) < oddness(c.unit) || luck < closeLuck && oddness(u) < jumpFactor*oddness(c.unit)
		across.M3 -= roundingM3
		if fits && c.site.usual(across, from.peakM3) && (!found || oddness(u) < oddness(best)) {
			best, found = u, true
		}
	}
	return best, found
}

// mayBeSlip reports whether the break before the figures is as well explained by a
// slip in the first of them or in the last mark.
func (c *cleaner) mayBeSlip(figures []retailer.Reading) bool {
	if len(figures) > 1 && c.ordinary(c.last(), c.unit.convert(figures[1])) {
		return true
	}
	return c.last().run > 0 && c.ordinary(&c.marks[len(c.marks)-2], c.unit.convert(figures[0]))
}

// risingRun returns how many of the figures, from the first, keep to one scale.
func risingRun(figures []retailer.Reading) int {
	n := 1
	for n < len(figures) && figures[n].M3 >= figures[n-1].M3 && figures[n].M3 <= 2*figures[n-1].M3 {
		n++
	}
	return n
}

// stepOf returns the largest power of ten, up to 1, of which all the figures are multiples.
func stepOf(figures []retailer.Reading) float64 {
	const finest = 1e-6
	step := 1.0
	for _, r := range figures {
		for step > finest && math.Abs(math.Remainder(r.M3, step)) > finest/10 {
			step /= 10
		}
	}
	return step
}

// adopt reads the figures in another unit from r on. If it is the earlier ones
// that disagree with the gas delivered, those are converted instead.
func (c *cleaner) adopt(next unit, r retailer.Reading, laterDays int) {
	times := next.perM3 / c.unit.perM3
	why := otherUnit
	switch {
	case next.perM3 == 1:
		why = unitRestored
	case c.unit.perM3 == 1 && c.earlierUnitWasWrong(times, laterDays):
		for i := c.dialStart; i < len(c.marks); i++ {
			m := &c.marks[i]
			m.indexM3 *= times
			m.usedM3 *= times
			m.peakM3 *= times
			m.recentM3 *= times
		}
		next, why = cubicMetres, unitRestored
	}
	c.doubts = append(c.doubts, doubt{why: why, reading: r, seen: r.Date, times: times})
	// The first index in the new unit may be rounded to below the last in the old.
	from := c.last()
	r = next.convert(r)
	c.unit = next
	c.believe(r, retailer.Interval{From: from.date, To: r.Date, M3: max(r.M3-from.indexM3, 0)})
}

// earlierUnitWasWrong reports whether the dial's use so far, multiplied by times,
// is nearer to the gas delivered meanwhile. With too few deliveries to go by, it must
// be nearer to a usual use for the site's size, and the later unit must have lasted longer.
func (c *cleaner) earlierUnitWasWrong(times float64, laterDays int) bool {
	marks := c.marks[c.dialStart:]
	shown := retailer.Interval{From: marks[0].date, To: c.last().date}
	for _, m := range marks {
		shown.M3 += m.usedM3
	}
	deliveredM3, known := c.site.deliveredDaily(shown.From, shown.To)
	if !known {
		if laterDays <= shown.Days() {
			return false
		}
		deliveredM3 = c.site.holdsM3 / usualCycleDays
	}
	// Cylinders go back part full, and a site may have other meters.
	const meteredShare, clearly = 0.6, 2
	expectedM3 := meteredShare * deliveredM3
	return clearly*mismatch(times*rate(shown), expectedM3) < mismatch(rate(shown), expectedM3)
}
