package forecast

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/paper"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// addNormal fills an outlook as the paper does: the stock on the snapshot's day
// counts as known, and the variances of the days after it add up.
func (a *account) addNormal(o *stock.Outlook, paths []paper.Path) {
	kg, variance := a.openingKg-a.usedKg(a.since, a.asOf), a.doubtKg*a.doubtKg
	for day := a.asOf; o.Days() < OutlookDays; day++ {
		if day >= a.date {
			o.AppendNormal(kg, math.Sqrt(variance))
		}
		if day >= a.since && a.Active(day) {
			for _, path := range paths {
				kg -= path.M3[day.Sub(a.asOf)] / a.m3PerKg
				variance += path.Variance / (a.m3PerKg * a.m3PerKg)
			}
		}
	}
}

// addCalibrated fills an outlook from the pooled forecast.
func (a *account) addCalibrated(o *stock.Outlook, f *pooled.Forecast, panel *daily.Panel, site daily.Site) {
	drawnKg := func(from, to civil.Date) float64 {
		kg := a.usedKg(from, to)
		for day := max(from, a.asOf); day < to; day++ {
			for i := site.From; i < site.To && a.Active(day); i++ {
				kg += f.Paths[i].M3[day.Sub(a.asOf)] / a.m3PerKg
			}
		}
		return kg
	}
	o.ReserveKg = a.reserveKg(drawnKg)
	stretch := f.Stretch(panel, site, panel.Day(max(a.since, a.ActiveFrom)), func(meter, from, to int) float64 {
		return a.estimates[meter-site.From].usedM3(panel.Date(from), panel.Date(to))
	})
	kg := a.openingKg - drawnKg(a.since, a.date)
	var ceiling pooled.Spread // stock never rises
	for k := range ceiling {
		ceiling[k] = a.CapacityKg()
	}
	for day := a.date; o.Days() < OutlookDays; day++ {
		drawnTo := day
		if !a.ActiveTo.IsZero() {
			drawnTo = min(day, max(a.ActiveTo+1, a.asOf))
		}
		spread, lowest := stretch.Spread(panel.Day(drawnTo)), math.Inf(-1)
		for k, z := range stock.Scores {
			lowest = max(lowest, min(kg+spread[k]/a.m3PerKg+z*a.doubtKg, ceiling[k]))
			ceiling[k] = lowest
		}
		o.ExpectedKg, o.QuantileKg = append(o.ExpectedKg, kg), append(o.QuantileKg, ceiling[:]...)
		kg -= drawnKg(day, day+1)
	}
}

// reserveKg replays the last cycles. What one draws from the reserve is missing
// in the next, until a visit that finds gas left over makes it good.
func (a *account) reserveKg(drawnKg func(from, to civil.Date) float64) float64 {
	if a.doubtKg > 0 {
		return 0 // nothing is known of a site with no replacement
	}
	var missingKg float64
	start := cyclesBack(a.Customer, a.asOf)
	for _, next := range a.Replaced {
		if !start.IsZero() && start < next && next <= a.date {
			missingKg = min(max(missingKg+drawnKg(start, next)-a.CapacityKg(), 0), a.ReserveKg())
		}
		start = max(start, next)
	}
	return a.ReserveKg() - missingKg
}
