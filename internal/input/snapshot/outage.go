package snapshot

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// feed is the way by which the readings of one kind of meter arrive.
type feed struct {
	smart bool
	// A meter is lively once each of its last livelyReadings was news.
	livelyReadings int
	// In an outage at least this share of the lively meters stop together.
	outageShare float64
	// A usage that is this many times more or less than the meter's recent ones is out of scale.
	scaleFactor float64
}

var (
	// A shop that closes at weekends is never lively.
	smartFeed = feed{smart: true, livelyReadings: 7, outageShare: 0.2, scaleFactor: 20}
	// No weather changes the use of most homes so much overnight.
	smartUnits = feed{smart: true, livelyReadings: 3, outageShare: 0.8, scaleFactor: 5}
	// Many homes may stop heating in the same round.
	roundsFeed = feed{livelyReadings: 2, outageShare: 0.75, scaleFactor: 20}
)

const (
	// An outage stops at least outageMeters, and chance would stop as many less
	// than once in e to the power outageEvidence days.
	outageMeters   = 3
	outageEvidence = 11
)

// outage is a time in which a feed sent placeholders: zeros, each meter's last figure again, or usage out of all scale.
type outage struct {
	from, until civil.Date // until is never while it lasts
}

type outages []outage

// stillness appends to a list whether each of a meter's readings has no news:
// it is zero, the same as the last of its kind, or shows a use out of all scale.
func (f feed) stillness(list []bool, readings []retailer.Reading) []bool {
	var (
		lastIndexDate            civil.Date
		lastIndexM3, lastUsageM3 float64
		recentM3                 float64 // a day, in the readings that were news
	)
	for i := range readings {
		r, still, dailyM3 := &readings[i], false, 0.0
		switch {
		case r.Kind == retailer.Usage:
			dailyM3 = r.M3 / float64(max(r.Days, 1))
			tooMuch := recentM3 > 0 && dailyM3 > f.scaleFactor*recentM3
			still = r.M3 == 0 || r.M3 == lastUsageM3 || tooMuch || f.scaleFactor*dailyM3 < recentM3
			lastUsageM3 = r.M3
		case r.Kind == retailer.Index && r.M3 >= lastIndexM3 && r.M3 < 2*lastIndexM3:
			// An index that rises by much may be catching up.
			dailyM3 = (r.M3 - lastIndexM3) / float64(r.Date.Sub(lastIndexDate))
			still = dailyM3 == 0 || f.scaleFactor*dailyM3 < recentM3
			lastIndexDate, lastIndexM3 = r.Date, r.M3
		default: // another dial or another unit, which the cleaner tells apart
			still = r.Kind == retailer.Index && r.M3 == 0
			lastIndexDate, lastIndexM3, recentM3 = r.Date, r.M3, 0
		}
		switch {
		case still:
		case recentM3 == 0:
			recentM3 = dailyM3
		default:
			recentM3 = (1-1.0/recentDays)*recentM3 + (1.0/recentDays)*dailyM3
		}
		list = append(list, still)
	}
	return list
}

// outages returns the times in which too many of the feed's meters stood still
// together for their customers to be the cause. One lasts until most of them move again.
func (f feed) outages(meters []retailer.Meter) (found outages) {
	lively, resumed := f.countStops(meters)
	var allLively, allStopped int
	for _, count := range lively.counts {
		allLively += count
	}
	for _, days := range resumed {
		allStopped += len(days)
	}
	for _, day := range slices.Sorted(maps.Keys(resumed)) {
		ends := resumed[day]
		if !f.tooMany(len(ends), lively.on(day), float64(allStopped)/float64(allLively)) {
			continue
		}
		slices.Sort(ends)
		found = append(found, outage{from: day, until: ends[len(ends)/2]})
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

// countStops returns how many of the feed's meters were lively before each day's reading
// and, by the day on which one of them stopped, the day on which it moved again.
func (f feed) countStops(meters []retailer.Meter) (lively dayCounts, resumed map[civil.Date][]civil.Date) {
	first, last := never, civil.Date(0)
	for i := range meters {
		if readings := meters[i].Readings; meters[i].Smart == f.smart && len(readings) > 0 {
			first, last = min(first, readings[0].Date), max(last, readings[len(readings)-1].Date)
		}
	}
	if first > last {
		return lively, nil
	}
	lively = dayCounts{first, make([]int, last.Sub(first)+1)}
	resumed = map[civil.Date][]civil.Date{}
	var stills []bool
	for i := range meters {
		if meters[i].Smart != f.smart {
			continue
		}
		var (
			news    int        // successive readings that were news
			stopped civil.Date // the day on which it stopped, while it has not moved since
		)
		readings := meters[i].Readings
		stills = f.stillness(stills[:0], readings)
		for at, still := range stills {
			day := readings[at].Date
			if news >= f.livelyReadings {
				lively.counts[day.Sub(first)]++
			}
			switch {
			case still && news >= f.livelyReadings:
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
func (f feed) tooMany(stopped, lively int, usualShare float64) bool {
	share := float64(stopped) / float64(lively)
	if stopped < outageMeters || share < max(f.outageShare, usualShare) {
		return false
	}
	evidence := float64(stopped) * math.Log(share/usualShare)
	if stopped < lively {
		evidence += float64(lively-stopped) * math.Log((1-share)/(1-usualShare))
	}
	return evidence >= outageEvidence
}

func (all outages) cover(day civil.Date) bool {
	return slices.ContainsFunc(all, func(o outage) bool { return o.from <= day && day < o.until })
}

// dropPlaceholders takes the placeholders of every outage out of the meters' readings, without altering
// the records, and notes in their uses since when those that have sent nothing else have done so.
// It returns the outages of the smart meters.
func dropPlaceholders(meters []retailer.Meter, uses []retailer.MeterUse) (ofSmart outages) {
	for _, f := range []feed{smartUnits, smartFeed, roundsFeed} {
		found := f.outages(meters)
		if f.smart {
			ofSmart = append(ofSmart, found...)
		}
		for i := range meters {
			if m := &meters[i]; len(found) > 0 && m.Smart == f.smart {
				var since civil.Date
				m.Readings, since = f.without(found, m.Readings)
				uses[i].FrozenSince = cmp.Or(since, uses[i].FrozenSince)
			}
		}
	}
	return ofSmart
}

// without returns readings less the placeholders of the outages and, if nothing else has come since, the date of the first of those.
func (f feed) without(all outages, readings []retailer.Reading) (kept []retailer.Reading, frozenSince civil.Date) {
	for at, still := range f.stillness(nil, readings) {
		switch r := readings[at]; {
		case !still || !all.cover(r.Date):
			kept, frozenSince = append(kept, r), 0
		case frozenSince.IsZero():
			frozenSince = r.Date
		}
	}
	return kept, frozenSince
}

// caughtUpShare of the use that went before must show across an outage for the index to have kept counting.
const caughtUpShare = 0.4

// dropUncounted sets aside the use across each outage after which the index went on from
// where it had stood. All customers cannot have been away, so that gas was not counted.
func (c *cleaner) dropUncounted(all outages, use []retailer.Interval) []retailer.Interval {
	for _, o := range all {
		i := slices.IndexFunc(use, func(in retailer.Interval) bool { return in.From < o.from && o.from < in.To })
		if i < 1 {
			continue
		}
		before := retailer.Interval{From: use[max(i-recentDays, 0)].From, To: use[i].From}
		for _, in := range use[max(i-recentDays, 0):i] {
			before.M3 += in.M3
		}
		if across := use[i]; rate(across) < caughtUpShare*rate(before) {
			c.doubt(uncounted, retailer.Reading{Date: across.To, M3: math.Round(10*across.M3) / 10}, across.To)
			use = slices.Delete(use, i, i+1)
		}
	}
	return use
}
