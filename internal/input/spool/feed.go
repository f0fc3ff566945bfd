package spool

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// feed is how a meter reports within a day.
type feed struct {
	twiceDaily bool
	// perDay is the number of usages in a whole day, or 0 if they come at no fixed step.
	perDay int
	// series has the first and last usage of each day that has several.
	series map[civil.Date][2]entry
	// since is the first such day, and peakM3 the highest figure of a usual one.
	since  civil.Date
	peakM3 float64
}

func feedOf(days [][]entry) (f feed) {
	twice := 0
	for _, day := range days {
		if len(day) == 2 {
			twice++
		}
	}
	f.twiceDaily = twice > 1 && 2*twice > len(days)
	var (
		steps, counts []int
		peaks         []float64
	)
	for _, day := range days {
		if day[0].kind() != retailer.Usage || !f.isSeries(day) {
			continue
		}
		if f.series == nil {
			f.series, f.since = map[civil.Date][2]entry{}, day[0].date()
		}
		f.series[day[0].date()] = [2]entry{day[0], day[len(day)-1]}
		counts = append(counts, len(day))
		peaks = append(peaks, slices.MaxFunc(day, byM3).m3)
		for i := 1; i < len(day); i++ {
			steps = append(steps, day[i].minute()-day[i-1].minute())
		}
	}
	if len(steps) == 0 {
		return f
	}
	f.peakM3 = median(peaks)
	// A feed that leaves out the hours with no use is mostly far from whole, and its sums stand.
	if perDay := int(math.Round(minutesPerDay / float64(max(median(steps), 1)))); float64(median(counts)) >= 0.9*float64(perDay) {
		f.perDay = perDay
	}
	return f
}

func (f feed) isSeries(day []entry) bool {
	timed := !slices.ContainsFunc(day, func(e entry) bool { return e.days() > 0 })
	return timed && (len(day) >= fewestTimes || len(day) == 2 && f.twiceDaily)
}

// isPartOfSeries reports whether a day's few usages are hours like those of the days beside it, and not the day's total.
func (s settling) isPartOfSeries(f feed, day []entry) bool {
	before, hasBefore := f.series[day[0].date()-1]
	after, hasAfter := f.series[day[0].date()+1]
	if day[0].days() > 0 {
		return false
	}
	if likeAnHour := slices.MaxFunc(day, byM3).m3 <= 2*f.peakM3; likeAnHour && f.perDay > 2*fewestTimes && day[0].date() > f.since {
		return true
	}
	if len(day) > 1 || day[0].minute() > 0 {
		return hasBefore || hasAfter
	}
	return hasBefore && s.sheet(before[1]) == s.sheet(day[0]) || hasAfter && s.sheet(after[0]) == s.sheet(day[0])
}

// sum returns a day's usage. The missing hours of a regular feed count as much as the others.
func (f feed) sum(day []entry) (total entry, ok bool) {
	total = entry{meter: day[0].meter, When: OverDays(day[0].date(), 1), serial: day[0].serial}
	for _, e := range day {
		total.m3 += e.m3
	}
	if len(day) >= f.perDay {
		return total, true
	}
	covered := float64(len(day)) / float64(f.perDay)
	total.m3 /= covered
	return total, covered >= leastCovered
}

func median[T cmp.Ordered](values []T) T {
	slices.Sort(values)
	return values[len(values)/2]
}
