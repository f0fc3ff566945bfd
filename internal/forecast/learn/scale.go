package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Scale is a fitted model of the size of a positive quantity: the exponential
// of a linear function of the features. The zero Scale predicts 1.
type Scale struct {
	centre, perUnit []float64 // standardise the features
	slopes          []float64
	intercept       float64
}

const (
	// maxScore caps a standardised feature, so that an odd sample is not extrapolated to.
	maxScore = 2.5
	// maxRatio caps a target over its prediction, so that one outlier cannot steer the fit.
	maxRatio     = 6
	scoringSteps = 8
)

// FitScale fits a gamma regression with a log link by Fisher scoring. The slopes
// of the standardised features are drawn toward zero as if by ridge samples that
// showed no effect. Some target must be above zero, and ridge too.
func FitScale(x *mat.Dense, y []float64, ridge float64) *Scale {
	rows, features := x.Dims()
	s := &Scale{slopes: make([]float64, features), intercept: math.Log(stat.Mean(y, nil))}
	column := make([]float64, rows)
	for f := range features {
		mean, sd := stat.PopMeanStdDev(mat.Col(column, f, x), nil)
		const constant = 1e-6 // a feature that varies less than this says nothing
		perUnit := 0.0
		if sd > constant {
			perUnit = 1 / sd
		}
		s.centre, s.perUnit = append(s.centre, mean), append(s.perUnit, perUnit)
	}
	var scores mat.Dense
	scores.Apply(func(_, f int, v float64) float64 { return s.score(f, v) }, x)
	var information mat.SymDense
	information.SymOuterK(1, scores.T())
	for f := range features {
		information.SetSym(f, f, information.At(f, f)+ridge)
	}
	var factors mat.Cholesky
	if !factors.Factorize(&information) {
		return s
	}
	for range scoringSteps {
		gradient := mat.NewVecDense(features, floats.ScaleTo(make([]float64, features), -ridge, s.slopes))
		var excess float64
		for i, target := range y {
			row := scores.RawRowView(i)
			miss := min(target*math.Exp(-s.intercept-floats.Dot(row, s.slopes)), maxRatio) - 1
			floats.AddScaled(gradient.RawVector().Data, miss, row)
			excess += miss
		}
		if factors.SolveVecTo(gradient, gradient) != nil {
			break
		}
		floats.Add(s.slopes, gradient.RawVector().Data)
		s.intercept += excess / float64(rows)
	}
	return s
}

// Predict implements Model.
func (s *Scale) Predict(features []float64) float64 {
	sum := s.intercept
	for f, slope := range s.slopes {
		sum += slope * s.score(f, features[f])
	}
	return math.Exp(sum)
}

func (s *Scale) score(feature int, value float64) float64 {
	return min(max((value-s.centre[feature])*s.perUnit[feature], -maxScore), maxScore)
}
