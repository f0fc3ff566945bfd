package filling

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	// evenDays is the standard deviation, in days with a truck, by which a plan moves visits to even its work.
	evenDays = 4.0
	// A day on record with less than leastRecordedShare of the stops that the use calls for lacks its records.
	leastRecordedShare = 0.3
	// lastingShare of a day's variance stays in a sum of days: the rest is visits that only change their day.
	lastingShare = 0.5
	// The last days count as no less and no more than these shares of what the gas calls for.
	leastPastShare, mostPastShare = 0.9, 1.2
	// rangeScore is the normal score that leaves one case in twenty on each side.
	rangeScore = 1.645
)

// tally is the three estimates of something that visits bring.
type tally struct {
	byStock []float64 // on each day ahead
	byUse   float64   // on any day
	past    []float64 // on each past day
	// squares is as byUse, with what a visit brings counted squared: the variance of a day of independent visits.
	squares float64
}

func (c *calendar) newTally() *tally {
	return &tally{byStock: make([]float64, len(c.ahead)), past: make([]float64, len(c.past))}
}

// add takes a customer's visits, of which each brings so much.
func (t *tally) add(visits *tally, brings float64) {
	for d, n := range visits.byStock {
		t.byStock[d] += brings * n
	}
	for d, n := range visits.past {
		t.past[d] += brings * n
	}
	t.byUse += brings * visits.byUse
	t.squares += brings * brings * visits.byUse
}

// dropUnrecorded leaves out the past days whose sheets have not been entered, lest they pass for quiet ones.
func (c *calendar) dropUnrecorded(stops *tally) {
	for d, n := range stops.past {
		if n > 0 && n >= leastRecordedShare*stops.byUse {
			c.recorded = append(c.recorded, d)
		}
	}
}

// evened spreads each day's count over the days around it. What would fall outside is mirrored back, so the sum is kept.
func evened(counts []float64) []float64 {
	n := len(counts)
	bell := func(days int) float64 { return math.Exp(-0.5 * math.Pow(float64(days)/evenDays, 2)) }
	even, shares := make([]float64, n), make([]float64, n)
	for from, count := range counts {
		sum := 0.0
		for to := range shares {
			shares[to] = bell(to-from) + bell(to+from+1) + bell(2*n-1-to-from)
			sum += shares[to]
		}
		for to, share := range shares {
			even[to] += count * share / sum
		}
	}
	return even
}

// estimate is an expected count, and the standard deviation of the estimates that it comes from.
type estimate struct{ count, disagreement float64 }

// blend joins the estimates of one day. The past may correct the other two only so far: in
// a change of season it lags, and no fleet can work for long at another level than the use.
func blend(byStock, byUse float64, past []float64) estimate {
	all, count := []float64{byStock, byUse}, (byStock+byUse)/2
	if len(past) > 0 {
		lately := stat.Mean(past, nil)
		all = append(all, lately)
		count = (byStock + byUse + min(max(lately, leastPastShare*count), mostPastShare*count)) / 3
	}
	return estimate{count, stat.PopStdDev(all, nil)}
}

// span gives a range for chance, for the disagreement and for the doubt in all the estimates.
func (e estimate) span(chanceVariance, doubt float64) plan.Span {
	levelError := doubt * e.count
	reach := rangeScore * math.Sqrt(chanceVariance+e.disagreement*e.disagreement/2+levelError*levelError)
	return plan.Span{Expected: int(math.Round(e.count)), Low: int(max(math.Round(e.count-reach), 0)), High: int(math.Round(e.count + reach))}
}

// figure is what is said of one date.
type figure struct {
	exact      float64
	day, soFar plan.Span
}

// figures returns the count of each date, and of all dates up to it. The expected counts are whole, and add up.
func (c *calendar) figures(t *tally, dates []civil.Date, habit Habit, steadied func(date civil.Date, count float64) float64) []figure {
	var past []float64
	for _, d := range c.recorded {
		past = append(past, t.past[d])
	}
	dayVariance := habit.Unevenness * t.squares
	byStock := evened(t.byStock)
	var (
		sum      estimate
		sumSpan  plan.Span
		variance float64
	)
	figures := make([]figure, len(dates))
	for i, date := range dates {
		if d := slices.Index(c.ahead, date); d >= 0 {
			day, before := blend(byStock[d], t.byUse, past), sumSpan.Expected
			day.count = steadied(date, day.count)
			sum = estimate{sum.count + day.count, sum.disagreement + day.disagreement}
			variance += dayVariance * lastingShare
			sumSpan = sum.span(max(variance, dayVariance), habit.Doubt)
			span := day.span(dayVariance, habit.Doubt)
			span.Expected = sumSpan.Expected - before
			span.Low, span.High = min(span.Low, span.Expected), max(span.High, span.Expected)
			figures[i] = figure{exact: math.Round(100*day.count) / 100, day: span}
		}
		figures[i].soFar = sumSpan
	}
	return figures
}
