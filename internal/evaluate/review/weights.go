package review

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// promisedShare of the weights should lie between the 5% and the 95% bound.
	promisedShare = 0.9
	// scaleKg is how far a weight may be out.
	scaleKg = 0.5
	// fewestWeights is the least number that says anything of the bounds.
	fewestWeights = 20
)

// SentBack is the gas that came back in the cylinders that were weighed.
type SentBack struct {
	Visits  int     `json:"visits"` // planned or not
	Weighed int     `json:"weighed"`
	Kg      float64 `json:"kg"`
	// Share is Kg over the gas put in at the same visits.
	Share float64 `json:"share"`
	// EstimatedKg is that share of the gas put in at all the Visits.
	EstimatedKg float64 `json:"estimated_kg"`
}

// Bounds sets the weighed cylinders against the 5% and 95% bounds of the last forecast before their day.
// It leaves out visits that took both banks, as no table holds the standby bank's forecast.
type Bounds struct {
	Compared int     `json:"compared"`
	Held     int     `json:"held"`
	Below    int     `json:"below"` // less gas than the lower bound: the side on which customers run out
	Above    int     `json:"above"`
	Share    float64 `json:"share"`
	// MeanErrorKg is the weight less the forecast, and MeanAbsErrorKg its size.
	MeanErrorKg    float64 `json:"mean_error_kg"`
	MeanAbsErrorKg float64 `json:"mean_abs_error_kg"`
}

// failed reports whether fewer held than promised, by more than twice the standard error.
func (b Bounds) failed() bool {
	return b.Share < promisedShare-2*math.Sqrt(promisedShare*(1-promisedShare)/float64(b.Compared))
}

func (r *Review) weigh(f *facts) {
	var putKg, weighedPutKg float64
	back, bounds := &r.SentBack, &r.Bounds
	for _, c := range f.customers {
		for _, date := range c.Replaced {
			if !f.within(date) {
				continue
			}
			swap := f.swapOn(c, date)
			back.Visits++
			putKg += c.PutKg(swap)
			if swap.Weighed {
				back.Weighed++
				back.Kg += swap.LeftKg
				weighedPutKg += c.PutKg(swap)
				bounds.compare(c, swap, f.lastForesight(date))
			}
		}
	}
	if weighedPutKg > 0 {
		back.Share = back.Kg / weighedPutKg
		back.EstimatedKg = back.Share * putKg
	}
	if n := float64(bounds.Compared); n > 0 {
		bounds.Share, bounds.MeanErrorKg, bounds.MeanAbsErrorKg = float64(bounds.Held)/n, bounds.MeanErrorKg/n, bounds.MeanAbsErrorKg/n
	}
}

// compare adds one weight, and its errors to their sums.
func (b *Bounds) compare(c *retailer.Customer, swap retailer.Swap, said *foresight) {
	if said == nil || c.SwappedBoth(swap) || replacedSince(c, said.date, swap.Date) {
		return
	}
	morning, found := said.forecast(c.ID, swap.Date)
	if !found {
		return
	}
	next, found := said.forecast(c.ID, swap.Date+1)
	if !found {
		next = morning
	}
	// The forecast at the time of the visit. A cylinder holds no less than nothing, whatever the standby bank has given.
	passed := float64(swap.Time) / float64(civil.EndOfDay)
	atVisit := func(morningKg, nextKg float64) float64 { return max(morningKg+passed*(nextKg-morningKg), 0) }
	switch {
	case swap.LeftKg < atVisit(morning.RemainingP05Kg, next.RemainingP05Kg)-scaleKg:
		b.Below++
	case swap.LeftKg > atVisit(morning.RemainingP95Kg, next.RemainingP95Kg)+scaleKg:
		b.Above++
	default:
		b.Held++
	}
	errorKg := swap.LeftKg - atVisit(morning.RemainingKg, next.RemainingKg)
	b.Compared++
	b.MeanErrorKg += errorKg
	b.MeanAbsErrorKg += math.Abs(errorKg)
}

// replacedSince reports whether a customer was replaced from a plan's date up to the day
// before another. The plan's forecast, which is of no replacement, then says nothing of that day.
func replacedSince(c *retailer.Customer, planned, day civil.Date) bool {
	return c.LastReplaced(day-1) >= planned
}
