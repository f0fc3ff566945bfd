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

// fit learns from the legs that are known how to estimate the others. It returns nil if they are too few.
func fit(sites []geo.Site) *geo.Fit {
	seconds, timesFit := curve(sites, func(l geo.Leg) int32 { return l.Seconds })
	metres, distancesFit := curve(sites, func(l geo.Leg) int32 { return l.Metres })
	if !timesFit || !distancesFit {
		return nil
	}
	return &geo.Fit{Seconds: seconds, Metres: metres}
}

// curve fits cost = scale x km^power to the known legs, km being the great circle.
func curve(sites []geo.Site, cost func(geo.Leg) int32) (geo.Curve, bool) {
	var logKm, logCost []float64
	for _, from := range sites {
		for _, l := range from.Legs {
			if km, c := from.Position.Km(sites[l.To].Position), cost(l); km >= shortestFitKm && c > 0 && c < geo.Unreachable {
				logKm, logCost = append(logKm, math.Log(km)), append(logCost, math.Log(float64(c)))
			}
		}
	}
	if len(logKm) < fewestFitLegs {
		return geo.Curve{}, false
	}
	_, power := stat.LinearRegression(logKm, logCost, nil, false)
	if math.IsNaN(power) {
		power = highestPower
	}
	power = max(lowestPower, min(power, highestPower))
	return geo.Curve{Scale: math.Exp(stat.Mean(logCost, nil) - power*stat.Mean(logKm, nil)), Power: power}, true
}
