package siting

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// lowTail is the chance at which an outlook's error is read, and tailScore its normal score.
	lowTail, tailScore = 0.05, 1.644854
	// leadDays is the usual time from a plan's last reading to the next chance of a visit.
	leadDays = 2
	// plainReadDays is the time between readings of a meter that has too few to tell.
	plainReadDays = 30
	// plainSmartDays is a smart meter's error, in days of use, at a depot that has none to learn from.
	plainSmartDays = 0.5
	// ownWeight is the weight of a site's own error share against the median's.
	ownWeight = 0.5
)

// site is a customer with a conventional meter.
type site struct {
	customer     *retailer.Customer
	conventional []meter
	// dailyKg is the use on each day of the past year on which its conventional meters tell it.
	dailyKg []float64
	// unreadDays is the mean age of the last reading when a visit is decided.
	unreadDays float64
	// errorShare is the standard deviation of unread use, as a share of that use.
	errorShare          float64
	visitMin, dryDayMin float64
}

type meter struct {
	id     string
	yearKg float64
}

func newSite(c list.Candidate, meters []*retailer.MeterUse, snap *retailer.Snapshot) *site {
	s := &site{customer: c.Customer}
	var kg [yearDays]float64
	var told [yearDays]bool
	first, readDays := snap.AsOf-yearDays, 0.0
	for _, m := range meters {
		totalKg, days, readings := 0.0, 0.0, 0.0
		for _, v := range m.Use {
			if v.To > first {
				readings++
			}
			for day := max(v.From, first); day < min(v.To, snap.AsOf); day++ {
				dayKg, d := v.M3/snap.Depot.M3PerKg/float64(v.Days()), day.Sub(first)
				kg[d], told[d] = kg[d]+dayKg, told[d] || !m.Smart
				totalKg, days = totalKg+dayKg, days+1
			}
		}
		switch {
		case m.Smart:
		case days == 0:
			s.conventional = append(s.conventional, meter{m.ID, c.Outlook.DailyKg() * yearDays / float64(len(meters))})
			readDays = max(readDays, plainReadDays)
		default:
			s.conventional = append(s.conventional, meter{m.ID, totalKg * yearDays / days})
			readDays = max(readDays, days/readings)
		}
	}
	for d := range kg {
		if told[d] {
			s.dailyKg = append(s.dailyKg, kg[d])
		}
	}
	if len(s.dailyKg) == 0 {
		s.dailyKg = []float64{c.Outlook.DailyKg()}
	}
	s.unreadDays = readDays/2 + leadDays
	s.errorShare = errorShare(c, s.unreadDays)
	return s
}

// errorShare reads the outlook where its last reading is of the usual age, so
// that a meter's rank does not depend on whether it was read yesterday.
func errorShare(c list.Candidate, unreadDays float64) float64 {
	const mostShare = 1.0
	o := c.Outlook
	since := max(o.LastRead, c.Customer.LastReplaced(o.First))
	if since.IsZero() {
		return mostShare
	}
	day := max(since.Add(int(unreadDays)), o.First+1)
	unreadKg := (o.Expected(o.First) - o.Expected(day)) * float64(day.Sub(since)) / float64(day.Sub(o.First))
	if unreadKg <= 0 {
		return mostShare
	}
	return min(deviationKg(o, day)/unreadKg, mostShare)
}

// shrinkErrors moves each site's error share towards the median. One day's
// outlook overstates it for a site that uses little just then, and a ranking
// would fill its top with such accidents.
func shrinkErrors(sites []*site) {
	shares := make([]float64, len(sites))
	for i, s := range sites {
		shares[i] = s.errorShare
	}
	slices.Sort(shares)
	for _, s := range sites {
		s.errorShare = math.Pow(s.errorShare, ownWeight) * math.Pow(shares[len(shares)/2], 1-ownWeight)
	}
}

// errorKg returns the stock's error at a visit when so much is used a day.
// Use before the last replacement does not matter, however long unread.
func (s *site) errorKg(dailyKg float64) float64 {
	return s.errorShare * min(s.unreadDays*dailyKg, s.customer.CapacityKg())
}

// smartErrorDays returns the median error of the smart customers' stock
// leadDays after a reading, in days of their use.
func smartErrorDays(outlooks []stock.Outlook) float64 {
	var days []float64
	for i := range outlooks {
		o := &outlooks[i]
		if dailyKg := o.Expected(o.First) - o.Expected(o.First+1); o.Smart && !o.Guessed && dailyKg > 0 {
			days = append(days, deviationKg(o, o.First+1)/dailyKg*leadDays/float64(max(o.First.Sub(o.LastRead), 0)+1))
		}
	}
	if len(days) == 0 {
		return plainSmartDays
	}
	slices.Sort(days)
	return days[len(days)/2]
}

// deviationKg returns the standard deviation of a normal stock with the same lower tail.
func deviationKg(o *stock.Outlook, day civil.Date) float64 {
	return (o.Quantile(day, 0.5) - o.Quantile(day, lowTail)) / tailScore
}
