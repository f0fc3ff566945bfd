package priced

import (
	"cmp"
	"math"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// lookAheadDays is how far past the horizon the best later day is sought.
	lookAheadDays = 21
	// lowTail is the chance at which the depth of a stock's lower tail is measured.
	lowTail = 0.05
	// marginTails is the stock, in depths of that tail, that a far-off visit is taken to find.
	marginTails = 1.5
)

// fifths are the middles of five equally likely parts of a distribution.
var fifths = [...]float64{0.1, 0.3, 0.5, 0.7, 0.9}

// curve is what a customer's next visit would find on each calendar day from the delivery date.
type curve struct {
	first civil.Date
	// dryMin is the price of the days without gas expected before each day.
	dryMin []float64
	// leftKg is the gas expected to go back on the truck.
	leftKg []float64
	// open says whether a visit is possible.
	open []bool
	// marginKg is what is expected to go back from a visit after the last day.
	marginKg float64
}

// newCurve prices the days from date to lookAheadDays after the horizon's last.
func newCurve(depot *retailer.Depot, c list.Candidate, date, last civil.Date, p Params) curve {
	o, days := c.Outlook, last.Sub(date)+lookAheadDays+1
	v := curve{first: date, dryMin: make([]float64, days), leftKg: make([]float64, days), open: make([]bool, days)}
	priceMin := cmp.Or(c.Customer.DryDayPriceMin, p.DryDayPriceMin)
	for d := range days {
		day := date.Add(d)
		v.open[d] = depot.CanVisit(c.Customer, day)
		for _, chance := range fifths {
			v.leftKg[d] += max(o.Quantile(day, chance), 0) / float64(len(fifths))
		}
		if d+1 == days {
			break
		}
		v.dryMin[d+1] = v.dryMin[d]
		if c.Customer.Active(day) {
			v.dryMin[d+1] += priceMin * dryShare(o, day+1, p.ReserveDayShare)
		}
	}
	v.marginKg = min(v.leftKg[days-1], marginTails*(o.Quantile(date, 0.5)-o.Quantile(date, lowTail)))
	return v
}

// dryShare returns the share of a dry day's price expected for the day before morning.
func dryShare(o *stock.Outlook, morning civil.Date, reserveShare float64) float64 {
	return reserveShare*o.Below(morning, 0) + (1-reserveShare)*o.Below(morning, -o.ReserveKg)
}

// on returns the cost of making the next visit on day, its own work aside.
func (v *curve) on(day civil.Date, minPerKg float64) float64 {
	d := day.Sub(v.first)
	return v.dryMin[d] + minPerKg*v.leftKg[d]
}

// after returns the least cost of making the next visit after last, its own work aside.
func (v *curve) after(last civil.Date, minPerKg float64) float64 {
	end := len(v.open) - 1
	least := math.Inf(1)
	for d := last.Sub(v.first) + 1; d <= end; d++ {
		if v.open[d] {
			least = min(least, v.on(v.first.Add(d), minPerKg))
		}
	}
	return min(least, v.dryMin[end]+minPerKg*v.marginKg)
}

// next returns the first day after day on which a visit is possible, or else the curve's last.
func (v *curve) next(day civil.Date) civil.Date {
	d := day.Sub(v.first) + 1
	for d < len(v.open)-1 && !v.open[d] {
		d++
	}
	return v.first.Add(d)
}

// stake returns the price of the dry days that passing over day adds.
func (v *curve) stake(day civil.Date) float64 {
	return v.dryMin[v.next(day).Sub(v.first)] - v.dryMin[day.Sub(v.first)]
}
