package experiment

import (
	"context"
	"math"
	"strings"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// StockDays is how many days of each outlook are scored, from the delivery date on.
const StockDays = 4

// StockScore sums how far outlooks were from the true stock.
type StockScore struct {
	Count        int // customers times days
	errorKg      float64
	pinballKg    float64
	below, above float64
}

// ErrorKg returns the mean absolute error.
func (s StockScore) ErrorKg() float64 { return s.errorKg / float64(s.Count) }

// PinballKg returns the mean pinball loss of the 5% and 95% bounds.
func (s StockScore) PinballKg() float64 { return s.pinballKg / float64(s.Count) }

// Below returns how often the truth was below the 5% bound.
func (s StockScore) Below() float64 { return s.below / float64(s.Count) }

// Above returns how often the truth was above the 95% bound.
func (s StockScore) Above() float64 { return s.above / float64(s.Count) }

func (s *StockScore) add(o *stock.Outlook, day civil.Date, trueKg float64) {
	const tail, roundingKg = 0.05, 1e-6
	under, over := o.Quantile(day, tail)-trueKg, trueKg-o.Quantile(day, 1-tail)
	s.Count++
	s.errorKg += math.Abs(o.Expected(day) - trueKg)
	for _, beyond := range []float64{under, over} {
		s.pinballKg += max((1-tail)*beyond, -tail*beyond) / 2
	}
	if under > roundingKg {
		s.below++
	}
	if over > roundingKg {
		s.above++
	}
}

// StockAccuracy scores a forecast by kind of customer, and counts the notices that it gave.
type StockAccuracy struct {
	NamePrefix   string     // only customers whose name starts so are scored
	Smart        StockScore // customers whose meters are all smart
	Conventional StockScore
	Notices      map[plan.FlagKind]int
}

// Add forecasts one depot's stock for date, with no further replacement, and
// scores the active customers that have a replacement on record. The truths must
// cover the snapshot's day and StockDays from date.
func (a *StockAccuracy) Add(ctx context.Context, snap *retailer.Snapshot, truths []sim.Truth, date civil.Date, p forecast.Params) error {
	estimates, _ := forecast.Extrapolate(snap, p)
	outlooks, notices, err := forecast.Predict(ctx, snap, estimates, date, p)
	if err != nil {
		return err
	}
	if a.Notices == nil {
		a.Notices = map[plan.FlagKind]int{}
	}
	for _, n := range notices {
		a.Notices[n.Kind]++
	}
	for i := range outlooks {
		c, o, score := &snap.Customers[i], &outlooks[i], &a.Conventional
		if len(c.Replaced) == 0 || !c.Active(date) || !strings.HasPrefix(c.Name, a.NamePrefix) {
			continue
		}
		if o.Smart {
			score = &a.Smart
		}
		for day := date; day < date+StockDays; day++ {
			score.add(o, day, trueStockKg(c, &truths[i], day))
		}
	}
	return nil
}

// trueStockKg returns the stock at the start of day if c has no other replacements than it lists.
func trueStockKg(c *retailer.Customer, truth *sim.Truth, day civil.Date) float64 {
	kg, from := truth.StartKg, truth.First
	if last := c.LastReplaced(day); last >= from {
		kg, from = c.CapacityKg(), last
	}
	for _, used := range truth.UseKg[from.Sub(truth.First):day.Sub(truth.First)] {
		kg -= used
	}
	return kg
}
