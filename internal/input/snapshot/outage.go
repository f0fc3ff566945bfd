package snapshot

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// A smart meter is lively once each of its last livelyReadings was news. That
	// is a week, so a shop that closes at weekends never is.
	livelyReadings = 7
	// A feed has failed on a day when at least outageMeters and outageShare of the
	// lively meters stop together, and chance would do so less than once in
	// e to the power outageEvidence days.
	outageMeters   = 3
	outageShare    = 0.2
	outageEvidence = 11
)

// outage is a time in which the feed sent placeholders: zeros, or each meter's last figure again.
type outage struct {
	from, until civil.Date // until is zero while it lasts
}

type outages []outage

// stillness yields the place of each of a meter's readings, and whether it has no
// news: it is zero, or the same as the last of its kind.
func stillness(readings []retailer.Reading) iter.Seq2[int, bool] {
	return func(yield func(int, bool) bool) {
		lastIndexM3, lastUsageM3 := -1.0, -1.0
		for i, r := range readings {
			last := &lastIndexM3
			if r.Kind == retailer.Usage {
				last = &lastUsageM3
			}
			still := r.Kind != retailer.NewIndex && (r.M3 == 0 || r.M3 == *last)
			*last = r.M3
			if !yield(i, still) {
				return
			}
		}
	}
}

// findOutages returns the times in which too many smart meters stood still
// together for their customers to be the cause. One lasts until most of them move again.
func findOutages(meters []retailer.Meter) (found outages) {
	lively, resumed := countStops(meters)
	var allLively, allStopped int
	for _, count := range lively.counts {
		allLively += count
	}
	for _, days := range resumed {
		allStopped += len(days)
	}
	for _, day := range slices.Sorted(maps.Keys(resumed)) {
		ends := resumed[day]
		if !tooMany(len(ends), lively.on(day), float64(allStopped)/float64(allLively)) {
			continue
		}
		slices.Sort(ends)
		o := outage{from: day, until: ends[len(ends)/2]}
		if o.until == never {
			o.until = 0
		}
		found = append(found, o)
	}
	return found
}

// never is later than any date.
const never = civil.Date(math.MaxInt32)

// dayCounts is a count for each day from first on.
type dayCounts struct {
	first  civil.Date
	counts []int
}

func (d *dayCounts) on(day civil.Date) int { return d.counts[day.Sub(d.first)] }

// countStops returns how many smart meters were lively before each day's reading
// and, by the day on which one of them stopped, the day on which it moved again.
func countStops(meters []retailer.Meter) (lively dayCounts, resumed map[civil.Date][]civil.Date) {
	first, last := never, civil.Date(0)
	for i := range meters {
		if readings := meters[i].Readings; meters[i].Smart && len(readings) > 0 {
			first, last = min(first, readings[0].Date), max(last, readings[len(readings)-1].Date)
		}
	}
	if first > last {
		return lively, nil
	}
	lively = dayCounts{first, make([]int, last.Sub(first)+1)}
	resumed = map[civil.Date][]civil.Date{}
	for i := range meters {
		if !meters[i].Smart {
			continue
		}
		var (
			news    int        // successive readings that were news
			stopped civil.Date // the day on which it stopped, while it has not moved since
		)
		for at, still := range stillness(meters[i].Readings) {
			day := meters[i].Readings[at].Date
			if news >= livelyReadings {
				lively.counts[day.Sub(first)]++
			}
			switch {
			case still && news >= livelyReadings:
				stopped, news = day, 0
			case still:
				news = 0
			case !stopped.IsZero():
				resumed[stopped] = append(resumed[stopped], day)
				stopped, news = 0, 1
			default:
				news++
			}
		}
		if !stopped.IsZero() {
			resumed[stopped] = append(resumed[stopped], never)
		}
	}
	return lively, resumed
}

// tooMany reports whether so many of the lively meters cannot have stopped by
// chance, where usualShare of them stop on an ordinary day. It takes Chernoff's bound on the binomial tail.
func tooMany(stopped, lively int, usualShare float64) bool {
	share := float64(stopped) / float64(lively)
	if stopped < outageMeters || share < max(outageShare, usualShare) {
		return false
	}
	evidence := float64(stopped) * math.Log(share/usualShare)
	if stopped < lively {
		evidence += float64(lively-stopped) * math.Log((1-share)/(1-usualShare))
	}
	return evidence >= outageEvidence
}

func (all outages) cover(day civil.Date) bool {
	return slices.ContainsFunc(all, func(o outage) bool { return day >= o.from && (o.until.IsZero() || day < o.until) })
}

// without returns a meter's readings less the placeholders of the outages and,
// if it has sent nothing else since, the date of the first of those.
func (all outages) without(m *retailer.Meter) (kept []retailer.Reading, frozenSince civil.Date) {
	if len(all) == 0 || !m.Smart {
		return m.Readings, 0
	}
	for at, still := range stillness(m.Readings) {
		switch r := m.Readings[at]; {
		case !still || !all.cover(r.Date):
			kept, frozenSince = append(kept, r), 0
		case frozenSince.IsZero():
			frozenSince = r.Date
		}
	}
	return kept, frozenSince
}
