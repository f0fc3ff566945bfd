package paper

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/learn"
)

// Path is a meter's forecast from the panel's end on. The errors of its days
// are taken to be independent and normal.
type Path struct {
	M3       []float64
	Variance float64 // of one day
}

const (
	// lagDays of use are the features for the day after them.
	lagDays = 7
	// steadyM3 is the standard deviation below which there is nothing to learn.
	steadyM3 = 1e-6
)

// The learners see use in standard deviations from the meter's mean. The SVR
// has scikit-learn's default settings for such data.
var (
	svrConfig    = learn.SVRConfig{C: 1, Epsilon: 0.1, Gamma: 1.0 / lagDays, Tolerance: 1e-3}
	forestConfig = learn.ForestConfig{Trees: 30, MinLeaf: 3, Bootstrap: true}
)

// Predict forecasts days days for each meter, by the Rule and Neighbours that
// extrapolation gave it. Only the Max rule uses trend.
func Predict(ctx context.Context, p *daily.Panel, meters []Meter, days int, cfg Config, trend float64) ([]Path, error) {
	paths := make([]Path, len(meters))
	flat := func(rate, variance float64) Path { return Path{slices.Repeat([]float64{rate}, days), variance} }
	peerRate := p.PeerRate()
	err := daily.Each(ctx, len(meters), func(i int) {
		switch m := &p.Meters[i]; meters[i].Rule {
		case Learner:
			from := max(m.Spans[0].From, daily.Days-OwnDays)
			paths[i] = learnPath(fillGaps(m.Even(daily.Days))[from:], days, cfg.Forest)
		case TQ:
			paths[i] = flat(ThirdQuartile(m), variance(ownDays(m)))
		case Max:
			paths[i] = flat(MaxModel(m, trend), 0)
		case Peers:
			rate := peerRate * m.ShareKg
			paths[i] = flat(rate, rate*rate)
		case KNN:
			paths[i] = flat(0, 0)
		}
	})
	if err != nil {
		return nil, err
	}
	for i, m := range meters {
		for _, n := range m.Neighbours {
			paths[i].Variance += n.Weight * paths[n.Meter].Variance
			for d, m3 := range paths[n.Meter].M3 {
				paths[i].M3[d] += n.Weight * m3
			}
		}
	}
	return paths, nil
}

// learnPath fits each day to the days before it, then feeds the model its own forecasts.
func learnPath(use []float64, days int, forest bool) Path {
	level, sd := mean(use), math.Sqrt(variance(use))
	if sd < steadyM3 {
		return Path{M3: slices.Repeat([]float64{level}, days)}
	}
	scaled := make([]float64, len(use), len(use)+days)
	for d, m3 := range use {
		scaled[d] = (m3 - level) / sd
	}
	y := scaled[lagDays:]
	x := mat.NewDense(len(y), lagDays, nil)
	for i := range y {
		x.SetRow(i, scaled[i:i+lagDays])
	}
	var model learn.Model
	if forest {
		model = learn.FitForest(x, y, forestConfig)
	} else {
		model = learn.FitSVR(x, y, svrConfig)
	}
	residuals := make([]float64, len(y))
	for i := range y {
		residuals[i] = sd * (y[i] - model.Predict(x.RawRowView(i)))
	}
	path := Path{M3: make([]float64, days), Variance: variance(residuals)}
	for d := range path.M3 {
		next := model.Predict(scaled[len(scaled)-lagDays:])
		scaled = append(scaled, next)
		path.M3[d] = max(level+sd*next, 0)
	}
	return path
}
