package forecast

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	noMeter           notice.Kind = "no_meter"
	noUseOnRecord     notice.Kind = "no_use_on_record"
	newSupplyUnread   notice.Kind = "new_supply_unread"
	useJumped         notice.Kind = "use_jumped"
	awayForLong       notice.Kind = "away_for_long"
	shortOfDeliveries notice.Kind = "short_of_deliveries"
	useFell           notice.Kind = "use_fell"
	meterNotMoving    notice.Kind = "meter_not_moving"
	meterStoodStill   notice.Kind = "meter_stood_still"
	readingFarAbove   notice.Kind = "reading_far_above"
	readingFarBelow   notice.Kind = "reading_far_below"
)

const (
	// A doubt is flagged while the readings are wrong with a chance of wrongChance, and its
	// two stories differ by muchShare of the bank or by muchKg.
	wrongChance = 0.3
	muchShare   = 0.2
	muchKg      = 20
	// If the bank may be empty within soonDays, leastWrongChance is enough, as long as
	// the chance times the difference is stakeShare of the bank.
	soonDays         = 3
	leastWrongChance = 0.08
	stakeShare       = 0.025

	// Use that is believed is still flagged as a leak if it is over leakRatio times the
	// usual, plus leakM3 a day, for minLeakDays. That is news for maxLeakDays or one reading.
	leakRatio   = 3
	leakM3      = 0.4
	minLeakDays = 3
	maxLeakDays = 14
)

// unreadMeters names the meters of active customers that have no use to go by.
func unreadMeters(panel *daily.Panel) []plan.Flag {
	var flags []plan.Flag
	asOf := panel.Date(daily.Days)
	for i := range panel.Meters {
		m := &panel.Meters[i]
		switch {
		case m.Customer.Ended(asOf) || !m.Current(asOf):
		case m.ID == "":
			flags = append(flags, plan.NewFlag(plan.FlagNoReadings, m.CustomerID, "", noMeter.With(notice.Fields{"customer": m.CustomerID})))
		case len(m.Spans) > 0 || len(m.Inherited) > 0:
		case len(m.Earlier) > 0 && m.Customer.ActiveFrom > asOf: // the site's earlier use will do until then
		case len(m.Earlier) > 0:
			flags = append(flags, flagMeter(plan.FlagNoReadings, m, newSupplyUnread.With(notice.Fields{"date": m.Customer.ActiveFrom.String()})))
		default:
			flags = append(flags, flagMeter(plan.FlagNoReadings, m, noUseOnRecord.With(notice.Fields{})))
		}
	}
	return append(flags, longAbsences(panel)...)
}

// longAbsences names the customers who are said to be away for so long that the
// date may be mistyped, and have no smart meter to show when they are back.
func longAbsences(panel *daily.Panel) (flags []plan.Flag) {
	const longDays = 180
	asOf := panel.Date(daily.Days)
	for _, site := range panel.Sites {
		unwatched := func(m daily.Meter) bool { return m.Current(asOf) && !m.Smart && !m.Draws(asOf+longDays) }
		for _, s := range site.Sightings {
			if s.Seen == retailer.Away && s.Until > asOf+longDays && site.Active(asOf) && slices.ContainsFunc(panel.Meters[site.From:site.To], unwatched) {
				flags = append(flags, plan.NewFlag(plan.FlagLongAbsence, site.ID, "", awayForLong.With(notice.Fields{"customer": site.ID, "date": s.Until.String()})))
				break
			}
		}
	}
	return flags
}

func flagMeter(kind plan.FlagKind, m *daily.Meter, n notice.Notice) plan.Flag {
	n.Fields["meter"], n.Fields["customer"] = m.ID, m.CustomerID
	return plan.NewFlag(kind, m.CustomerID, m.ID, n)
}

// meterFlags names the latest doubt about each of a site's meters that looks like
// a leak, or that bears on the gas used from since to date. The stories are all of the site's.
func meterFlags(stories []metered, since, date civil.Date) (flags []plan.Flag) {
	likeliest := &stories[0]
	panel, site := likeliest.panel, likeliest.site
	for i := range likeliest.paths {
		m := &panel.Meters[site.From+i]
		for k, d := range slices.Backward(likeliest.forecast.Meters[site.From+i].Doubts) {
			// The other kinds leave the gas that was read as it is, and a predecessor has its own doubts.
			if d.Kind > pooled.Short || panel.Date(d.To) <= m.From {
				continue
			}
			if looksLikeLeak(&d) && m.InService(date) || bearsOnStock(stories, i, k, since, date) {
				flags = append(flags, doubtFlag(panel, m, &d))
				break
			}
		}
	}
	return flags
}

// looksLikeLeak reports whether use has lately jumped, and stayed high.
func looksLikeLeak(d *pooled.Doubt) bool {
	news := d.To >= daily.Days-maxLeakDays && (d.Days() <= maxLeakDays || d.Readings == 1)
	return d.Kind == pooled.High && d.Latest && d.Odd >= 0.5 && news && d.Days() >= minLeakDays && leakSized(d)
}

func leakSized(d *pooled.Doubt) bool { return d.M3 > leakRatio*d.UsualM3+leakM3*float64(d.Days()) }

// bearsOnStock reports whether one doubt about one of a site's meters is still open,
// after whatever has been seen at the door, and concerns enough of the gas used from since to date.
func bearsOnStock(stories []metered, meter, doubt int, since, date civil.Date) bool {
	likeliest := &stories[0]
	panel, site := likeliest.panel, likeliest.site
	d := &likeliest.forecast.Meters[site.From+meter].Doubts[doubt]

	// A run that goes on matters however lately the bank was filled.
	missM3 := math.Abs(d.M3 - d.UsualM3)
	if goesOn := d.Latest && panel.Meters[site.From+meter].InService(date); !goesOn {
		missM3 *= float64(max(d.To-max(d.From, panel.Day(since)), 0)) / float64(d.Days())
	}
	mostM3 := likeliest.m3(since, date+soonDays)
	var reversed, total float64
	for i := range stories {
		total += stories[i].chance
		if stories[i].paths[meter].Reverses == doubt {
			reversed, mostM3 = stories[i].chance, max(mostM3, stories[i].m3(since, date+soonDays))
		}
	}
	wrong := reversed / total
	if d.LikelyWrong() {
		wrong = 1 - wrong
	}

	m3PerKg, bankKg := likeliest.forecast.M3PerKg, site.CapacityKg()
	missKg := missM3 / m3PerKg
	if wrong >= wrongChance && missKg >= min(muchShare*bankKg, muchKg) {
		return true
	}
	mayEmpty := mostM3/m3PerKg >= bankKg
	return mayEmpty && wrong >= leastWrongChance && wrong*missKg >= stakeShare*bankKg
}

// doubtFlag words a doubt.
func doubtFlag(panel *daily.Panel, m *daily.Meter, d *pooled.Doubt) plan.Flag {
	days := float64(d.Days())
	from := panel.Date(d.From).String()
	eachDay := notice.Fields{"date": from, "m3": notice.Decimal(d.M3/days, 2), "usual": notice.Decimal(d.UsualM3/days, 2)}
	inAll := notice.Fields{"date": from, "to": panel.Date(d.To).String(), "m3": notice.Decimal(d.M3, 1), "usual": notice.Decimal(d.UsualM3, 1)}
	goesOn := d.Latest && d.Readings > 1
	switch {
	case d.Kind == pooled.Short:
		return flagMeter(plan.FlagStuckMeter, m, shortOfDeliveries.With(inAll))
	case d.Kind == pooled.Still && d.Latest:
		delete(eachDay, "m3")
		return flagMeter(plan.FlagStuckMeter, m, meterNotMoving.With(eachDay))
	case d.Kind == pooled.Still:
		delete(inAll, "m3")
		return flagMeter(plan.FlagStuckMeter, m, meterStoodStill.With(inAll))
	case d.Kind == pooled.Low && goesOn:
		return flagMeter(plan.FlagLowUse, m, useFell.With(eachDay))
	case d.Kind == pooled.Low:
		return flagMeter(plan.FlagOddReading, m, readingFarBelow.With(inAll))
	case goesOn:
		return flagMeter(plan.FlagLeak, m, useJumped.With(eachDay))
	case d.Latest && leakSized(d):
		return flagMeter(plan.FlagLeak, m, readingFarAbove.With(inAll))
	}
	return flagMeter(plan.FlagOddReading, m, readingFarAbove.With(inAll))
}
