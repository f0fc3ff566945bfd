package pooled

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// DoubtKind is what a run of readings looks like.
type DoubtKind uint8

// The kinds of doubt, each with its two stories: the readings are right, or they are wrong.
const (
	Still    DoubtKind = iota // no use: an empty house, or a stuck meter
	Low                       // little use: new habits, or a meter that misses gas, another unit, a wrong digit
	High                      // much use: a leak or new habits, or a step in the index, another unit, a wrong digit
	Short                     // next to no use ever, despite deliveries: cylinders changed by the calendar, or a meter that was always wrong
	Shifted                   // the next reading makes up for it: chance, or an index that was late or mistyped
	Lasting                   // much use, and true: a spell that will pass, or the level from now on
	Replaced                  // the readings end where another meter's begin: two meters, or a removal not on record
)

// Doubt is a run of readings, from the start of one day to the start of another, far from what was expected.
type Doubt struct {
	Kind     DoubtKind
	From, To int
	Readings int
	Latest   bool    // it runs up to the meter's last reading
	M3       float64 // as read
	UsualM3  float64 // as expected before it began
	// Odd is the chance that it is more than the usual scatter, and Wrong the
	// chance of its kind's second story: mostly, that the readings do not show the gas used.
	Odd, Wrong float64
	// Cycles are the use that the deliveries suggest, in place of the readings of a short meter.
	Cycles []daily.Span
}

// Days returns the length of the run.
func (d *Doubt) Days() int { return d.To - d.From }

// LikelyWrong reports whether the likeliest story takes the readings for wrong.
func (d *Doubt) LikelyWrong() bool { return d.Wrong > 0.5 }

// lesserOdds returns the chance of the less likely story over that of the other.
func (d *Doubt) lesserOdds() float64 { return min(d.Wrong, 1-d.Wrong) / max(d.Wrong, 1-d.Wrong) }

// mend makes a meter what it would be if the doubted readings were wrong. Their use
// becomes a gap, to be estimated, unless the next reading has made up for it.
func (d *Doubt) mend(m *daily.Meter) {
	mended := make([]daily.Span, 0, len(m.Spans))
	for _, s := range m.Spans {
		switch {
		case s.To <= d.From || s.From >= d.To:
			mended = append(mended, s)
		case d.Kind == Shifted && s.To == d.To:
			mended = append(mended, daily.Span{From: d.From, To: d.To, M3: d.M3})
		}
	}
	m.Spans = mended
}

// record is a meter with all the spans that its filters may learn from, and the doubts about them.
type record struct {
	meter  daily.Meter
	doubts []Doubt
}

const (
	// noDoubt stands for the likeliest story, which reverses none.
	noDoubt = -1
	// A story is told if it has leastOdds, and differs within the customer's last
	// storyCycles. Only the latest mostStories are.
	leastOdds   = 0.02
	storyCycles = 2
	mostStories = 3
	// Other meters learn nothing from readings whose second story has a chance of distrust.
	distrust = 0.2
)

// open returns the stories worth telling, as the doubt that each reverses, with the likeliest first.
// The time line starts on first.
func (r *record) open(first civil.Date) []int {
	since := first + daily.Days + 1
	for range storyCycles {
		since = r.meter.Customer.LastReplaced(since - 1)
	}
	stories := []int{noDoubt}
	for i, d := range slices.Backward(r.doubts) {
		recent := d.Latest || first.Add(d.To) > since
		if recent && d.lesserOdds() >= leastOdds && len(stories) <= mostStories {
			stories = append(stories, i)
		}
	}
	return stories
}

// story is a meter with each doubt about it decided.
type story struct {
	daily.Meter
	// Its level is multiplied by stepTimes on the day stepOn, unless that is 0.
	stepOn    int
	stepTimes float64
}

// story decides every doubt but one the likelier way.
func (r *record) story(reversed int) *story {
	s := story{Meter: r.meter}
	for i := range r.doubts {
		switch d := &r.doubts[i]; {
		case d.LikelyWrong() == (i == reversed):
		case d.Kind == Replaced:
			s.Until = s.PerhapsUntil
		case d.Kind == Short:
			s.Spans = d.Cycles
		case d.Kind == Lasting:
			s.stepOn, s.stepTimes = d.From, d.M3/d.UsualM3
		default:
			d.mend(&s.Meter)
		}
	}
	return &s
}

// trusted returns the panel with only those of each meter's own spans that the
// others may learn from: none that is much in doubt, and none with idle days.
func trusted(p *daily.Panel, records []record) *daily.Panel {
	kept := &daily.Panel{First: p.First, Sites: p.Sites, Meters: slices.Clone(p.Meters)}
	for i := range kept.Meters {
		m := &kept.Meters[i]
		if idle := func(s daily.Span) bool { return m.IdleDays(p.First, s) > 0 }; slices.ContainsFunc(m.Spans, idle) {
			m.Spans = slices.DeleteFunc(slices.Clone(m.Spans), idle)
		}
		for _, d := range records[i].doubts {
			if d.Kind != Replaced && d.Wrong >= distrust {
				d.mend(m)
			}
		}
	}
	return kept
}

// newRecords returns the panel's meters with no doubts yet. Each has its predecessors'
// spans before its own, and none that lies wholly on idle days.
func newRecords(p *daily.Panel) []record {
	records := make([]record, len(p.Meters))
	for i, m := range p.Meters {
		idle := func(s daily.Span) bool { return m.IdleOver(p.First, s) }
		if len(m.Inherited) > 0 || slices.ContainsFunc(m.Spans, idle) {
			m.Spans = slices.DeleteFunc(slices.Concat(m.Inherited, m.Spans), idle)
		}
		records[i].meter = m
	}
	return records
}

// examine judges every meter's readings, and returns the pool of those that it trusts.
//
// The first verdicts rest on a season factor that the wrong readings have had
// their say in. So the doubted meters are judged again by a factor fitted without
// those readings, and if that changes anything, the factor is fitted once more.
func examine(p *daily.Panel, snap *retailer.Snapshot, ahead int) (*pool, []record) {
	const rounds = 2
	records := newRecords(p)
	believed := trusted(p, records)
	c := newPool(believed, snap, ahead)
	for round := range rounds {
		// Nothing can cancel the context, so there is no error.
		_ = daily.Each(context.Background(), len(records), func(i int) {
			if r := &records[i]; round == 0 || slices.ContainsFunc(r.doubts, func(d Doubt) bool { return d.Latest || d.Wrong >= distrust }) {
				r.doubts = c.judge(&r.meter)
			}
		})
		before := believed
		believed = trusted(p, records)
		if slices.EqualFunc(before.Meters, believed.Meters, func(a, b daily.Meter) bool { return slices.Equal(a.Spans, b.Spans) }) {
			break
		}
		c = newPool(believed, snap, ahead)
	}
	c.learnShares(believed)
	return c, records
}
