package forecast

import (
	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	noMeter        notice.Kind = "no_meter"
	noUseOnRecord  notice.Kind = "no_use_on_record"
	useJumped      notice.Kind = "use_jumped"
	meterNotMoving notice.Kind = "meter_not_moving"
)

// meterNotices names the meters of active customers that have no use to go by.
func meterNotices(panel *daily.Panel) []plan.Flag {
	var notices []plan.Flag
	asOf := panel.Date(daily.Days)
	for i := range panel.Meters {
		m := &panel.Meters[i]
		switch ended := !m.Customer.ActiveTo.IsZero() && m.Customer.ActiveTo < asOf; {
		case ended:
		case m.ID == "":
			notices = append(notices, plan.NewFlag(plan.FlagNoReadings, m.CustomerID, "", noMeter.With(notice.Fields{"customer": m.CustomerID})))
		case len(m.Spans) == 0:
			notices = append(notices, meterNotice(plan.FlagNoReadings, m, noUseOnRecord.With(notice.Fields{})))
		}
	}
	return notices
}

func meterNotice(kind plan.FlagKind, m *daily.Meter, n notice.Notice) plan.Flag {
	n.Fields["meter"], n.Fields["customer"] = m.ID, m.CustomerID
	return plan.NewFlag(kind, m.CustomerID, m.ID, n)
}

// useFlags names what is odd about the use of a site's meters.
func useFlags(panel *daily.Panel, site daily.Site, paths []pooled.Path) []plan.Flag {
	var notices []plan.Flag
	for i := site.From; i < site.To; i++ {
		m := &panel.Meters[i]
		switch flag := paths[i].Flag; flag.Kind {
		case pooled.Leak:
			notices = append(notices, meterNotice(plan.FlagLeak, m, useJumped.With(notice.Fields{
				"m3": notice.Decimal(flag.M3, 1), "date": panel.Date(flag.From).String(), "usual": notice.Decimal(flag.UsualM3, 1),
			})))
		case pooled.Stuck:
			notices = append(notices, meterNotice(plan.FlagStuckMeter, m, meterNotMoving.With(notice.Fields{
				"date": panel.Date(flag.From).String(), "usual": notice.Decimal(flag.UsualM3, 1),
			})))
		}
	}
	return notices
}
