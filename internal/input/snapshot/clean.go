package snapshot

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// cleaner turns one meter's readings after another's into intervals, reusing its buffers.
type cleaner struct {
	site   site
	wrapM3 float64 // where the dial returns to zero; 0 when that is not known

	dial      []retailer.Reading  // the indexes of one physical meter
	dialStart int                 // its first mark
	unit      unit                // that they come in
	marks     []mark              // the indexes believed so far
	changed   []civil.Date        // the days on which a new dial began
	usage     []retailer.Interval // the usage believed
	spans     []retailer.Interval // the use between the indexes
	doubts    []doubt

	use []retailer.Interval // of all meters so far
}

// clean writes the meter's use to use, and leaves what it did not take as it stood in c.doubts.
func (c *cleaner) clean(m *retailer.Meter, s site, use *retailer.MeterUse) {
	*c = cleaner{site: s, dial: c.dial[:0], marks: c.marks[:0], usage: c.usage[:0], spans: c.spans[:0], doubts: c.doubts[:0], use: c.use}
	if m.Digits > 0 {
		c.wrapM3 = math.Pow10(m.Digits)
	}
	for rest := m.Readings; len(rest) > 0; rest = rest[1:] {
		indexes := leadingIndexes(rest)
		c.dial = append(c.dial, rest[:indexes]...)
		if rest = rest[indexes:]; len(rest) == 0 {
			break
		}
		switch r := rest[0]; {
		case !isFigure(r.M3):
			c.doubt(impossible, r, r.Date)
		case r.Kind == retailer.Usage:
			c.addUsage(retailer.Interval{From: r.Date, To: usageEnd(r), M3: r.M3})
		case r.Kind == retailer.NewIndex:
			c.follow(c.dial)
			c.dial = append(c.dial[:0], r)
		}
	}
	c.follow(c.dial)
	c.dropAbsurdUsage()
	c.findSpans()
	start := len(c.use)
	if c.use = appendMerged(c.use, c.spans, c.usage); len(c.use) > start {
		use.Use = slices.Clip(c.use[start:])
	}
	use.Changed, use.GrainM3 = c.changed, c.unit.grainM3
	use.ByUsage = len(c.usage) > 0 && (len(c.marks) < 2 || c.last().date < c.usage[len(c.usage)-1].From)
}

func isFigure(m3 float64) bool { return m3 >= 0 && m3 <= math.MaxFloat64 }

// leadingIndexes returns how many of the readings, from the first, are further indexes of the same dial.
func leadingIndexes(readings []retailer.Reading) (n int) {
	for n < len(readings) && readings[n].Kind == retailer.Index && isFigure(readings[n].M3) {
		n++
	}
	return n
}

// doubt notes a reading that was not taken as it stood.
func (c *cleaner) doubt(why reason, r retailer.Reading, seen civil.Date) {
	c.doubts = append(c.doubts, doubt{why: why, reading: r, seen: seen})
}

// usageEnd returns the day after the last that a usage covers.
func usageEnd(r retailer.Reading) civil.Date { return r.Date.Add(max(int(r.Days), 1)) }

// addUsage keeps the usage disjoint. Where two overlap, the earlier stands, and
// the later keeps its share of the days that are left.
func (c *cleaner) addUsage(use retailer.Interval) {
	if n := len(c.usage); n > 0 && c.usage[n-1].To > use.From {
		dailyM3 := rate(use)
		use.From = c.usage[n-1].To
		use.M3 = dailyM3 * float64(use.Days())
	}
	if use.Days() > 0 {
		c.usage = append(c.usage, use)
	}
}

// findSpans finds the use between the believed indexes.
func (c *cleaner) findSpans() {
	spans, marks := c.spans, c.marks
	for i := 1; i < len(marks); i++ {
		if m := &marks[i]; m.run > 0 {
			spans = append(spans, retailer.Interval{From: marks[i-1].date, To: m.date, M3: m.usedM3})
		}
	}
	c.spans = spans
}

// dropAbsurdUsage sets aside each day's usage that is out of all reach, unless
// the next day's is like it.
func (c *cleaner) dropAbsurdUsage() {
	kept, peakM3 := c.usage[:0], 0.0
	for i, day := range c.usage {
		borneOut := i+1 < len(c.usage) && c.site.bearsOut(day, c.usage[i+1])
		if borneOut || c.site.allows(day, peakM3) {
			kept, peakM3 = append(kept, day), max(peakM3, rate(day))
			continue
		}
		c.doubt(tooHigh, retailer.Reading{Date: day.From, Kind: retailer.Usage, M3: day.M3}, day.From)
	}
	c.usage = kept
}

// appendMerged adds the use between indexes, joined with the usage. Where a usage reaches
// across an index, the indexes stand, and it keeps its share of the days outside them.
func appendMerged(use, spans, usage []retailer.Interval) []retailer.Interval {
	if len(usage) == 0 {
		return append(use, spans...)
	}
	for _, span := range spans {
		var before, inside []retailer.Interval
		before, usage = cutAt(usage, span.From)
		inside, usage = cutAt(usage, span.To)
		use = appendSplit(append(use, before...), span, inside)
	}
	return append(use, usage...)
}

// cutAt parts sorted intervals at the start of day. One that reaches across it is shared by its days.
func cutAt(use []retailer.Interval, day civil.Date) (before, after []retailer.Interval) {
	n := 0
	for n < len(use) && use[n].To <= day {
		n++
	}
	if n == len(use) || use[n].From >= day {
		return use[:n], use[n:]
	}
	head := retailer.Interval{From: use[n].From, To: day, M3: rate(use[n]) * float64(day.Sub(use[n].From))}
	use[n].From, use[n].M3 = day, max(use[n].M3-head.M3, 0)
	return append(use[:n:n], head), use[n:]
}

// appendSplit adds span, cut up by the usage inside it. What that leaves over is
// shared among the other days. Where it contradicts the indexes, they stand alone.
func appendSplit(use []retailer.Interval, span retailer.Interval, inside []retailer.Interval) []retailer.Interval {
	restM3, restDays := span.M3, span.Days()
	for _, in := range inside {
		restM3 -= in.M3
		restDays -= in.Days()
	}
	if len(inside) == 0 || restM3 < -dialNoiseM3 || restDays == 0 && restM3 > dialNoiseM3 {
		return append(use, span)
	}
	from := span.From
	addRest := func(to civil.Date) {
		if from < to {
			use = append(use, retailer.Interval{From: from, To: to, M3: max(restM3, 0) * float64(to-from) / float64(restDays)})
		}
	}
	for _, in := range inside {
		addRest(in.From)
		use = append(use, in)
		from = in.To
	}
	addRest(span.To)
	return use
}
