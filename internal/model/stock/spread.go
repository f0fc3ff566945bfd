package stock

import "math"

// Scores are the standard normal scores at which a distribution's quantiles are held.
var Scores = [...]float64{-3, -2.326348, -1.644854, -0.841621, 0, 0.841621, 1.644854, 2.326348}

// The places in Scores of the 5% quantile, the median and the 95% quantile.
const (
	lowScore    = 2
	medianScore = 4
	highScore   = 6
)

// Spread is the error of a point forecast: how far the truth lies from it at
// each of Scores. Its median is 0, and its two sides may differ.
type Spread [len(Scores)]float64

// Normal returns a normally distributed error.
func Normal(sd float64) (s Spread) {
	for k, z := range Scores {
		s[k] = z * sd
	}
	return s
}

// Plus returns the sum of two independent errors. It is exact for normal ones.
func (s Spread) Plus(other Spread) Spread {
	for k, z := range Scores {
		s[k] = math.Copysign(math.Sqrt(s[k]*s[k]+other[k]*other[k]), z)
	}
	return s
}

// Times returns the error multiplied by a factor that is not negative.
func (s Spread) Times(factor float64) Spread {
	for k := range s {
		s[k] *= factor
	}
	return s
}

// Below returns the probability that the error is at most x.
func (s Spread) Below(x float64) float64 { return below(s[:], x) }

// Sd returns the standard deviation of a normal error whose 5% and 95% quantiles lie as far apart.
func (s Spread) Sd() float64 {
	return (s[highScore] - s[lowScore]) / (Scores[highScore] - Scores[lowScore])
}

// quantileAt returns the value at the normal score z, on the straight lines through quantiles at Scores.
func quantileAt(quantiles []float64, z float64) float64 {
	k := segment(Scores[:], z)
	return quantiles[k] + (quantiles[k+1]-quantiles[k])*(z-Scores[k])/(Scores[k+1]-Scores[k])
}

// below is the inverse of quantileAt, as a probability.
func below(quantiles []float64, x float64) float64 {
	k := segment(quantiles, x)
	if quantiles[k+1] <= quantiles[k] { // no spread here: the answer is certain
		if x >= quantiles[k] {
			return 1
		}
		return 0
	}
	z := Scores[k] + (Scores[k+1]-Scores[k])*(x-quantiles[k])/(quantiles[k+1]-quantiles[k])
	return 0.5 * math.Erfc(-z/math.Sqrt2)
}

// segment returns k such that knots[k] and knots[k+1] bracket x, or the end segment nearest to it.
func segment(knots []float64, x float64) int {
	k := 0
	for k < len(knots)-2 && x >= knots[k+1] {
		k++
	}
	return k
}
