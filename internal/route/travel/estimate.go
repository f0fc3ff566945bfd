package travel

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

const (
	// shortestFitKm leaves out legs so short that snapping decides their length.
	shortestFitKm = 0.05
	// fewestFitLegs is the least that a curve is fitted to.
	fewestFitLegs = 8
	// The exponent of the curve lies between these. Longer legs use faster and
	// straighter roads, so it is below 1 in practice.
	lowestPower, highestPower = 0.4, 1.0
)

// estimator guesses the leg between two of a table's places.
type estimator func(from, to int) (seconds, metres float64)

// fit returns an estimator learnt from the legs that are known, or straight if
// they are too few.
func (t *table) fit(straight geo.Straight) estimator {
	var seconds, metres func(from, to int, km float64) float64
	fitted := false
	return func(from, to int) (float64, float64) {
		if !fitted { // most matrices need no estimate
			seconds, metres, fitted = t.curve(t.known.Time), t.curve(t.known.Distance), true
		}
		if seconds == nil || metres == nil {
			return straight.Leg(t.points[from], t.points[to])
		}
		km := geo.Km(t.points[from], t.points[to])
		return seconds(from, to, km), metres(from, to, km)
	}
}

// curve fits cost = scale x km^power to the known legs, km being the great
// circle. The depot's legs then bound each estimate by the triangle
// inequality, which catches a customer beyond a river or up a valley.
func (t *table) curve(cost func(from, to int) int) func(from, to int, km float64) float64 {
	var logKm, logCost []float64
	for from, a := range t.points {
		for to, b := range t.points {
			if t.lacks(from, to) || t.cutOff(from) || t.cutOff(to) {
				continue
			}
			if km, c := geo.Km(a, b), cost(from, to); km >= shortestFitKm && c > 0 && c < geo.Unreachable {
				logKm, logCost = append(logKm, math.Log(km)), append(logCost, math.Log(float64(c)))
			}
		}
	}
	if len(logKm) < fewestFitLegs {
		return nil
	}
	_, power := stat.LinearRegression(logKm, logCost, nil, false)
	if math.IsNaN(power) {
		power = highestPower
	}
	power = max(lowestPower, min(power, highestPower))
	scale := math.Exp(stat.Mean(logCost, nil) - power*stat.Mean(logKm, nil))
	return func(from, to int, km float64) float64 {
		least := max(cost(0, to)-cost(0, from), cost(from, 0)-cost(to, 0))
		most := cost(from, 0) + cost(0, to)
		return max(float64(least), min(scale*math.Pow(km, power), float64(most)))
	}
}
