package forecast

import (
	"fmt"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// meterNotices names the meters of active customers that have no use to go by.
func meterNotices(panel *daily.Panel) []plan.Notice {
	var notices []plan.Notice
	asOf := panel.Date(daily.Days)
	for i := range panel.Meters {
		m := &panel.Meters[i]
		switch ended := !m.Customer.ActiveTo.IsZero() && m.Customer.ActiveTo < asOf; {
		case ended:
		case m.ID == "":
			notices = append(notices, plan.Notice{Kind: plan.NoticeNoReadings, CustomerID: m.CustomerID,
				Text: fmt.Sprintf("Customer %s has no meter: its use is estimated from other customers.", m.CustomerID)})
		case len(m.Spans) == 0:
			notices = append(notices, meterNotice(plan.NoticeNoReadings, m, "has no use on record in the last year: its use is estimated from other customers"))
		}
	}
	return notices
}

func meterNotice(kind plan.NoticeKind, m *daily.Meter, what string) plan.Notice {
	return plan.Notice{Kind: kind, CustomerID: m.CustomerID, MeterID: m.ID, Text: fmt.Sprintf("Meter %s of customer %s %s.", m.ID, m.CustomerID, what)}
}

// swapMargin is how many times a site's gas must have been read before a swap
// is suspected: cylinders and the m3 in a kg are not exact.
const swapMargin = 1.2

// useNotices names what is odd about the use of an active site.
func (a *account) useNotices(panel *daily.Panel, site daily.Site, paths []pooled.Path) []plan.Notice {
	if !a.Active(a.asOf) {
		return nil
	}
	var notices []plan.Notice
	var readKg float64
	for i := site.From; i < site.To; i++ {
		m := &panel.Meters[i]
		switch flag := paths[i].Flag; flag.Kind {
		case pooled.Leak:
			notices = append(notices, meterNotice(plan.NoticeLeak, m, fmt.Sprintf(
				"has passed %.1f m3 a day since %s, where %.1f is usual: check for a leak", flag.M3, panel.Date(flag.From), flag.UsualM3)))
		case pooled.Stuck:
			notices = append(notices, meterNotice(plan.NoticeStuckMeter, m, fmt.Sprintf(
				"has not moved since %s, where %.1f m3 a day is usual: it is stuck, or nobody is there", panel.Date(flag.From), flag.UsualM3)))
		}
		for _, s := range m.Spans {
			if s.From >= panel.Day(a.since) {
				readKg += s.M3 / a.m3PerKg
			}
		}
	}
	if heldKg := a.CapacityKg() + a.ReserveKg(); readKg > swapMargin*heldKg {
		notices = append(notices, plan.Notice{Kind: plan.NoticeUnrecordedSwap, CustomerID: a.ID, Text: fmt.Sprintf(
			"Customer %s has used %.0f kg since its replacement on %s but held %.0f kg: a later one may be missing from the records. It counts as empty until one is recorded.",
			a.ID, readKg, a.since, heldKg)})
	}
	return notices
}
