package forecast

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/paper"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// paperOutlook returns the outlook as the paper has it: the bank holds what was
// last put in, the stock on the snapshot's day counts as known, and the
// variances of the days after it add up.
func (a *account) paperOutlook(paths []paper.Path) stock.Outlook {
	since := a.asOf
	var kg, variance float64
	if a.guessed() {
		kg = a.guessedKg()
		variance = square(doubtShare * a.CapacityKg())
	} else {
		last := a.latest()
		since = last.Date
		kg = a.bankKgAfter(last) - a.usedKg(since, a.asOf)
	}
	o := a.newOutlook()
	for day := a.asOf; o.Days() < OutlookDays; day++ {
		if day >= a.date {
			o.AppendNormal(kg, math.Sqrt(variance))
		}
		for i, path := range paths {
			if day >= since && a.meters[i].Draws(day) {
				kg -= path.M3[day.Sub(a.asOf)] / a.m3PerKg
				variance += path.Variances[day.Sub(a.asOf)] / (a.m3PerKg * a.m3PerKg)
			}
		}
	}
	return o
}

// outlook carries a ledger on into the future. The stock is the gas in both
// banks less the reserve, so its spread holds the doubt about both.
func (l *ledger) outlook(y yields) stock.Outlook {
	o := l.newOutlook()
	o.ReserveKg = l.reserveKg
	var ceiling stock.Spread // stock never rises
	for k := range ceiling {
		ceiling[k] = l.mostKg - l.reserveKg
	}
	meteredKg := l.meteredKg(l.since, l.date)
	for day := l.date; o.Days() < OutlookDays; day++ {
		g := l.gas.after(meteredKg, 0)
		kg := min(g.kg, l.mostKg) - l.reserveKg
		fromYield := min(meteredKg*meteredKg*g.drawVariance, g.variance)
		spread := l.meters.spread(l.since, day).Times(g.draw / l.m3PerKg).
			Plus(y.shape.Times(math.Sqrt(fromYield))).
			Plus(stock.Normal(math.Sqrt(g.variance - fromYield)))
		lowest := math.Inf(-1)
		for k := range ceiling {
			lowest = max(lowest, min(kg+spread[k], ceiling[k]))
			ceiling[k] = lowest
		}
		o.ExpectedKg = append(o.ExpectedKg, kg)
		o.QuantileKg = append(o.QuantileKg, ceiling[:]...)
		meteredKg += l.meteredKg(day, day+1)
	}
	return o
}
