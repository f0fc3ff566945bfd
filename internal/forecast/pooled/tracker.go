package pooled

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// tracker follows one meter with a filter for each profile, and weighs them by
// how well each has foreseen the readings.
type tracker struct {
	*pool
	level   float64 // m3 a day at a factor of 1
	week    *week
	idle    []bool // by day: no gas is drawn; nil if there is no such day
	filters [kinds]filter
	today   int // the filters stand at the start of this day
	past    past
}

// past sums up the spans seen so far.
type past struct {
	m3, factor     float64 // totals
	lastDays       int
	lastLevel      float64 // of the last span, for each unit of the factor
	lastZ          float64 // standardised error of the last span
	meanZ, squareZ float64 // of the last few; the square less 1
	skewZ          float64 // of many
}

func (c *pool) newTracker(level float64, w *week, from int) tracker {
	t := tracker{pool: c, level: level, week: w, today: from}
	for k := range t.filters {
		t.filters[k] = newFilter(&profiles[k])
	}
	return t
}

func (t *tracker) weights() (weights [kinds]float64) {
	best, total := math.Inf(-1), 0.0
	for k := range t.filters {
		best = max(best, t.filters[k].evidence)
	}
	for k := range weights {
		weights[k] = t.shares[k]
		if t.filters[k].evidence != best {
			weights[k] *= math.Exp(t.filters[k].evidence - best)
		}
		total += weights[k]
	}
	for k := range weights {
		weights[k] /= total
	}
	return weights
}

func (t *tracker) day(d int) day {
	if t.isIdle(d) {
		return day{t.factor.Daily[d], t.early[d], 0}
	}
	return day{t.factor.Daily[d], t.early[d], t.week[t.weekday[d]]}
}

func (t *tracker) isIdle(d int) bool { return t.idle != nil && t.idle[d] }

// minWeight is the weight below which a filter is not worth running ahead.
const minWeight = 0.01

// projection is a tracker run ahead without readings.
type projection struct {
	tracker
	weight [kinds]float64
	from   int
	m3     float64 // expected since from
}

func (t *tracker) project() projection {
	return projection{tracker: *t, weight: t.weights(), from: t.today}
}

// step returns the use expected on the next day.
func (p *projection) step() float64 {
	d := p.day(p.today)
	var use, total float64
	for k, w := range p.weight {
		if w >= minWeight {
			use += w * p.filters[k].step(d)
			total += w
		}
	}
	p.today++
	m3 := max(use/total, 0) * p.level
	p.m3 += m3
	return m3
}

// sd returns the filters' own idea of the error of p.m3.
func (p *projection) sd() float64 {
	var variance float64
	for k, w := range p.weight {
		if f := &p.filters[k]; w >= minWeight {
			off := max(f.sum, 0) - p.m3/p.level
			variance += w * (f.sumVariance*f.noiseRatio() + off*off)
		}
	}
	return math.Sqrt(variance+minVariance) * p.level
}

// read moves on to the end of a span. It writes to use, unless that is nil, how
// the span's gas was likely spread over its days, and its guess for any gap before it.
// It returns the span's gas with what had been expected of it.
func (t *tracker) read(s daily.Span, use []float64) outcome {
	weights := t.weights()
	for t.today < s.From {
		t.advance(weights, use)
	}
	for k := range t.filters {
		t.filters[k].restart()
	}
	var shape float64
	for t.today < s.To {
		shape += t.advance(weights, use)
	}
	for d := s.From; d < min(s.To, len(use)); d++ {
		use[d] *= s.M3 / shape
	}
	var expected, variance float64
	read, forget := s.M3/t.level, forgettingOver(s.Days())
	for k, w := range weights {
		f := &t.filters[k]
		expected += w * f.sum
		variance += w * f.sumVariance * f.noiseRatio()
		f.observe(read, forget)
	}
	sd := math.Sqrt(variance + minVariance)
	t.past.add(s, t.factor.Over(s.From, s.To), (read-expected)/sd)
	return outcome{s.M3, max(expected, 0) * t.level, sd * t.level}
}

// minShape of the factor is expected on any day, so that read gas has days to go to.
// An idle day gets idleShare of that.
const (
	minShape  = 0.02
	idleShare = 1e-9
)

func (t *tracker) advance(weights [kinds]float64, use []float64) float64 {
	d := t.day(t.today)
	var expected float64
	for k, w := range weights {
		expected += w * t.filters[k].step(d)
	}
	m3 := max(expected, minShape*d.factor) * t.level
	if t.isIdle(t.today) {
		m3 *= idleShare
	}
	if use != nil {
		use[t.today] = m3
	}
	t.today++
	return m3
}

func (p *past) add(s daily.Span, factor, z float64) {
	const few, many = 0.25, 0.03 // the weight of the newest span
	z = min(max(z, -wildZ), wildZ)
	p.m3 += s.M3
	p.factor += factor
	p.lastDays, p.lastLevel, p.lastZ = s.Days(), s.M3/factor, z
	p.meanZ += few * (z - p.meanZ)
	p.squareZ += few / 2 * (z*z - 1 - p.squareZ)
	p.skewZ += many * (z*math.Abs(z) - p.skewZ)
}
