package snapshot

import (
	"slices"
	"sort"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	readingImpossible   notice.Kind = "reading_impossible"
	readingFell         notice.Kind = "reading_fell"
	readingTooHigh      notice.Kind = "reading_too_high"
	readingOfOtherMeter notice.Kind = "reading_of_other_meter"
	readingPlaceholder  notice.Kind = "reading_placeholder"
	readingOffTrack     notice.Kind = "reading_off_track"
	unitChanged         notice.Kind = "unit_changed"
	unitChangedBack     notice.Kind = "unit_changed_back"
	outageUncounted     notice.Kind = "outage_uncounted"
	meterFrozen         notice.Kind = "meter_frozen"
	meterSeemsReplaced  notice.Kind = "meter_seems_replaced"
	meterSilent         notice.Kind = "meter_silent"
)

const (
	// newsDays is how long a doubtful reading is worth a dispatcher's notice,
	// even if the stock does not depend on it.
	newsDays = 7
	// A smart meter is silent after smartSilentDays with no reading. Any other
	// is silent after roundSilentDays, or after two of its own rounds if longer.
	smartSilentDays = 7
	roundSilentDays = 75
)

// reason is why a reading was not taken as it stood.
type reason uint8

const (
	impossible reason = iota
	fell
	tooHigh
	otherMeter
	placeholder
	offTrack
	otherUnit
	unitRestored
	uncounted
)

var reasons = [...]struct {
	kind plan.FlagKind
	says notice.Kind
}{
	impossible:   {plan.FlagImplausible, readingImpossible},
	fell:         {plan.FlagFallingIndex, readingFell},
	tooHigh:      {plan.FlagImplausible, readingTooHigh},
	otherMeter:   {plan.FlagFallingIndex, readingOfOtherMeter},
	placeholder:  {plan.FlagFallingIndex, readingPlaceholder},
	offTrack:     {plan.FlagImplausible, readingOffTrack},
	otherUnit:    {plan.FlagUnitChange, unitChanged},
	unitRestored: {plan.FlagUnitChange, unitChangedBack},
	uncounted:    {plan.FlagStuckMeter, outageUncounted},
}

// doubt is a reading that was not taken as it stood.
type doubt struct {
	why     reason
	reading retailer.Reading
	seen    civil.Date // when that came to light
	times   float64    // for a change of unit, the new figures over the old
}

// meterFlags returns the flag of a meter's newest doubt that still stands, and one if the meter
// has gone silent. The stock was last known on replaced, which is zero if it never was.
func meterFlags(m *retailer.Meter, use *retailer.MeterUse, doubts []doubt, replaced, asOf civil.Date) (flags []plan.Flag) {
	gone := !use.Until.IsZero() && use.Until <= replaced
	if len(m.Readings) == 0 || gone {
		return nil
	}
	add := func(kind plan.FlagKind, n notice.Notice) {
		n.Fields["meter"], n.Fields["customer"] = m.ID, m.CustomerID
		flags = append(flags, plan.NewFlag(kind, m.CustomerID, m.ID, n))
	}
	if d, found := standingDoubt(doubts, use, replaced, asOf); found {
		add(reasons[d.why].kind, d.notice())
	}
	latest := lastDay(m)
	silence := func() notice.Fields {
		return notice.Fields{"days": notice.Int(asOf.Sub(latest)), "date": latest.String()}
	}
	switch {
	case !use.Until.IsZero():
	case !use.PerhapsUntil.IsZero():
		add(plan.FlagMeterReplaced, meterSeemsReplaced.With(notice.Fields{"date": latest.String(), "since": use.PerhapsUntil.String()}))
	case asOf.Sub(latest) <= patienceDays(m):
	case !use.FrozenSince.IsZero():
		add(plan.FlagSilentMeter, meterFrozen.With(silence()))
	default:
		add(plan.FlagSilentMeter, meterSilent.With(silence()))
	}
	return flags
}

// standingDoubt returns the change of unit that is still in force or, failing
// that, the newest doubt that is news or that the stock depends on.
func standingDoubt(doubts []doubt, use *retailer.MeterUse, replaced, asOf civil.Date) (newest doubt, found bool) {
	var unitChange *doubt
	for i, d := range doubts {
		if d.why == otherUnit || d.why == unitRestored {
			unitChange = &doubts[i]
		}
		stands := asOf.Sub(d.seen) <= newsDays || d.bearsOnStock(use.Use, replaced)
		if stands && d.seen >= newest.seen {
			newest, found = d, true
		}
	}
	if unitChange != nil && unitChange.why == otherUnit {
		if newDial := slices.ContainsFunc(use.Changed, func(day civil.Date) bool { return day > unitChange.seen }); !newDial {
			return *unitChange, true
		}
	}
	return newest, found
}

// bearsOnStock reports whether, for want of the doubted reading, some of the use
// since the replacement is an estimate. It is not where indexes since then span the reading.
func (d *doubt) bearsOnStock(use []retailer.Interval, replaced civil.Date) bool {
	day := d.reading.Date
	if d.reading.Kind != retailer.Usage { // an index ends the day before it
		day--
	}
	next := sort.Search(len(use), func(i int) bool { return use[i].To > day })
	switch {
	case next == len(use):
		return true
	case use[next].From > day:
		return use[next].From > replaced
	}
	return use[next].From < replaced && replaced < use[next].To
}

func (d *doubt) notice() notice.Notice {
	fields := notice.Fields{"m3": strconv.FormatFloat(d.reading.M3, 'g', 12, 64), "date": d.reading.Date.String()}
	if d.times > 0 {
		fields["times"] = strconv.FormatFloat(d.times, 'g', 5, 64)
	}
	return reasons[d.why].says.With(fields)
}

// patienceDays returns how long a meter may go unread before it counts as silent.
func patienceDays(m *retailer.Meter) int {
	switch {
	case m.Smart:
		return smartSilentDays
	case len(m.Readings) < 2:
		return roundSilentDays
	}
	return max(roundSilentDays, int(2*roundDays(m)))
}
