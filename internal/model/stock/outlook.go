// Package stock describes the gas that a customer is expected to have left.
package stock

import (
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Outlook is the distribution of a customer's stock at the start of each day
// from First on, with no further replacement. Stock is that of the bank in
// use, and goes negative once that is empty.
//
// A day's distribution is its quantiles at Scores, joined and continued by
// straight lines against the normal score. That holds a normal distribution
// exactly and a skewed one closely. Where the records leave more than one
// account of the stock open, it is a mixture of such distributions: see Mix.
type Outlook struct {
	CustomerID string
	First      civil.Date
	ExpectedKg []float64 // the point forecast, one for each day
	QuantileKg []float64 // len(Scores) for each day, never falling within a day
	// Stories are the parts of a mixture, whose QuantileKg are only those of its middle story.
	// There are none where one account is believed.
	Stories []Story
	// ReserveKg is the gas thought to stand in the reserve bank before the
	// bank in use empties. The site is dry once stock is below -ReserveKg.
	ReserveKg float64
	LastRead  civil.Date // the oldest of its meters' last readings; zero if one has none
	Smart     bool       // all its meters are smart
	Guessed   bool       // the stock rests on peers: no readings or no replacement yet
}

// Days returns the number of days covered.
func (o *Outlook) Days() int { return len(o.ExpectedKg) }

// AppendNormal adds a day whose stock is normally distributed.
func (o *Outlook) AppendNormal(meanKg, sdKg float64) {
	o.ExpectedKg = append(o.ExpectedKg, meanKg)
	for _, z := range Scores {
		o.QuantileKg = append(o.QuantileKg, meanKg+z*sdKg)
	}
}

// Expected returns the point forecast for the start of day.
func (o *Outlook) Expected(day civil.Date) float64 {
	i, fallKg := locate(o.ExpectedKg, day.Sub(o.First))
	return o.ExpectedKg[i] - fallKg
}

// Quantile returns the stock that is undercut with probability p at the start of day.
func (o *Outlook) Quantile(day civil.Date, p float64) float64 {
	if len(o.Stories) > 0 {
		return o.mixedQuantile(day, p)
	}
	i, fallKg := locate(o.ExpectedKg, day.Sub(o.First))
	return quantileAt(quantilesOn(o.QuantileKg, i), distuv.UnitNormal.Quantile(p)) - fallKg
}

// Below returns the probability that the stock is at most kg at the start of day.
func (o *Outlook) Below(day civil.Date, kg float64) float64 {
	if len(o.Stories) > 0 {
		return o.mixedBelow(day, kg)
	}
	i, fallKg := locate(o.ExpectedKg, day.Sub(o.First))
	return below(quantilesOn(o.QuantileKg, i), kg+fallKg)
}

// DailyKg returns the mean expected use a day over the outlook's last week.
func (o *Outlook) DailyKg() float64 { return lastDailyKg(o.ExpectedKg) }

// EmptyOn returns the day during which the bank in use is expected to empty:
// First if it is empty already, the zero Date if it lasts over a year.
func (o *Outlook) EmptyOn() civil.Date {
	const year = 366
	days := sort.Search(year, func(i int) bool { return o.Expected(o.First.Add(i+1)) <= 0 })
	if days == year {
		return 0
	}
	return o.First.Add(days)
}

func lastDailyKg(expectedKg []float64) float64 {
	last := len(expectedKg) - 1
	span := min(last, 7)
	if span < 1 {
		return 0
	}
	return max(expectedKg[last-span]-expectedKg[last], 0) / float64(span)
}

// locate returns the index of the covered day nearest to the one so many days
// ahead and, past the end, how much further the stock has fallen at the last known rate.
func locate(expectedKg []float64, ahead int) (index int, fallKg float64) {
	if last := len(expectedKg) - 1; ahead > last {
		return last, float64(ahead-last) * lastDailyKg(expectedKg)
	}
	return max(ahead, 0), 0
}

func quantilesOn(quantileKg []float64, index int) []float64 {
	return quantileKg[index*len(Scores) : (index+1)*len(Scores)]
}
