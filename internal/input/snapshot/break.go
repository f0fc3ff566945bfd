package snapshot

import "github.com/lpgplan/lpgplan/internal/model/retailer"

// settle decides on the first of the figures, which does not follow from the last
// mark, by those that come after it. It returns how many of them it has dealt with.
func (c *cleaner) settle(figures []retailer.Reading) int {
	r := c.unit.convert(figures[0])
	if n := c.strayMarks(r); n > 0 {
		c.retract(n, offTrack, r)
		return 1
	}
	if next, found := c.changeOfUnit(figures); found {
		c.adopt(next, figures[0], figures[len(figures)-1].Date.Sub(r.Date))
		return 1
	}
	if n := c.detour(figures); n > 0 {
		return c.setAside(figures[:n])
	}
	// A dial that has yet to move is no sign of a new meter, but what a feed sends in place of a reading.
	if n := repeats(figures); n > 0 {
		if n == len(figures)-1 {
			n++
		}
		return c.setAside(figures[:n])
	}
	c.settleSlip(figures[:min(len(figures), 1+longestSlip)])
	return 1
}

// repeats returns how many of the figures after the first are the same as it.
func repeats(figures []retailer.Reading) int {
	n := 1
	for n < len(figures) && figures[n].M3 == figures[0].M3 {
		n++
	}
	return n - 1
}

// ordinary reports whether an index follows from a mark at a rate within reach of the meter's past.
func (c *cleaner) ordinary(from *mark, r retailer.Reading) bool {
	use, possible := c.step(from, r)
	return possible && c.site.usual(use, from.peakM3)
}

// detour returns how many of the figures lie off the track of the last mark,
// if a later one jumps back onto it. It leaves the short ones to settleSlip.
func (c *cleaner) detour(figures []retailer.Reading) int {
	for n := 1; n < len(figures); n++ {
		r, before := c.unit.convert(figures[n]), c.unlinked(c.unit.convert(figures[n-1]))
		if !c.ordinary(c.last(), r) {
			continue
		}
		placeholders := n > 1 && repeats(figures) == n-1
		if placeholders || n > longestSlip && !c.ordinary(&before, r) {
			return n
		}
		break
	}
	return 0
}

// strayMarks returns how many of the last marks were off the track that r has come
// back to: they stood still, or they began with a jump that r undoes. It leaves
// the short detours to settleSlip.
func (c *cleaner) strayMarks(r retailer.Reading) int {
	last := c.last()
	for n := 1; n <= min(longestDetour, int(last.run)); n++ {
		base, first := &c.marks[len(c.marks)-1-n], &c.marks[len(c.marks)-n]
		if r.M3 > last.indexM3 {
			if first.usedM3 > 0 {
				break
			}
			moved := base.run == 0 || base.usedM3 > 0
			if moved && base.peakM3 > 0 && c.ordinary(base, r) {
				return n
			}
		} else if base.indexM3 <= r.M3 {
			jumped := !c.ordinary(base, retailer.Reading{Date: first.date, M3: first.indexM3})
			if n > longestSlip && jumped && c.ordinary(base, r) {
				return n
			}
		}
	}
	return 0
}

// settleSlip takes the first of the figures for a slip, for the sign of one in
// the last marks, for heavy use, or for the index of another meter.
func (c *cleaner) settleSlip(figures []retailer.Reading) {
	r := c.unit.convert(figures[0])
	use, _ := c.step(c.last(), r)
	var after []retailer.Reading
	for _, figure := range figures[1:] {
		after = append(after, c.unit.convert(figure))
	}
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
	fresh := goesOn && use.M3 < 0 && r.M3 <= freshFactor*usualM3*float64(use.Days())
	isNew := fresh && sustainedFactor*rate(bridged) < usualM3

	switch {
	case spikes > 0 && !isNew:
		c.retract(spikes, tooHigh, r)
	case resumes && !isNew:
		c.setAside(figures[:1])
	case c.site.bearsOut(use, onward):
		c.believe(r, use)
	case goesOn:
		c.restart(r)
		c.doubt(otherMeter, figures[0], after[0].Date)
	default:
		c.setAside(figures[:1])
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
func (c *cleaner) retract(n int, why reason, r retailer.Reading) {
	kept := len(c.marks) - n
	for _, m := range c.marks[kept:] {
		c.doubt(why, retailer.Reading{Date: m.date, M3: m.indexM3 * c.unit.perM3}, r.Date)
	}
	c.marks = c.marks[:kept]
	c.dialStart = min(c.dialStart, kept-1)
	use, _ := c.step(c.last(), r)
	c.believe(r, use)
}

// setAside notes figures that are not believed, and returns their number.
func (c *cleaner) setAside(figures []retailer.Reading) int {
	for _, r := range figures {
		why := tooHigh
		switch {
		case len(figures) > longestSlip && r.M3 == figures[0].M3 && r.M3 == figures[len(figures)-1].M3:
			why = placeholder
		case c.unit.convert(r).M3 < c.last().indexM3:
			why = fell
		}
		c.doubt(why, r, r.Date)
	}
	return len(figures)
}
