package snapshot

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// longestSlip is the most successive readings that are taken for slips.
	// An index that stays away for longer belongs to another meter.
	longestSlip = 2
	// freshFactor times the usual use since the last reading is the most that a
	// meter fitted since then can show.
	freshFactor = 2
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
}

// follow believes what it can of one physical meter's indexes.
func (c *cleaner) follow(dial []retailer.Reading) {
	for i, r := range dial {
		if i == 0 {
			c.restart(r)
		} else if use, possible := c.step(c.last(), r); possible {
			c.believe(r, use)
		} else {
			c.settle(r, use, dial[i+1:min(i+1+longestSlip, len(dial))])
		}
	}
}

func (c *cleaner) last() *mark { return &c.marks[len(c.marks)-1] }

// step returns the use from a mark to a later index, and whether it is
// possible. A fall is a rollover only if that leaves a usual amount of use.
func (c *cleaner) step(from *mark, to retailer.Reading) (retailer.Interval, bool) {
	use := retailer.Interval{From: from.date, To: to.Date, M3: to.M3 - from.indexM3}
	if use.M3 >= 0 {
		return use, c.site.allows(use, from.peakM3)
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
	from, daily := c.last(), rate(use)
	recentM3 := daily
	if from.peakM3 > 0 && use.Days() < recentDays {
		recentM3 = from.recentM3 + (daily-from.recentM3)*float64(use.Days())*(1.0/recentDays)
	}
	c.marks = append(c.marks, mark{})
	m := c.last() // filled in place: copying a mark doubles the time
	m.date, m.run, m.indexM3, m.usedM3 = r.Date, from.run+1, r.M3, use.M3
	m.peakM3, m.recentM3 = from.peakM3, recentM3
	if daily > m.peakM3 {
		m.peakM3 = daily
	}
}

// restart adds an index that says nothing of the use before it.
func (c *cleaner) restart(r retailer.Reading) { c.marks = append(c.marks, c.unlinked(r)) }

func (c *cleaner) unlinked(r retailer.Reading) mark {
	m := mark{date: r.Date, indexM3: r.M3}
	if len(c.marks) > 0 {
		m.peakM3, m.recentM3 = c.last().peakM3, c.last().recentM3
	}
	return m
}

// settle decides on an index that does not follow from the last mark, by the
// few that come after it. use is the plain difference from that mark.
func (c *cleaner) settle(r retailer.Reading, use retailer.Interval, after []retailer.Reading) {
	here := c.unlinked(r)
	resumed, resumes := c.resumption(after)
	onward, goesOn := noUse, false
	if len(after) > 0 {
		onward, goesOn = c.step(&here, after[0])
	}
	spikes, bridged := c.spikes(r, use, resumed, resumes, goesOn)
	if spikes == 0 {
		bridged = resumed
	}
	// A meter that replaces a young one soon passes its index, which looks like
	// a slip. But bridging it would leave far too little use.
	usualM3 := min(here.recentM3, rate(onward))
	isNew := goesOn && use.M3 < 0 && r.M3 <= freshFactor*usualM3*float64(use.Days()) && sustainedFactor*rate(bridged) < usualM3

	switch {
	case spikes > 0 && !isNew:
		c.retract(spikes, r)
	case resumes && !isNew:
		c.setAside(r, use)
	case len(after) > 0 && rate(use) <= utmostHolds*c.site.holdsM3 &&
		sustained(use, retailer.Interval{From: r.Date, To: after[0].Date, M3: after[0].M3 - r.M3}):
		c.believe(r, use)
	case goesOn:
		c.restart(r)
		c.doubts = append(c.doubts, doubt{otherMeter, r, after[0].Date})
	default:
		c.setAside(r, use)
	}
}

// resumption returns the use up to the first of the readings that follows from the last mark.
func (c *cleaner) resumption(after []retailer.Reading) (use retailer.Interval, found bool) {
	for _, r := range after {
		if use, found = c.step(c.last(), r); found {
			return use, true
		}
	}
	return noUse, false
}

// spikes returns how many of the last marks a falling index r shows to have
// been too high, and the use across them. Where r could as well be a dip, the
// reading that leaves the steadier use wins.
func (c *cleaner) spikes(r retailer.Reading, use, resumed retailer.Interval, resumes, goesOn bool) (int, retailer.Interval) {
	last := c.last()
	for n := 1; use.M3 < 0 && n <= min(longestSlip, int(last.run)); n++ {
		base := &c.marks[len(c.marks)-1-n]
		without, possible := c.step(base, r)
		if !possible {
			continue
		}
		with := retailer.Interval{From: base.date, To: last.date, M3: without.M3 - use.M3}
		expectedM3 := base.recentM3
		if resumes {
			expectedM3 = rate(retailer.Interval{From: base.date, To: resumed.To, M3: with.M3 + resumed.M3})
		} else if goesOn && n == 1 {
			return n, without
		}
		if mismatch(rate(without), expectedM3) < mismatch(rate(with), expectedM3) && base.peakM3+resumed.M3 > 0 {
			return n, without
		}
		break
	}
	return 0, noUse
}

// retract drops the last n marks and believes r in their place.
func (c *cleaner) retract(n int, r retailer.Reading) {
	kept := len(c.marks) - n
	for _, m := range c.marks[kept:] {
		c.doubts = append(c.doubts, doubt{tooHigh, retailer.Reading{Date: m.date, M3: m.indexM3}, r.Date})
	}
	c.marks = c.marks[:kept]
	use, _ := c.step(c.last(), r)
	c.believe(r, use)
}

func (c *cleaner) setAside(r retailer.Reading, use retailer.Interval) {
	why := tooHigh
	if use.M3 < 0 {
		why = fell
	}
	c.doubts = append(c.doubts, doubt{why, r, r.Date})
}
