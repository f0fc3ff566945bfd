package pooled

import (
	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/season"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Spread is how far a stock lies from its forecast at each of stock.Scores.
type Spread = stock.Spread

// Forecast is the future of a panel's meters, in their order.
type Forecast struct {
	Paths []Path
	Doubt season.Doubt
}

// Path is one meter's future. It does not depend on any replacement.
type Path struct {
	M3 []float64 // expected on each day from the panel's end on
	// UnreadM3 is the use expected from the last reading to the start of each of
	// those days, and Spreads is the error that it leaves in a stock, in m3, if
	// the season factor turns out as forecast.
	UnreadM3 []float64
	Spreads  []Spread
	// PerFactor is the use that a unit of the factor adds.
	PerFactor float64
	// Unevenness is the variance of the first half of a span's gas, given the
	// whole, for each m3 of the whole.
	Unevenness float64
	Flag       Flag
}

// splitShare of a span's variance is left in its halves once the whole is
// known. It would be a quarter for pure noise, but a drift cancels.
const splitShare = 0.1

func newPath(t *tracker, errors *calibration, days int) Path {
	path := Path{M3: make([]float64, days), UnreadM3: make([]float64, days), Spreads: make([]Spread, days), PerFactor: t.perFactor()}
	p := t.project()
	for p.today < min(t.today+max(t.past.lastDays, 1), daily.Days+days) {
		p.step()
	}
	path.Unevenness = splitShare * square(p.sd()) / max(p.m3, p.sd())
	for p = t.project(); p.today < daily.Days; {
		p.step()
	}
	for d := range days {
		path.UnreadM3[d] = p.m3
		if p.today > p.from {
			path.Spreads[d] = errors.spread(&p)
		}
		path.M3[d] = p.step()
	}
	return path
}

// perFactor returns the slope of the meter's curve at today's factor.
func (t *tracker) perFactor() (m3 float64) {
	const step = 0.1
	factor := t.factor.Daily[daily.Days]
	bend := (shoulder(factor+step) - shoulder(factor)) / step
	for k, w := range t.weights() {
		mean := &t.filters[k].mean
		m3 += w * max(mean[follow]-mean[flat]+bend*mean[early], 0) * t.level
	}
	return m3
}

func square(x float64) float64 { return x * x }
