package pooled

import (
	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/season"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Forecast is the future of a panel's meters, in their order.
type Forecast struct {
	Meters  []Meter
	Doubt   season.Doubt
	M3PerKg float64
}

// Meter is what is doubted in one meter's readings, and the stories that fit them.
type Meter struct {
	Doubts []Doubt
	// Paths has the likeliest story first. Each of the others decides one doubt the other way.
	Paths []Path
}

// Path is one meter's use in one story. It does not depend on any coming replacement.
type Path struct {
	Reverses int     // the doubt that it decides the less likely way; -1 in the likeliest story
	Odds     float64 // its chance over that of the likeliest story
	// ExtraM3 is its use beyond the likeliest story's on each day of the panel. It is empty in that story.
	ExtraM3 []float64

	M3 []float64 // expected on each day from the panel's end on
	// UnreadM3 is the use expected from the last reading, on the day ReadTo, to the start of
	// each of those days, and Spreads is the error that it leaves in a stock, in m3, if
	// the season factor turns out as forecast.
	ReadTo   int
	UnreadM3 []float64
	Spreads  []stock.Spread
	// PerFactor is the use that a unit of the factor adds.
	PerFactor float64

	// Long are the spans of more than a day, and Gaps the days before ReadTo that lie in no span.
	Long, Gaps []daily.Span
	// Unevenness is the variance of the first half of a span's gas, given the
	// whole, for each m3 of the whole.
	Unevenness float64
}

// foresee forecasts a meter in each of its stories.
func (c *pool) foresee(own *daily.Meter, r *record, errors *calibration, days int) Meter {
	m := Meter{Doubts: r.doubts}
	var likeliestM3 []float64
	for _, reversed := range r.open(c.first) {
		told := r.story(reversed)
		useM3, t := c.expect(own, told, daily.Days)
		path := newPath(&t, errors, days)
		path.Reverses, path.Odds = reversed, 1
		path.noteSpans(told.Spans)
		clear(path.M3[:min(max(own.From.Sub(c.first)-daily.Days, 0), days)])
		if reversed == noDoubt {
			likeliestM3 = useM3
		} else {
			floats.Sub(useM3, likeliestM3)
			path.Odds, path.ExtraM3 = r.doubts[reversed].lesserOdds(), useM3
		}
		m.Paths = append(m.Paths, path)
	}
	return m
}

// beforeRecords is a day before any that is asked about.
const beforeRecords = -1 << 20

// noteSpans keeps what the path's error needs of the spans that it rests on.
func (p *Path) noteSpans(spans []daily.Span) {
	readTo := beforeRecords
	for _, s := range spans {
		if s.From > readTo {
			p.Gaps = append(p.Gaps, daily.Span{From: readTo, To: s.From})
		}
		if s.Days() > 1 {
			p.Long = append(p.Long, s)
		}
		readTo, p.ReadTo = s.To, s.To
	}
}

// splitShare of a span's variance is left in its halves once the whole is
// known. It would be a quarter for pure noise, but a drift cancels.
const splitShare = 0.1

func newPath(t *tracker, errors *calibration, days int) Path {
	path := Path{M3: make([]float64, days), UnreadM3: make([]float64, days), Spreads: make([]stock.Spread, days), PerFactor: t.perFactor()}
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
