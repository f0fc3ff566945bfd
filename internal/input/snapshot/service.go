package snapshot

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// A meter takes another's place if it starts at most overlapDays before the
	// other's last day, and at most handoverDays after it: two reading rounds.
	overlapDays  = 3
	handoverDays = 62
	// missedRounds of a meter's usual gap between readings must have passed, while
	// a newer meter of the site was read, before it is thought to be gone.
	missedRounds = 1.25
)

// setService sets the days on which each meter is in service, and the meter whose
// place it took. The meters stand in the same order as their uses.
func setService(uses []retailer.MeterUse, meters []retailer.Meter, asOf civil.Date) {
	atSite := map[string][]int{}
	for i := range meters {
		uses[i].From, uses[i].Until = serviceOnRecord(&meters[i], asOf)
		atSite[meters[i].CustomerID] = append(atSite[meters[i].CustomerID], i)
	}
	for old := range meters {
		next, nearestDays := -1, handoverDays+1
		for _, i := range atSite[meters[old].CustomerID] {
			if i == old || uses[i].Follows != "" || uses[i].From > asOf {
				continue
			}
			if days, ok := handover(&meters[old], uses[old].Until, &meters[i]); ok && days < nearestDays {
				next, nearestDays = i, days
			}
		}
		if next >= 0 {
			handOver(&uses[old], &uses[next], firstDay(&meters[next]))
		}
	}
}

const noMeterBefore notice.Kind = "no_meter_before"

// extendFirstMeters lets a site's first meter stand for the time before it was fitted, where
// repeated replacements show that gas was used then: the row of the meter before it has been overwritten.
// It flags those whose stock depends on that time.
func extendFirstMeters(snap *retailer.Snapshot) (flags []plan.Flag) {
	firstAt := map[string]*retailer.MeterUse{}
	for i := range snap.Meters {
		m := &snap.Meters[i]
		if first := firstAt[m.CustomerID]; first == nil || m.From < first.From {
			firstAt[m.CustomerID] = m
		}
	}
	for i := range snap.Customers {
		c := &snap.Customers[i]
		m := firstAt[c.ID]
		if m == nil || m.From.IsZero() || m.From > snap.AsOf {
			continue
		}
		if earlier := len(upTo(c.Replaced, m.From-1)) - len(upTo(c.Replaced, c.ActiveFrom-1)); earlier < 2 {
			continue
		}
		if c.Active(snap.AsOf) && c.LastReplaced(snap.AsOf) < m.From {
			fields := notice.Fields{"meter": m.ID, "customer": c.ID, "date": m.From.String()}
			flags = append(flags, plan.NewFlag(plan.FlagNoReadings, c.ID, m.ID, noMeterBefore.With(fields)))
		}
		m.From = 0
	}
	return flags
}

// serviceOnRecord returns the dates of the meters table, as far as they are known
// on asOf. A date that the meter's own readings contradict is not believed, as it
// would hide all the use beyond it.
func serviceOnRecord(m *retailer.Meter, asOf civil.Date) (from, until civil.Date) {
	from = m.Fitted
	if len(m.Readings) > 0 {
		from = min(from, m.Readings[0].Date)
	}
	if m.Removed.IsZero() || m.Removed > asOf {
		return from, 0
	}
	after, _ := slices.BinarySearchFunc(m.Readings, m.Removed+1, func(r retailer.Reading, day civil.Date) int { return cmp.Compare(r.Date, day) })
	if later := m.Readings[after:]; len(later) > 1 && later[len(later)-1].M3 > 0 && later[len(later)-1].M3 != later[0].M3 {
		return from, 0
	}
	return from, m.Removed + 1
}

// firstDay returns the day on which a meter was fitted or else first read, or the zero Date.
func firstDay(m *retailer.Meter) civil.Date {
	if m.Fitted.IsZero() && len(m.Readings) > 0 {
		return m.Readings[0].Date
	}
	return m.Fitted
}

// handover reports whether next looks like the successor of old, whose service
// ends at until if that is on record, and how many days lie between the two.
func handover(old *retailer.Meter, until civil.Date, next *retailer.Meter) (days int, ok bool) {
	start := firstDay(next)
	switch {
	case start.IsZero(): // nothing is known of it, so it is most likely new
		return handoverDays, !until.IsZero() && next.Removed.IsZero()
	case start <= firstDay(old):
		return 0, false
	case !until.IsZero():
		days = start.Sub(until - 1)
	case overtaken(old, next):
		days = start.Sub(lastDay(old))
	default:
		return 0, false
	}
	return max(days, 0), days >= -overlapDays
}

// overtaken reports whether old has missed a reading since next came.
func overtaken(old, next *retailer.Meter) bool {
	if len(old.Readings) < 2 {
		return false
	}
	seen := max(next.Fitted, lastDay(next))
	return float64(seen.Sub(lastDay(old))) > missedRounds*roundDays(old)
}

// lastDay returns the day up to whose start a meter's readings reach, or the zero Date.
func lastDay(m *retailer.Meter) civil.Date {
	if len(m.Readings) == 0 {
		return 0
	}
	last := m.Readings[len(m.Readings)-1]
	if last.Days > 1 {
		return usageEnd(last)
	}
	return last.Date
}

// roundDays returns the mean gap between the readings of a meter that has two or more.
func roundDays(m *retailer.Meter) float64 {
	n := len(m.Readings)
	return float64(m.Readings[n-1].Date.Sub(m.Readings[0].Date)) / float64(n-1)
}

// handOver makes next, first seen on start, the successor of old. No day is left to both of them.
func handOver(old, next *retailer.MeterUse, start civil.Date) {
	next.Follows = old.ID
	if old.Until.IsZero() {
		old.PerhapsUntil, next.From = start, start
		return
	}
	if !start.IsZero() {
		old.Until = min(old.Until, start)
	}
	next.From = cmp.Or(next.From, old.Until)
}
