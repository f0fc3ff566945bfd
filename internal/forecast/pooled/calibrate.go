package pooled

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/learn"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// calibration turns the filters' standard deviation into quantiles, for meters
// that are read daily and for the others.
type calibration struct{ dense, sparse tails }

// tails are the two sides of the error, which differ: a home can use far more
// than expected, but no less than nothing.
type tails struct{ more, less tail }

// tail is one side: a model of its size, and the quantiles in units of that size.
type tail struct {
	size      *learn.Scale
	quantiles stock.Spread // set at the scores on its side
}

const (
	// The model of a tail's size is shrunk by these shares of its trials, and by
	// minRidge more. A dozen readings a year say little about a meter's errors.
	denseRidge  = 0.05
	sparseRidge = 1.0
	minRidge    = 100
	// minTrials on a side are needed to model its size.
	minTrials = 50
	// A quantile is half trusted once trustedTrials should have fallen beyond it.
	trustedTrials = 10
)

// priorSpread stands in for missing trials, in the filters' standard deviations.
var priorSpread = stock.Spread{-5.5, -3.2, -1.8, -0.8, 0, 0.8, 1.7, 2.8}

func (c *pool) calibrate(ctx context.Context, p *daily.Panel) (*calibration, error) {
	trials, err := c.backtest(ctx, p)
	if err != nil {
		return nil, err
	}
	fit := func(dense bool, ridge float64) tails {
		kept := slices.DeleteFunc(slices.Clone(trials), func(t trial) bool { return t.dense != dense })
		return tails{more: fitTail(kept, 1, ridge), less: fitTail(kept, -1, ridge)}
	}
	return &calibration{fit(true, denseRidge), fit(false, sparseRidge)}, nil
}

// fitTail fits the side on which z has the given sign.
func fitTail(trials []trial, sign, ridge float64) tail {
	var x, y []float64
	for _, t := range trials {
		if sign*t.z > 0 {
			x, y = append(x, t.features[:]...), append(y, sign*t.z)
		}
	}
	side, meanSize := tail{size: &learn.Scale{}}, 1.0
	if len(y) >= minTrials {
		side.size = learn.FitScale(mat.NewDense(len(y), len(features{}), x), y, ridge*float64(len(y))+minRidge)
		meanSize = meanNormalSize
	}
	sized := make([]float64, len(trials))
	for i := range trials {
		sized[i] = sign * trials[i].z / side.size.Predict(trials[i].features[:])
	}
	slices.Sort(sized)
	for k, score := range stock.Scores {
		if sign*score >= 0 { // more use is less stock
			continue
		}
		q, beyond := math.Abs(priorSpread[k])/meanSize, distuv.UnitNormal.CDF(-math.Abs(score))
		if seen := beyond * float64(len(trials)); seen > 0 {
			q += seen / (seen + trustedTrials) * (max(daily.Quantile(sized, 1-beyond), 0) - q)
		}
		side.quantiles[k] = math.Copysign(q, score)
	}
	return side
}

// meanNormalSize is the mean absolute value of a standard normal variable.
const meanNormalSize = 0.8

// spread returns the error that a projection leaves in a stock.
func (c *calibration) spread(p *projection) (spread stock.Spread) {
	t := &c.sparse
	if p.dense() {
		t = &c.dense
	}
	sd := p.sd()
	if p.past.lastDays == 0 { // no trial was of a meter that had never been read
		for k := range spread {
			spread[k] = min(sd*priorSpread[k], p.m3)
		}
		return spread
	}
	x := p.features(sd)
	more, less := sd*t.more.size.Predict(x[:]), sd*t.less.size.Predict(x[:])
	for k := range spread {
		spread[k] = min(more*t.more.quantiles[k]+less*t.less.quantiles[k], p.m3)
	}
	return spread
}
