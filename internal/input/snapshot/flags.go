package snapshot

import (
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
	meterSilent         notice.Kind = "meter_silent"
)

const (
	// newsDays is how long a doubtful reading is worth a dispatcher's notice.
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
)

var reasons = [...]struct {
	kind plan.FlagKind
	says notice.Kind
}{
	impossible: {plan.FlagImplausible, readingImpossible},
	fell:       {plan.FlagFallingIndex, readingFell},
	tooHigh:    {plan.FlagImplausible, readingTooHigh},
	otherMeter: {plan.FlagFallingIndex, readingOfOtherMeter},
}

// doubt is a reading that was not taken as it stood.
type doubt struct {
	why     reason
	reading retailer.Reading
	seen    civil.Date // when that came to light
}

// appendNotices adds the meter's newest doubt, if it is recent or concerns the
// latest reading, and says whether the meter has gone silent.
func appendNotices(notices []plan.Flag, m *retailer.Meter, doubts []doubt, asOf civil.Date) []plan.Flag {
	if len(m.Readings) == 0 {
		return notices
	}
	add := func(kind plan.FlagKind, n notice.Notice) {
		n.Fields["meter"], n.Fields["customer"] = m.ID, m.CustomerID
		notices = append(notices, plan.NewFlag(kind, m.CustomerID, m.ID, n))
	}
	latest := m.Readings[len(m.Readings)-1].Date
	var newest doubt
	for _, d := range doubts {
		if d.seen >= newest.seen {
			newest = d
		}
	}
	if r := newest.reading; len(doubts) > 0 && (asOf.Sub(newest.seen) <= newsDays || r.Date == latest) {
		figure := strconv.FormatFloat(r.M3, 'g', 12, 64)
		add(reasons[newest.why].kind, reasons[newest.why].says.With(notice.Fields{"m3": figure, "date": r.Date.String()}))
	}
	if r := m.Readings[len(m.Readings)-1]; r.Days > 1 {
		latest = usageEnd(r)
	}
	if days := asOf.Sub(latest); days > patienceDays(m) {
		add(plan.FlagSilentMeter, meterSilent.With(notice.Fields{"days": notice.Int(days), "date": latest.String()}))
	}
	return notices
}

// patienceDays returns how long a meter may go unread before it counts as silent.
func patienceDays(m *retailer.Meter) int {
	n := len(m.Readings)
	switch {
	case m.Smart:
		return smartSilentDays
	case n < 2:
		return roundSilentDays
	}
	return max(roundSilentDays, 2*m.Readings[n-1].Date.Sub(m.Readings[0].Date)/(n-1))
}
