package pooled

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

const (
	// minLevelShare of the peers' level is the least of any meter: an idle one may start.
	minLevelShare = 0.1
	// What a new customer is first expected to use counts as priorFactor days of readings, at a factor of 1.
	priorFactor = 14
	// A site was occupied for as long as it used occupiedShare of what it typically did.
	occupiedShare = 0.5
	// A level is measured over blocks of at least blockDays, of which none counts
	// for more than wildLevel times the typical one.
	blockDays = 14
	wildLevel = 4
)

// level returns the use at a factor of 1 that a meter's filters start from. Until
// its own readings outweigh it, a new customer is expected to use as much as the
// site did before, or as much as its peers if that is more.
func (c *pool) level(m *daily.Meter, spans []daily.Span) float64 {
	peerLevel := max(c.levelPerKg*m.ShareKg, minVariance)
	expected := max(c.earlierLevel(m), peerLevel)
	if len(spans) == 0 {
		return expected
	}
	level := c.factor.Level(spans)
	if len(m.Earlier) > 0 && level < expected {
		seen := c.factor.Over(spans[0].From, spans[len(spans)-1].To)
		level += (expected - level) * square(priorFactor/(priorFactor+seen))
	}
	return max(level, minLevelShare*peerLevel)
}

// earlierLevel returns the level at which the site's earlier customer would be using
// gas since the new one came, or 0 if there was none. The time that it stood empty does not count.
func (c *pool) earlierLevel(m *daily.Meter) float64 {
	if len(m.Earlier) == 0 {
		return 0
	}
	var spans []daily.Span
	for _, in := range m.Earlier {
		spans = append(spans, daily.Span{From: in.From.Sub(c.first), To: in.To.Sub(c.first), M3: in.M3})
	}
	level := typicalLevel(c.blocks(spans))
	spans = slices.DeleteFunc(spans, func(s daily.Span) bool { return s.From < 0 })
	for len(spans) > 0 && c.factor.Level(spans[len(spans)-1:]) <= occupiedShare*level {
		spans = spans[:len(spans)-1]
	}
	if len(spans) == 0 {
		return level
	}
	t := c.newTracker(level, &evenWeek, spans[0].From)
	for _, s := range spans {
		t.read(s, nil)
	}
	tenancy := daily.Span{From: min(m.Customer.ActiveFrom.Sub(c.first), daily.Days-1), To: daily.Days}
	ahead := t.project()
	tenancy.M3 = ahead.over(tenancy).expectedM3
	return c.factor.Level([]daily.Span{tenancy})
}

// block is some weeks of a meter's use, with the sum of the factor over them.
type block struct{ m3, factor float64 }

func (b block) level() float64 { return b.m3 / b.factor }

// blocks joins spans. Before the time line the factor is taken as 1.
func (c *pool) blocks(spans []daily.Span) (all []block) {
	days := blockDays
	for _, s := range spans {
		if days >= blockDays {
			all, days = append(all, block{}), 0
		}
		b := &all[len(all)-1]
		b.m3 += s.M3
		b.factor += c.factor.Over(max(s.From, 0), max(s.To, 0)) + float64(min(s.To, 0)-min(s.From, 0))
		days += s.Days()
	}
	return all
}

// typicalLevel returns the median level of the blocks that show any use, each
// weighed by its factor, or 0 if none does.
func typicalLevel(blocks []block) float64 {
	used := slices.DeleteFunc(slices.Clone(blocks), func(b block) bool { return b.m3 == 0 })
	slices.SortFunc(used, func(a, b block) int { return cmp.Compare(a.level(), b.level()) })
	var left float64
	for _, b := range used {
		left += b.factor / 2
	}
	for _, b := range used {
		if left -= b.factor; left < 0 {
			return b.level()
		}
	}
	return 0
}

// wildShare returns the share of the spans' gas that lies in blocks far above the typical one, beyond wildLevel times it.
func (c *pool) wildShare(spans []daily.Span) float64 {
	blocks := c.blocks(spans)
	limit := wildLevel * typicalLevel(blocks)
	var wildM3, allM3 float64
	for _, b := range blocks {
		wildM3 += max(b.m3-limit*b.factor, 0)
		allM3 += b.m3
	}
	if allM3 == 0 {
		return 0
	}
	return wildM3 / allM3
}
