package generate

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// The climate is like that of the Kanto plain.
const (
	meanTempC    = 15.5
	seasonSwingC = 10.5
	coldestDay   = 25 // of the year

	weatherMemory  = 0.7 // share of a day's anomaly left on the next
	weatherNoiseC  = 1.5
	coldSpellShare = 0.03 // of winter days on which one starts

	forecastDays   = 10
	forecastNoiseC = 0.7 // added to the error with each day ahead
)

// temperatures returns the mean of each day from first to last.
func temperatures(rng *rand.Rand, first, last civil.Date) []float64 {
	tempC := make([]float64, last.Sub(first)+1)
	var anomalyC, spellC float64
	spellDays := 0
	for i := range tempC {
		winter := math.Cos(2 * math.Pi * float64(first.Add(i).Time().YearDay()-coldestDay) / 365.25)
		anomalyC = weatherMemory*anomalyC + weatherNoiseC*rng.NormFloat64()
		if spellDays--; spellDays <= 0 {
			spellC = 0
			if winter > 0 && chance(rng, coldSpellShare) {
				spellDays, spellC = 3+rng.IntN(5), between(rng, 3, 6)
			}
		}
		tempC[i] = meanTempC - seasonSwingC*winter + anomalyC - spellC
	}
	return tempC
}

// writeWeather records the observations, and a forecast issued on each day
// whose error grows with the days ahead.
func (w *world) writeWeather(weather *textTable) {
	rng := w.random(weatherStream, 1)
	degrees := func(c float64) string { return strconv.FormatFloat(c, 'f', 1, 64) }
	for day := w.From - longestCycleDays; day <= w.To; day++ {
		weather.add(day.String(), degrees(w.tempC[day-w.start]), "")
	}
	for issued := w.From; issued <= w.To; issued++ {
		errorC := 0.0
		for day := issued; day < issued+forecastDays; day++ {
			errorC += forecastNoiseC * rng.NormFloat64()
			weather.add(day.String(), degrees(w.tempC[day-w.start]+errorC), issued.String())
		}
	}
}
