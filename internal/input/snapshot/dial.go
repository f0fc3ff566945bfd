package snapshot

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// longestSlip is the most successive readings that are taken for slips on the
	// word of the next one alone. An index that stays away for longer, up to
	// longestDetour readings, must come back with a jump of its own.
	longestSlip   = 2
	longestDetour = 400
	// freshFactor times the usual use since the last reading is the most that a
	// meter fitted since then can show.
	freshFactor = 2
	// An index that falls by less than flickerM3 stands between two figures.
	flickerM3 = 0.05
	// recentDays is the time over which a meter's recent rate is smoothed.
	recentDays = 7
)

// noUse stands in for an interval that is not known.
var noUse = retailer.Interval{To: 1}

// mark is an index that is believed, with what the meter had shown until then.
type mark struct {
	date     civil.Date
	run      int32 // intervals known without a break; at 0 the one that ends here is not
	indexM3  float64
	usedM3   float64 // since the mark before
	peakM3   float64 // highest daily rate
	recentM3 float64 // smoothed daily rate
	coarse   bool    // it was converted from a unit that rounds away much of a day's use
}

// follow believes what it can of one physical meter's indexes.
func (c *cleaner) follow(dial []retailer.Reading) {
	if len(dial) == 0 {
		return
	}
	c.unit = cubicMetres
	c.restart(dial[0])
	for rest := dial[1:]; len(rest) > 0; {
		r, settled := c.unit.convert(rest[0]), 1
		if use, possible := c.step(c.last(), r); possible {
			c.believe(r, use)
		} else {
			settled = c.settle(rest[:min(len(rest), longestDetour)])
		}
		rest = rest[settled:]
	}
}

func (c *cleaner) last() *mark { return &c.marks[len(c.marks)-1] }

// step returns the use from a mark to a later index, and whether it is
// possible. A fall is a rollover only if that leaves a usual amount of use.
func (c *cleaner) step(from *mark, to retailer.Reading) (retailer.Interval, bool) {
	use := retailer.Interval{From: from.date, To: to.Date, M3: to.M3 - from.indexM3}
	if use.M3 >= 0 {
		return use, use.M3 <= 2*c.unit.grainM3 || c.site.allows(use, from.peakM3)
	}
	if use.M3 > -max(c.unit.grainM3, flickerM3) {
		return retailer.Interval{From: use.From, To: use.To}, true
	}
	wrapped := use
	wrapped.M3 += c.wrapM3
	if from.indexM3 < c.wrapM3 && wrapped.M3 < c.wrapM3/2 && c.site.usual(wrapped, from.peakM3) {
		return wrapped, true
	}
	return use, false
}

// believe adds an index that follows from the last mark.
func (c *cleaner) believe(r retailer.Reading, use retailer.Interval) {
	if last := c.last(); last.run > 0 && last.coarse && last.usedM3 < leastGrains*c.unit.grainM3 {
		use.M3 += last.usedM3
		c.marks = c.marks[:len(c.marks)-1]
		use.From = c.last().date
	}
	from, daily := c.last(), rate(use)
	recentM3 := daily
	if from.peakM3 > 0 && use.Days() < recentDays {
		recentM3 = from.recentM3 + (daily-from.recentM3)*float64(use.Days())*(1.0/recentDays)
	}
	c.marks = append(c.marks, mark{})
	m := c.last() // filled in place: copying a mark doubles the time
	m.date, m.run, m.indexM3, m.usedM3 = r.Date, from.run+1, r.M3, use.M3
	if use.M3 == 0 {
		m.indexM3 = max(r.M3, from.indexM3)
	}
	m.peakM3, m.recentM3, m.coarse = from.peakM3, recentM3, c.unit.grainM3 > 0
	if daily > m.peakM3 {
		m.peakM3 = daily
	}
}

// restart adds an index that says nothing of the use before it.
func (c *cleaner) restart(r retailer.Reading) {
	if len(c.marks) > 0 {
		c.changed = append(c.changed, r.Date)
	}
	c.dialStart = len(c.marks)
	c.marks = append(c.marks, c.unlinked(r))
}

func (c *cleaner) unlinked(r retailer.Reading) mark {
	m := mark{date: r.Date, indexM3: r.M3}
	if len(c.marks) > 0 {
		m.peakM3, m.recentM3 = c.last().peakM3, c.last().recentM3
	}
	return m
}
