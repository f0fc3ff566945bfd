package pooled

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// outcome is the gas that was read over some days, and the forecast of it.
type outcome struct{ m3, expectedM3, sdM3 float64 }

// nothingShare of the expected use is as good as none.
const nothingShare = 0.05

// ratio returns the gas read over that expected. Both are padded, so that next to
// nothing is not a great many times less, nor a little a great many times more.
func (o outcome) ratio() float64 {
	padM3 := o.sdM3
	if o.m3 < o.expectedM3 {
		padM3 = nothingShare * o.expectedM3
	}
	return (o.m3 + padM3) / (o.expectedM3 + padM3)
}

// score returns by how many standard deviations the gas read is above that
// expected. It takes logarithms, as use strays by factors and not by amounts.
func (o outcome) score() float64 {
	if o.m3 < o.expectedM3 {
		return math.Log(o.ratio()) / math.Log1p(o.sdM3/o.expectedM3)
	}
	return math.Log(o.ratio()) / math.Log1p(o.sdM3/(o.expectedM3+o.sdM3))
}

// plain reports, without logarithms, that the outcome is too near the forecast to be worth a second look.
func (o outcome) plain() bool {
	const below, above = 1.5, 2.5 // standard deviations
	return o.m3 > 0 && o.m3 > o.expectedM3-below*o.sdM3 && o.m3 > o.expectedM3/4 && o.m3 < o.expectedM3+above*o.sdM3
}

// judge reads a meter's spans in turn, and returns the runs among them that are
// far from what those before had led it to expect. It learns nothing from a run
// that is likely wrong.
func (c *pool) judge(m *daily.Meter) (doubts []Doubt) {
	t := c.start(m, m.Spans)
	t.level *= 1 - c.wildShare(m.Spans)
	var judgedTo [High + 1]int // by kind: the spans that already lie in such a run
	for i := 0; i < len(m.Spans); i++ {
		before := t
		first := t.read(m.Spans[i], nil)
		kind := kindOf(first)
		lowFromTheStart := kind != High && before.past.m3 == 0 // it has shown no use to fall from
		if first.plain() || i < judgedTo[kind] || lowFromTheStart {
			continue
		}
		r := before.follows(m, i, kind)
		judgedTo[kind] = r.end
		doubt, end := c.weigh(m, &r)
		if lasting := r.lasting(doubt); lasting.Wrong >= leastOdds {
			doubts = append(doubts, lasting)
		}
		if doubt.Wrong < leastOdds && (doubt.Odd < 0.5 || !doubt.Latest) {
			continue
		}
		doubts = append(doubts, doubt)
		if doubt.LikelyWrong() {
			t, i = before, end-1
			if doubt.Kind == Shifted {
				t.read(daily.Span{From: doubt.From, To: doubt.To, M3: doubt.M3}, nil)
			}
		}
	}
	if short, found := c.short(m); found {
		doubts = append(doubts, short)
	}
	if !m.PerhapsUntil.IsZero() {
		since := m.PerhapsUntil.Sub(c.first)
		doubts = append(doubts, Doubt{Kind: Replaced, From: since, To: daily.Days, Latest: true, Odd: 1, Wrong: replacedChance})
	}
	return doubts
}

func kindOf(o outcome) DoubtKind {
	switch {
	case o.m3 == 0:
		return Still
	case o.m3 < o.expectedM3:
		return Low
	}
	return High
}

// run is successive spans, Spans[start:end] of a meter, that depart from the forecast alike.
type run struct {
	kind       DoubtKind
	start, end int
	level      float64 // of the meter
	outcome
	// next is the span that adjoins it, if there is one, and both is the run with that span.
	next, both outcome
	adjoined   bool
}

const (
	// A run goes on past at most misfitDays that are not like it.
	misfitDays = 2
	// A span that is furtherRatio times further out than a run starts one of its own.
	furtherRatio = 4
	// However steady a customer has been, its use may stray by leastError, and a reading by eye by byEyeM3.
	leastError = 0.1
	byEyeM3    = 0.5
)

// follows returns the run that begins with a meter's span at start, before which
// the tracker stands. All of it is compared with the forecast from there.
func (t *tracker) follows(m *daily.Meter, start int, kind DoubtKind) run {
	r := run{kind: kind, start: start, level: t.level}
	ahead := t.project()
	roundingM3 := m.GrainM3
	if !m.Smart {
		roundingM3 = max(roundingM3, byEyeM3)
	}
	var sum outcome
	for i, misfit := start, 0; i < len(m.Spans) && misfit <= misfitDays; i++ {
		s := m.Spans[i]
		one := ahead.over(s)
		sum = outcome{sum.m3 + one.m3, sum.expectedM3 + one.expectedM3, ahead.sd()}
		sum.sdM3 = math.Sqrt(square(sum.sdM3) + square(leastError*sum.expectedM3) + square(roundingM3))
		if i == start || r.takes(one) {
			r.end, r.outcome, r.adjoined, misfit = i+1, sum, false, 0
			continue
		}
		if i == r.end && s.From == m.Spans[i-1].To {
			// The error of one span is taken as its share of the sum's, were they independent.
			one.sdM3 = sum.sdM3 * math.Sqrt(float64(s.Days())/float64(s.To-m.Spans[start].From))
			r.next, r.both, r.adjoined = one, sum, true
		}
		misfit += s.Days()
		if kind == Still || r.overtakenBy(one) {
			break
		}
	}
	return r
}

// over runs on to the end of a span, and returns its gas with that expected.
func (p *projection) over(s daily.Span) outcome {
	for p.today < s.From {
		p.step()
	}
	o := outcome{m3: s.M3}
	for p.today < s.To {
		least := minShape * p.level * p.factor.Daily[p.today]
		o.expectedM3 += max(p.step(), least)
	}
	return o
}

// takes reports whether one more span is nearer to the run than to the forecast, on a scale of logarithms.
func (r *run) takes(one outcome) bool {
	halfway := math.Sqrt(r.m3 / r.expectedM3)
	switch {
	case r.kind == Still:
		return one.m3 == 0
	case r.overtakenBy(one):
		return false
	case r.kind == Low:
		return one.m3 < max(halfway, nothingShare)*one.expectedM3
	}
	return one.m3 > min(halfway, furtherRatio)*one.expectedM3
}

// overtakenBy reports whether one more span is so much further out than the run that it has another cause.
func (r *run) overtakenBy(one outcome) bool {
	ratio, runRatio := one.m3/one.expectedM3, r.m3/r.expectedM3
	if r.kind == High {
		return ratio > furtherRatio*runRatio
	}
	return runRatio > 1.0/furtherRatio && ratio < runRatio/square(furtherRatio)
}
