package snapshot

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// cleaner turns one meter's readings after another's into intervals, reusing its buffers.
type cleaner struct {
	site   site
	wrapM3 float64 // where the dial returns to zero; 0 when that is not known

	dial   []retailer.Reading  // the indexes of one physical meter
	marks  []mark              // the indexes believed so far
	daily  []retailer.Interval // the usage believed
	doubts []doubt
}

// clean returns the meter's use, and leaves what it did not believe in c.doubts.
func (c *cleaner) clean(m *retailer.Meter, s site) []retailer.Interval {
	c.site, c.wrapM3 = s, 0
	if m.Digits > 0 {
		c.wrapM3 = math.Pow10(m.Digits)
	}
	c.dial, c.marks, c.daily, c.doubts = c.dial[:0], c.marks[:0], c.daily[:0], c.doubts[:0]
	for _, r := range m.Readings {
		switch {
		case !(r.M3 >= 0 && r.M3 <= math.MaxFloat64):
			c.doubts = append(c.doubts, doubt{impossible, r, r.Date})
		case r.Kind == retailer.Usage:
			c.daily = append(c.daily, retailer.Interval{From: r.Date, To: r.Date + 1, M3: r.M3})
		case r.Kind == retailer.NewIndex:
			c.follow(c.dial)
			c.dial = append(c.dial[:0], r)
		default:
			c.dial = append(c.dial, r)
		}
	}
	c.follow(c.dial)
	c.dropAbsurdUsage()
	return merge(c.intervals(), c.daily)
}

// intervals returns the use between the believed indexes.
func (c *cleaner) intervals() []retailer.Interval {
	if len(c.marks) < 2 {
		return nil
	}
	use := make([]retailer.Interval, 0, len(c.marks)-1)
	for i := 1; i < len(c.marks); i++ {
		if m := &c.marks[i]; m.run > 0 {
			use = append(use, retailer.Interval{From: c.marks[i-1].date, To: m.date, M3: m.usedM3})
		}
	}
	return use
}

// dropAbsurdUsage sets aside each day's usage that is out of all reach, unless
// the next day's is like it.
func (c *cleaner) dropAbsurdUsage() {
	kept, peakM3 := c.daily[:0], 0.0
	for i, day := range c.daily {
		if c.site.allows(day, peakM3) || i+1 < len(c.daily) && day.M3 <= utmostHolds*c.site.holdsM3 && sustained(day, c.daily[i+1]) {
			kept, peakM3 = append(kept, day), max(peakM3, day.M3)
			continue
		}
		c.doubts = append(c.doubts, doubt{tooHigh, retailer.Reading{Date: day.From, Kind: retailer.Usage, M3: day.M3}, day.From})
	}
	c.daily = kept
}

// merge joins the use between indexes with the usage of single days.
func merge(spans, daily []retailer.Interval) []retailer.Interval {
	if len(daily) == 0 {
		return spans
	}
	if len(spans) == 0 {
		return slices.Clone(daily)
	}
	use := make([]retailer.Interval, 0, len(spans)+len(daily))
	for _, span := range spans {
		for len(daily) > 0 && daily[0].From < span.From {
			use, daily = append(use, daily[0]), daily[1:]
		}
		inside := 0
		for inside < len(daily) && daily[inside].From < span.To {
			inside++
		}
		use, daily = appendSplit(use, span, daily[:inside]), daily[inside:]
	}
	return append(use, daily...)
}

// appendSplit adds span, cut up by the usage of days inside it. What those
// leave over is shared among the other days. Where they contradict the
// indexes, the indexes stand alone.
func appendSplit(use []retailer.Interval, span retailer.Interval, daily []retailer.Interval) []retailer.Interval {
	restM3, restDays := span.M3, span.Days()-len(daily)
	for _, day := range daily {
		restM3 -= day.M3
	}
	if len(daily) == 0 || restM3 < -dialNoiseM3 || restDays == 0 && restM3 > dialNoiseM3 {
		return append(use, span)
	}
	from := span.From
	for i := 0; from < span.To; i++ {
		to := span.To
		if i < len(daily) {
			to = daily[i].From
		}
		if from < to {
			use = append(use, retailer.Interval{From: from, To: to, M3: max(restM3, 0) * float64(to-from) / float64(restDays)})
		}
		if i < len(daily) {
			use = append(use, daily[i])
		}
		from = to + 1
	}
	return use
}
