package season

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// A day's temperature strays from the normal by anomalySdC, and keeps
	// anomalyMemory of that the day after.
	anomalySdC    = 3.0
	anomalyMemory = 0.78
	// A weather forecast is taken to err by forecastSdC, plus forecastSdPerDayC
	// for each day that it looks ahead.
	forecastSdC       = 0.7
	forecastSdPerDayC = 0.2

	yearDays = 365.25
	// In the north the sun is highest on solsticeDay of the year, and the air
	// is warmest warmthLagDays later.
	solsticeDay   = 172
	warmthLagDays = 35
	// latitudeDays of observations weigh as much as the normal guessed from the latitude.
	latitudeDays = 10
)

// weather is the temperature of each day of the time line, known or not.
type weather struct {
	tempC []float64
	sdC   []float64 // 0 for an observation
	sun   []float64 // from -1 at midwinter to 1 at midsummer
}

// newWeather fills the days that have no row from the normal for the time of
// year, and from how far the last known day lay from it.
func newWeather(rows []retailer.Weather, latitude float64, first civil.Date, days int) weather {
	w := weather{make([]float64, days), make([]float64, days), make([]float64, days)}
	known := make([]*retailer.Weather, days)
	for i, row := range rows {
		if d := row.Date.Sub(first); d >= 0 && d < days {
			known[d] = &rows[i]
		}
	}
	normal := fitNormal(rows, latitude)
	anomaly, variance := 0.0, anomalySdC*anomalySdC
	for d, row := range known {
		date := first.Add(d)
		if row == nil {
			anomaly *= anomalyMemory
			variance += (anomalySdC*anomalySdC - variance) * (1 - anomalyMemory*anomalyMemory)
		} else {
			anomaly, variance = row.TempC-normal(date), errorVariance(row)
		}
		w.tempC[d], w.sdC[d], w.sun[d] = normal(date)+anomaly, math.Sqrt(variance), math.Cos(angle(date, latitude, 0))
	}
	return w
}

func errorVariance(row *retailer.Weather) float64 {
	if row.Issued.IsZero() {
		return 0
	}
	sd := min(forecastSdC+forecastSdPerDayC*float64(max(row.Date.Sub(row.Issued), 0)), anomalySdC)
	return sd * sd
}

// fitNormal fits a yearly wave to the temperatures. It starts from a rough
// rule for lowlands: cooler and with stronger seasons away from the equator.
func fitNormal(rows []retailer.Weather, latitude float64) func(civil.Date) float64 {
	wave := func(date civil.Date) terms {
		sin, cos := math.Sincos(angle(date, latitude, warmthLagDays))
		return terms{1, cos, sin}
	}
	degrees := math.Abs(latitude)
	fit := newRidge(terms{27 - degrees/3, min(degrees/4, 10), 0}, terms{latitudeDays / 10, latitudeDays, latitudeDays})
	for _, row := range rows {
		fit.add(wave(row.Date), row.TempC, 1)
	}
	coefficients, _ := fit.solve()
	return func(date civil.Date) float64 { return coefficients.dot(wave(date)) }
}

// angle is the part of the year gone since lagDays after midsummer, in radians.
func angle(date civil.Date, latitude, lagDays float64) float64 {
	radians := 2 * math.Pi * (float64(date.Time().YearDay()-solsticeDay) - lagDays) / yearDays
	if latitude < 0 {
		radians += math.Pi
	}
	return radians
}
