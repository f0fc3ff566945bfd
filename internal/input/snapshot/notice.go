package snapshot

import (
	"fmt"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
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
	kind plan.NoticeKind
	text string
}{
	impossible: {plan.NoticeImplausible, "cannot be right, and was set aside"},
	fell:       {plan.NoticeFallingIndex, "is below the one before, and was set aside: check it, or give new_index_m3 if the meter was changed"},
	tooHigh:    {plan.NoticeImplausible, "is too high to fit the others, and was set aside: check it"},
	otherMeter: {plan.NoticeFallingIndex, "does not follow from the one before, but later ones follow from it: it is taken for a changed meter"},
}

// doubt is a reading that was not taken as it stood.
type doubt struct {
	why     reason
	reading retailer.Reading
	seen    civil.Date // when that came to light
}

// appendNotices adds the meter's newest doubt, if it is recent or concerns the
// latest reading, and says whether the meter has gone silent.
func appendNotices(notices []plan.Notice, m *retailer.Meter, doubts []doubt, asOf civil.Date) []plan.Notice {
	if len(m.Readings) == 0 {
		return notices
	}
	add := func(kind plan.NoticeKind, text string) {
		notices = append(notices, plan.Notice{Kind: kind, CustomerID: m.CustomerID, MeterID: m.ID,
			Text: fmt.Sprintf("Meter %s of customer %s: %s.", m.ID, m.CustomerID, text)})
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
		add(reasons[newest.why].kind, fmt.Sprintf("the reading of %s m3 on %s %s", figure, r.Date, reasons[newest.why].text))
	}
	if days := asOf.Sub(latest); days > patienceDays(m) {
		add(plan.NoticeSilentMeter, fmt.Sprintf("no reading has come for %d days, since %s, so its use is estimated", days, latest))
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
