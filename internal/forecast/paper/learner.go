package paper

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lpgplan/lpgplan/internal/forecast/learn"
)

const (
	// lagDays of use are the features for the day after them.
	lagDays = 7
	// steadyM3 is the standard deviation below which there is nothing to learn.
	steadyM3 = 1e-6

	// Errors are measured on forecasts from each of the last heldOutDays, up to
	// horizonDays ahead, by a learner that is fitted anew every refitDays.
	heldOutDays = 28
	horizonDays = 10
	refitDays   = 7
	// A learner is tried only with leastFitDays to learn from, and a horizon needs leastErrors.
	leastFitDays = lagDays + 4
	leastErrors  = 3
)

// The learners see use in standard deviations from the meter's mean. The SVR
// has scikit-learn's default settings for such data.
var (
	svrConfig    = learn.SVRConfig{C: 1, Epsilon: 0.1, Gamma: 1.0 / lagDays, Tolerance: 1e-3}
	forestConfig = learn.ForestConfig{Trees: 30, MinLeaf: 3, Bootstrap: true}
)

// learner gives a day's use from the days before it.
type learner struct {
	level, sd float64
	model     learn.Model // nil for a meter whose use never changed
}

func fit(use []float64, forest bool) learner {
	l := learner{level: mean(use), sd: math.Sqrt(variance(use))}
	if l.sd < steadyM3 {
		return l
	}
	scaled := l.scale(use)
	y := scaled[lagDays:]
	x := mat.NewDense(len(y), lagDays, nil)
	for i := range y {
		x.SetRow(i, scaled[i:i+lagDays])
	}
	if forest {
		l.model = learn.FitForest(x, y, forestConfig)
	} else {
		l.model = learn.FitSVR(x, y, svrConfig)
	}
	return l
}

func (l learner) scale(use []float64) []float64 {
	scaled := make([]float64, len(use))
	for d, m3 := range use {
		scaled[d] = (m3 - l.level) / l.sd
	}
	return scaled
}

// forecast continues past by some days, feeding the model its own forecasts.
func (l learner) forecast(past []float64, days int) []float64 {
	m3 := slices.Repeat([]float64{l.level}, days)
	if l.model == nil {
		return m3
	}
	scaled := slices.Grow(l.scale(past[len(past)-lagDays:]), days)
	for d := range m3 {
		next := l.model.Predict(scaled[d:])
		scaled = append(scaled, next)
		m3[d] = max(l.level+l.sd*next, 0)
	}
	return m3
}

// heldOutVariances returns the variance of the forecast's error for each of the coming days.
//
// The paper asks for an unbiased variance for each horizon. A learner's
// residuals are not that: it has seen those days, and they lie one step ahead.
// So the recent days are forecast again by learners that have not seen them, and
// the squared errors are averaged for each horizon. The paper takes errors to
// have a mean of zero, so a forecast that runs low adds to its variance.
//
// Only days that were read count, and read is NaN on the others. A horizon with
// too few errors takes the variance of the one before it, and the first that of the use itself.
func heldOutVariances(use, read []float64, days int, forest bool) []float64 {
	var squares, counts [horizonDays]float64
	var l learner
	first := max(len(use)-heldOutDays, leastFitDays)
	for origin := first; origin < len(use); origin++ {
		if (origin-first)%refitDays == 0 {
			l = fit(use[:origin], forest)
		}
		for ahead, m3 := range l.forecast(use[:origin], min(days, horizonDays, len(use)-origin)) {
			if miss := read[origin+ahead] - m3; !math.IsNaN(miss) {
				squares[ahead] += miss * miss
				counts[ahead]++
			}
		}
	}
	variances, latest := make([]float64, days), variance(use)
	for ahead := range variances {
		if ahead < horizonDays && counts[ahead] >= leastErrors {
			latest = squares[ahead] / counts[ahead]
		}
		variances[ahead] = latest
	}
	return variances
}
