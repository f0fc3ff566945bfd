package pooled

import "github.com/lpgplan/lpgplan/internal/forecast/daily"

// FlagKind is what a meter's latest readings look like.
type FlagKind uint8

// The kinds of flag.
const (
	Normal FlagKind = iota
	Leak            // use jumped and stayed high
	Stuck           // no use where some is expected
)

// Flag is a run of odd readings, from the day From up to the last one.
type Flag struct {
	Kind    FlagKind
	From    int
	M3      float64 // a day, as read
	UsualM3 float64 // a day, as expected before
}

const (
	// usualDays before a run show what was usual, and at least minUsualDays must be known.
	usualDays    = 28
	minUsualDays = 14

	// Every reading of a leak is over leakRatio times the usual use, plus leakM3
	// a day. It has lasted minLeakDays, and is news for maxLeakDays or one reading.
	leakRatio   = 3
	leakM3      = 0.4
	minLeakDays = 3
	maxLeakDays = 14

	// A stuck meter has stood for minStuckDays, longer than most holidays, and
	// has missed stuckM3. After maxStuckDays the house is taken to be empty.
	minStuckDays = 14
	maxStuckDays = 120
	stuckM3      = 4
	// Below lowSeasonShare of its mean use, a meter is in its low season.
	lowSeasonShare = 0.3
)

func (c *pool) flag(spans []daily.Span) Flag {
	if stuck := c.stuck(spans); stuck.Kind != Normal {
		return stuck
	}
	return c.leak(spans)
}

// usual returns the lowest and highest guess, from the spans before, at the
// daily use from one day to another. The guesses are the use of the latest
// weeks, as it was and scaled by the season, and that of all time, scaled.
func (c *pool) usual(before []daily.Span, from, to int) (low, high float64, ok bool) {
	first, days, m3 := len(before), 0, 0.0
	for first > 0 && days < usualDays {
		first--
		days += before[first].Days()
		m3 += before[first].M3
	}
	factor := c.factor.Over(from, to) / float64(to-from)
	plain, recent, allTime := m3/float64(max(days, 1)), c.factor.Level(before[first:])*factor, c.factor.Level(before)*factor
	return min(recent, allTime), max(plain, recent, allTime), days >= minUsualDays
}

func (c *pool) leak(spans []daily.Span) (flag Flag) {
	if len(spans) == 0 || spans[len(spans)-1].To < daily.Days-maxLeakDays {
		return flag
	}
	last := spans[len(spans)-1]
	lowest, m3 := last.Rate(), 0.0
	for i := len(spans) - 1; i > 0 && lowest > leakM3; i-- {
		from, days := spans[i].From, last.To-spans[i].From
		if days > max(maxLeakDays, last.Days()) {
			break
		}
		lowest, m3 = min(lowest, spans[i].Rate()), m3+spans[i].M3
		if _, usual, ok := c.usual(spans[:i], from, last.To); ok && days >= minLeakDays && lowest > leakRatio*usual+leakM3 {
			flag = Flag{Leak, from, m3 / float64(days), usual}
		}
	}
	return flag
}

func (c *pool) stuck(spans []daily.Span) Flag {
	first := len(spans)
	for first > 0 && spans[first-1].M3 == 0 {
		first--
	}
	if first == len(spans) {
		return Flag{}
	}
	from, to := spans[first].From, spans[len(spans)-1].To
	usual, _, ok := c.usual(spans[:first], from, to)
	days := to - from
	if !ok || days < minStuckDays || daily.Days-from > maxStuckDays || usual*float64(days) < stuckM3 {
		return Flag{}
	}
	// Standing still is a habit if it has lasted half as long before, and a
	// boiler that is switched off in its low season is no news.
	longest, meanM3 := habits(spans[:first])
	if 2*longest > days || usual < lowSeasonShare*meanM3 {
		return Flag{}
	}
	return Flag{Kind: Stuck, From: from, UsualM3: usual}
}

// habits returns the longest run of days with no use, and the mean use a day.
func habits(spans []daily.Span) (longest int, meanM3 float64) {
	var still, days int
	for _, s := range spans {
		if still += s.Days(); s.M3 > 0 {
			still = 0
		}
		longest, days, meanM3 = max(longest, still), days+s.Days(), meanM3+s.M3
	}
	return longest, meanM3 / float64(days)
}
