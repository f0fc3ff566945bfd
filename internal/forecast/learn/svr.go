// Package learn has the regression models that the forecasts are built on.
// Every model takes one sample a row, and the same input gives the same model.
package learn

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Model predicts a target from one sample's features.
type Model interface {
	Predict(features []float64) float64
}

// SVRConfig sets up an epsilon support vector regression with an RBF kernel.
type SVRConfig struct {
	C         float64 // price of an error beyond Epsilon
	Epsilon   float64 // errors up to this size are free
	Gamma     float64 // the kernel is exp(-Gamma |a-b|^2)
	Tolerance float64 // largest violation of optimality that is left
}

// SVR is a fitted support vector regression.
type SVR struct {
	support [][]float64
	weights []float64
	bias    float64
	gamma   float64
}

const (
	// minCurvature keeps a step finite between two equal samples.
	minCurvature = 1e-12
	// stepsPerSample bounds the solver, which needs about three.
	stepsPerSample = 200
)

// FitSVR solves the dual problem
//
//	minimise   w'Kw/2 - y'w + Epsilon sum|w_i|
//	subject to sum w_i = 0,  -C <= w_i <= C
//
// where K is the kernel matrix of the rows of x. Each step moves weight between
// the pair of samples that promises the most to second order. The model keeps
// references to rows of x.
func FitSVR(x *mat.Dense, y []float64, cfg SVRConfig) *SVR {
	d := dual{SVRConfig: cfg, kernel: kernelMatrix(x, cfg.Gamma), w: make([]float64, len(y)), residual: append([]float64(nil), y...)}
	for range stepsPerSample * len(y) {
		if !d.step() {
			break
		}
	}
	model := &SVR{gamma: cfg.Gamma, bias: d.bias}
	for i, w := range d.w {
		if w != 0 {
			model.support = append(model.support, x.RawRowView(i))
			model.weights = append(model.weights, w)
		}
	}
	return model
}

// Predict implements Model.
func (s *SVR) Predict(features []float64) float64 {
	sum := s.bias
	for i, row := range s.support {
		sum += s.weights[i] * rbf(row, features, s.gamma)
	}
	return sum
}

// dual is the state of the solver.
type dual struct {
	SVRConfig
	kernel   *mat.Dense
	w        []float64
	residual []float64 // y - Kw
	bias     float64
}

// gainUp is the fall of the objective for each unit added to w[i].
func (d *dual) gainUp(i int) float64 {
	if d.w[i] < 0 {
		return d.residual[i] + d.Epsilon
	}
	return d.residual[i] - d.Epsilon
}

// lossDown is the rise of the objective for each unit taken from w[i].
func (d *dual) lossDown(i int) float64 {
	if d.w[i] > 0 {
		return d.residual[i] - d.Epsilon
	}
	return d.residual[i] + d.Epsilon
}

// step improves one pair of weights, and reports false at the optimum.
func (d *dual) step() bool {
	up, gain := 0, math.Inf(-1)
	for i, w := range d.w {
		if g := d.gainUp(i); w < d.C && g > gain {
			up, gain = i, g
		}
	}
	row := d.kernel.RawRowView(up)
	down, promise, leastLoss := -1, 0.0, math.Inf(1)
	for i, w := range d.w {
		if w <= -d.C {
			continue
		}
		loss := d.lossDown(i)
		if loss < leastLoss {
			leastLoss = loss
		}
		if net := gain - loss; net > 0 {
			if p := net * net / (2 - 2*row[i] + minCurvature); p > promise {
				down, promise = i, p
			}
		}
	}
	d.bias = (gain + leastLoss) / 2
	if down < 0 || gain-leastLoss < d.Tolerance {
		return false
	}
	move := min((gain-d.lossDown(down))/(2-2*row[down]+minCurvature), d.room(d.w[up]), d.room(-d.w[down]))
	d.w[up] += move
	d.w[down] -= move
	floats.AddScaled(d.residual, -move, row)
	floats.AddScaled(d.residual, move, d.kernel.RawRowView(down))
	return true
}

// room is how far w can rise before it meets the kink at zero or the bound.
func (d *dual) room(w float64) float64 {
	if w < 0 {
		return -w
	}
	return d.C - w
}

func kernelMatrix(x *mat.Dense, gamma float64) *mat.Dense {
	n, _ := x.Dims()
	cells := make([]float64, n*n)
	for i := range n {
		row := x.RawRowView(i)
		cells[i*n+i] = 1
		for j := range i {
			k := rbf(row, x.RawRowView(j), gamma)
			cells[i*n+j], cells[j*n+i] = k, k
		}
	}
	return mat.NewDense(n, n, cells)
}

func rbf(a, b []float64, gamma float64) float64 {
	var squared float64
	for i, v := range a {
		squared += (v - b[i]) * (v - b[i])
	}
	return math.Exp(-gamma * squared)
}
