// Package stock describes the gas that a customer is expected to have left.
package stock

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Scores are the standard normal scores at which an Outlook holds quantiles.
var Scores = [...]float64{-3, -2.326348, -1.644854, -0.841621, 0, 0.841621, 1.644854, 2.326348}

// Outlook is the distribution of a customer's stock at the start of each day
// from First on, with no further replacement. Stock is that of the bank in
// use, and goes negative once that is empty.
//
// A day's distribution is its quantiles at Scores, joined and continued by
// straight lines against the normal score. That holds a normal distribution
// exactly and a skewed one closely.
type Outlook struct {
	CustomerID string
	First      civil.Date
	ExpectedKg []float64 // the point forecast, one for each day
	QuantileKg []float64 // len(Scores) for each day, never falling within a day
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
	i, fallKg := o.locate(day)
	return o.ExpectedKg[i] - fallKg
}

// Quantile returns the stock that is undercut with probability p at the start of day.
func (o *Outlook) Quantile(day civil.Date, p float64) float64 {
	i, fallKg := o.locate(day)
	q, z := o.quantiles(i), distuv.UnitNormal.Quantile(p)
	k := segment(Scores[:], z)
	return q[k] + (q[k+1]-q[k])*(z-Scores[k])/(Scores[k+1]-Scores[k]) - fallKg
}

// Below returns the probability that the stock is at most kg at the start of day.
func (o *Outlook) Below(day civil.Date, kg float64) float64 {
	i, fallKg := o.locate(day)
	q := o.quantiles(i)
	kg += fallKg
	k := segment(q, kg)
	if q[k+1] <= q[k] { // no spread here: the answer is certain
		if kg >= q[k] {
			return 1
		}
		return 0
	}
	z := Scores[k] + (Scores[k+1]-Scores[k])*(kg-q[k])/(q[k+1]-q[k])
	return 0.5 * math.Erfc(-z/math.Sqrt2)
}

// DailyKg returns the mean expected use a day over the outlook's last week.
func (o *Outlook) DailyKg() float64 {
	last := o.Days() - 1
	span := min(last, 7)
	if span < 1 {
		return 0
	}
	return max(o.ExpectedKg[last-span]-o.ExpectedKg[last], 0) / float64(span)
}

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

// locate returns the covered day nearest to day and, for a day past the end,
// how much further the stock has fallen at the last known rate.
func (o *Outlook) locate(day civil.Date) (index int, fallKg float64) {
	index = max(day.Sub(o.First), 0)
	if last := o.Days() - 1; index > last {
		return last, float64(index-last) * o.DailyKg()
	}
	return index, 0
}

func (o *Outlook) quantiles(index int) []float64 {
	return o.QuantileKg[index*len(Scores) : (index+1)*len(Scores)]
}

// segment returns k such that knots[k] and knots[k+1] bracket x, or the end segment nearest to it.
func segment(knots []float64, x float64) int {
	k := 0
	for k < len(knots)-2 && x >= knots[k+1] {
		k++
	}
	return k
}
