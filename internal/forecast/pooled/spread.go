package pooled

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// partPower is how an error shrinks when only a part of the unread days counts.
	partPower = 0.8
	// gapDoubt is the relative error of the use guessed for a gap between readings.
	gapDoubt = 0.3
)

// Draw is the gas through one of a site's meters from the start of one day to the start of another.
type Draw struct {
	*Path
	From, To int
	GrainM3  float64                    // the step of its indexes, if they are coarse
	UsedM3   func(from, to int) float64 // in the path's story
}

// Spread returns the error, in m3, that the draws on a site leave in its stock.
// The meters' own errors are independent; that of the factor is shared.
func (f *Forecast) Spread(draws []Draw) (spread stock.Spread) {
	var sharedM3, variance float64
	for i := range draws {
		d := &draws[i]
		if d.To <= d.From {
			continue
		}
		variance += d.readVariance()
		from, ahead := max(d.From, d.ReadTo), min(max(d.To-daily.Days, 0), len(d.UnreadM3)-1)
		if from >= d.To {
			continue
		}
		share := 1.0
		if partOnly := from > d.ReadTo || d.To < daily.Days; partOnly && d.UnreadM3[ahead] > 0 {
			share = math.Pow(min(max(d.UsedM3(from, d.To), 0)/d.UnreadM3[ahead], 1), partPower)
		}
		spread = spread.Plus(d.Spreads[ahead].Times(share))
		if d.UnreadM3[ahead] > 0 {
			sharedM3 += d.PerFactor * math.Sqrt(f.Doubt.Variance(min(from, daily.Days+ahead), min(d.To, daily.Days+ahead)))
		}
	}
	return spread.Plus(stock.Normal(math.Sqrt(sharedM3*sharedM3 + variance)))
}

// readVariance returns that of the days before the last reading: of the gaps, and of
// the spans that the draw cuts through.
func (d *Draw) readVariance() float64 {
	const uniformVariance = 1.0 / 12
	variance := 2 * uniformVariance * square(d.GrainM3) // an index is rounded at either end
	for _, s := range d.Long {
		if days := min(s.To, d.To) - max(s.From, d.From); days > 0 {
			inside := float64(days) / float64(s.Days())
			variance += 4 * inside * (1 - inside) * d.Unevenness * s.M3
		}
	}
	for _, gap := range d.Gaps {
		if from, to := max(gap.From, d.From), min(gap.To, d.To); from < to {
			variance += square(gapDoubt * d.UsedM3(from, to))
		}
	}
	return variance
}
