package pooled

import (
	"context"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// trial is a forecast from a past day, with how it came out.
type trial struct {
	dense    bool // the meter was being read daily
	features features
	z        float64 // actual less expected use, in the filters' standard deviations
}

// features describe a projection to the model of its error.
type features [11]float64

func (p *projection) features(sd float64) features {
	const tiny = 0.05 // keeps the logarithms of idle meters finite
	days, factor := float64(p.today-p.from), p.factor.Over(p.from, p.today)
	usual := (p.past.m3 + tiny*p.level) / (p.past.factor + tiny) * factor
	season := math.Log(factor / days)
	var noise float64
	for k, w := range p.weight {
		noise += w * p.filters[k].noiseRatio()
	}
	return features{
		math.Log(days),
		math.Log(p.m3/usual + tiny), // a meter below its usual level may spring back
		math.Log(p.past.lastLevel*factor/usual + tiny),
		math.Log(p.m3/sd + tiny),
		math.Log(noise),
		season, season * math.Log(days), // a week in summer is steadier than the filters think
		p.past.lastZ, p.past.meanZ, p.past.squareZ, p.past.skewZ,
	}
}

// dense reports whether the meter is being read about every day.
func (t *tracker) dense() bool { return t.past.lastDays > 0 && t.past.lastDays <= denseDays }

const (
	// denseDays is the longest span of a meter that counts as read daily.
	denseDays = 3
	// trialMeters of each kind are backtested, at most.
	trialMeters = 400
	// denseOrigins is how many forecasts of daily-read meters are tried, about.
	denseOrigins = 5000
	// roundDays is the reading round where the retailer has none.
	roundDays = 30
)

// The days ahead at which a trial is scored.
var (
	denseHorizons  = []int{1, 2, 4, 7, 14, 28}
	sparseHorizons = []int{3, 8, 15, 24, 35, 56}
)

// backtest forecasts from past days with only the readings up to them. Smart
// meters are tried as they are, and again as if read only once a round, which
// shows the error at every age of a reading; other meters show it at their readings.
func (c *pool) backtest(ctx context.Context, p *daily.Panel) ([]trial, error) {
	var smart, other []*daily.Meter
	var rounds []int
	for i := range p.Meters {
		switch m := &p.Meters[i]; {
		case len(m.Spans) < 2:
		case m.ReadTo()-m.Spans[0].From <= denseDays*len(m.Spans):
			smart = append(smart, m)
		default:
			other, rounds = append(other, m), append(rounds, m.Spans[len(m.Spans)-1].Days())
		}
	}
	round := roundDays
	if slices.Sort(rounds); len(rounds) > 0 {
		round = max(rounds[len(rounds)/2], denseDays+1)
	}
	smart, other = daily.Thin(smart, trialMeters), daily.Thin(other, trialMeters)
	var days int
	for _, m := range smart {
		days += len(m.Spans)
	}
	meters := slices.Concat(smart, other)
	trials := make([][]trial, len(meters))
	err := daily.Each(ctx, len(meters), func(i int) {
		m := meters[i]
		if i >= len(smart) {
			trials[i] = c.try(m, m.Spans, 1, 0, []int{1})
			if len(smart) == 0 {
				undoHindsight(trials[i], len(m.Spans))
			}
			return
		}
		trials[i] = slices.Concat(
			c.try(m, m.Spans, days/denseOrigins+1, i, denseHorizons),
			c.try(m, coarsen(m.Spans, round, i), 1, 0, sparseHorizons))
	})
	return slices.Concat(trials...), err
}

// try reads spans in turn, and after every so many scores a forecast against
// the meter's own spans: at its first reading from each horizon on.
func (c *pool) try(m *daily.Meter, spans []daily.Span, every, phase int, horizons []int) []trial {
	var trials []trial
	t, later := c.start(m, spans), m.Spans
	for i, s := range spans {
		t.read(s, nil)
		for len(later) > 0 && later[0].From < s.To {
			later = later[1:]
		}
		if (i+phase)%every != 0 {
			continue
		}
		p, left, actual := t.project(), horizons, 0.0
		for _, next := range later {
			if len(left) == 0 || next.From != p.today {
				break
			}
			for p.today < next.To {
				p.step()
			}
			actual += next.M3
			if p.today-p.from >= left[0] {
				sd := p.sd()
				trials, left = append(trials, trial{t.dense(), p.features(sd), (actual - p.m3) / sd}), left[1:]
			}
		}
	}
	return trials
}

// undoHindsight widens the errors of a meter whose level was fitted to the very
// spans that its trials foresee. A mean of n values misses one of them with a
// variance of 1 - 1/n, and a new one with 1 + 1/n. It matters where there are
// few readings and no smart meter's trials to outweigh them.
func undoHindsight(trials []trial, spans int) {
	for i := range trials {
		trials[i].z *= math.Sqrt(float64(spans+1) / float64(spans-1))
	}
}

// coarsen joins adjoining spans into rounds, as a meter reader would see them.
func coarsen(spans []daily.Span, round, phase int) []daily.Span {
	var joined []daily.Span
	for _, s := range spans {
		last := len(joined) - 1
		if last >= 0 && joined[last].To == s.From && (joined[last].From+phase)/round == (s.From+phase)/round {
			joined[last].To, joined[last].M3 = s.To, joined[last].M3+s.M3
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}
