package sim

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// levelDays is how much of a meter's own use sets its level across a gap.
const levelDays = 28

// metered is the daily use of every meter, over all days of which any is known.
type metered struct {
	first civil.Date
	// typical is a day's use by the mean meter, and shapes every estimate.
	typical []float64
	known   []bool // something was measured on the day
	series  []series
	// donorsByDays keeps the answers of donors, as many meters are read on the same days.
	donorsByDays map[[2]int][]int
}

// series is one meter's use on each day of a metered.
type series struct {
	m3     []float64
	source []source
	gaps   []gap
}

// source says where a day's figure comes from.
type source uint8

const (
	unread   source = iota // no interval covers the day
	spread                 // a share of a longer interval
	measured               // read for that day alone
	absent                 // the meter was not yet fitted, or had been removed
)

func newMetered(meters []retailer.Meter, read []retailer.MeterUse, table []retailer.Meter) *metered {
	byID := map[string][]retailer.Interval{}
	for _, m := range read {
		byID[m.ID] = slices.Clone(m.Use)
	}
	for _, m := range table { // after the readings, so that it overwrites them
		for _, r := range m.Readings {
			byID[m.ID] = append(byID[m.ID], retailer.Interval{From: r.Date, To: r.Date.Add(max(int(r.Days), 1)), M3: r.M3})
		}
	}
	intervals := make([][]retailer.Interval, len(meters))
	var first, end civil.Date
	for i, m := range meters {
		intervals[i] = byID[m.ID]
		for _, v := range intervals[i] {
			first, end = min(cmp.Or(first, v.From), v.From), max(end, v.To)
		}
	}
	u := &metered{first: first, donorsByDays: map[[2]int][]int{}}
	u.findTypical(intervals, end.Sub(first))
	for i, own := range intervals {
		u.series = append(u.series, u.seriesOf(&meters[i], own))
	}
	return u
}

// findTypical averages the meters measured on each day, or where there is none, those that span it.
func (u *metered) findTypical(intervals [][]retailer.Interval, days int) {
	type mean struct{ sum, count float64 }
	daily, longer := make([]mean, days), make([]mean, days)
	for _, own := range intervals {
		for _, v := range own {
			means := longer
			if v.Days() == 1 {
				means = daily
			}
			for d := v.From.Sub(u.first); d < v.To.Sub(u.first); d++ {
				means[d].sum += v.M3 / float64(v.Days())
				means[d].count++
			}
		}
	}
	u.typical, u.known = make([]float64, days), make([]bool, days)
	for d := range days {
		if m := cmp.Or(daily[d], longer[d]); m.count > 0 {
			u.typical[d], u.known[d] = m.sum/m.count, true
		}
	}
}

// seriesOf shares each interval among its days as the typical meter's use was shared.
func (u *metered) seriesOf(m *retailer.Meter, intervals []retailer.Interval) series {
	s := series{m3: make([]float64, len(u.typical)), source: make([]source, len(u.typical))}
	readingEnds := map[int]bool{}
	for _, v := range intervals {
		from, to := v.From.Sub(u.first), v.To.Sub(u.first)
		total := floats.Sum(u.typical[from:to])
		for d := from; d < to; d++ {
			switch {
			case v.Days() == 1:
				s.m3[d], s.source[d] = v.M3, measured
			case total > 0:
				s.m3[d], s.source[d] = v.M3*u.typical[d]/total, spread
			default:
				s.m3[d], s.source[d] = v.M3/float64(v.Days()), spread
			}
		}
		if v.Days() > 1 {
			readingEnds[to] = true
		}
	}
	for d := range s.source {
		day := u.first.Add(d)
		inUse := day >= m.Fitted && (m.Removed.IsZero() || day <= m.Removed)
		if s.source[d] == unread && !inUse {
			s.source[d] = absent
		}
	}
	for from, to := 0, 1; from < len(s.source); from, to = to, to+1 {
		for to < len(s.source) && s.source[to] == s.source[from] && !readingEnds[to] {
			to++
		}
		switch s.source[from] {
		case unread:
			floats.ScaleTo(s.m3[from:to], u.levelNear(s, from), u.typical[from:to])
			s.gaps = append(s.gaps, gap{from, to, false})
		case spread:
			s.gaps = append(s.gaps, gap{from, to, true})
		}
	}
	return s
}

// levelNear returns a meter's use over the typical meter's on its read days nearest to day.
func (u *metered) levelNear(s series, day int) float64 {
	own, typical, taken := 0.0, 0.0, 0
	for away := 1; away < len(s.m3) && taken < levelDays; away++ {
		for _, d := range [...]int{day - away, day + away} {
			if d >= 0 && d < len(s.m3) && (s.source[d] == spread || s.source[d] == measured) {
				own, typical, taken = own+s.m3[d], typical+u.typical[d], taken+1
			}
		}
	}
	if typical == 0 {
		return 1
	}
	return own / typical
}

// covers returns a *fault.Error unless some meter's use is known on every day of the period.
func (u *metered) covers(from, to civil.Date) error {
	if len(u.known) == 0 {
		return fault.Newf("no gas use is known for %s to %s; add a truth table or later readings", from, to)
	}
	for day := from; day <= to; day++ {
		if d := day.Sub(u.first); d < 0 || d >= len(u.known) || !u.known[d] {
			return fault.Newf("no gas use is known for %s; the data run from %s to %s, so choose a period that they cover",
				day, u.first, u.first.Add(len(u.known)-1))
		}
	}
	return nil
}

// estimated reports whether a meter went unmeasured on a day of the period on which c was supplied.
func (u *metered) estimated(meter int, c *retailer.Customer, from, to civil.Date) bool {
	for day := from; day <= to; day++ {
		source := u.series[meter].source[day.Sub(u.first)]
		if c.Active(day) && (source == unread || source == spread) {
			return true
		}
	}
	return false
}
