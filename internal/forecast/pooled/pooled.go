// Package pooled forecasts every meter with the help of all the others, and
// measures its own error on the retailer's history.
//
// Package season gives the daily factor that the meters share. Each meter is
// then followed by Kalman filters that learn how it responds to the factor and
// how it has strayed lately. Backtests from many past days turn the filters'
// variance into quantiles of the cumulative use. No meter is ever matched with
// another single meter.
//
// Before anything is learned from a reading, it is judged against what was
// expected of it. Where the readings may be right or wrong, the meter has a
// story for each, with its odds and its own forecast.
package pooled

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/season"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// pool is what the meters of a depot share.
type pool struct {
	first      civil.Date // of the time line
	m3PerKg    float64
	factor     *season.Factor
	early      []float64 // by day: the regressor of the state of that name
	weekday    []uint8   // by day: its class in a week
	shares     [kinds]float64
	levelPerKg float64 // a cautious level for each kg of bank
}

const (
	// shareMeters are enough to learn how common each profile is.
	shareMeters = 150
	// cautiousQuantile of the peers' levels stands in for a meter never read.
	cautiousQuantile = 0.6
)

// newPool learns what the meters of a panel share.
func newPool(p *daily.Panel, snap *retailer.Snapshot, ahead int) *pool {
	c := &pool{factor: season.Fit(p, snap, ahead), shares: priorShares, first: p.First, m3PerKg: snap.Depot.M3PerKg}
	for d, f := range c.factor.Daily {
		class := uint8(p.Date(d).Weekday())
		if snap.Depot.Calendar.Holiday(p.Date(d)) {
			class = holiday
		}
		c.early, c.weekday = append(c.early, shoulder(f)), append(c.weekday, class)
	}
	var levels []float64
	for i := range p.Meters {
		if m := &p.Meters[i]; c.inUse(m) {
			levels = append(levels, c.factor.Level(m.Spans)/m.ShareKg)
		}
	}
	c.levelPerKg = p.PeerRate()
	if len(levels) > 0 {
		slices.Sort(levels)
		c.levelPerKg = daily.Quantile(levels, cautiousQuantile)
	}
	return c
}

// inUse reports whether a meter has shown any use to learn from.
func (c *pool) inUse(m *daily.Meter) bool { return c.factor.Level(m.Spans) > 0 && m.ShareKg > 0 }

// start returns a tracker that stands before the first of a meter's spans.
func (c *pool) start(m *daily.Meter, spans []daily.Span) tracker {
	t := c.newTracker(c.level(m, spans), &evenWeek, 0)
	if len(spans) > 0 {
		t.week, t.today = c.fitWeek(spans), spans[0].From
	}
	t.idle = m.Idle(c.first, len(c.factor.Daily))
	return t
}

// follow returns a tracker that has read all of a meter's spans, and writes the days up to there to use.
func (c *pool) follow(m *story, use []float64) tracker {
	t := c.start(&m.Meter, m.Spans)
	for d := range min(t.today, len(use)) {
		if !t.isIdle(d) {
			use[d] = t.level * c.factor.Daily[d]
		}
	}
	for _, s := range m.Spans {
		if m.stepOn > 0 && s.From == m.stepOn {
			t.level *= m.stepTimes
		}
		t.read(s, use)
	}
	return t
}

// expect returns a meter's use on the first so many days of the time line as a story has it, and
// the tracker at the story's last reading. Own is the meter as the panel has it.
func (c *pool) expect(own *daily.Meter, told *story, days int) ([]float64, tracker) {
	use := make([]float64, days)
	t := c.follow(told, use)
	for ahead := t.project(); ahead.today < days; {
		d := ahead.today
		use[d] = ahead.step()
	}
	clear(use[:min(max(own.From.Sub(c.first), 0), days)]) // those days are its predecessor's
	for _, s := range own.Spans {
		if own.IdleOver(c.first, s) { // it teaches nothing, but the gas is gone
			for d := s.From; d < s.To; d++ {
				use[d] = s.Rate()
			}
		}
	}
	return use, t
}

// Extrapolate judges the readings. It returns the doubts about each meter, and its
// use in its likeliest story on every day of the panel and on days days after it.
func Extrapolate(p *daily.Panel, snap *retailer.Snapshot, days int) (uses [][]float64, doubts [][]Doubt) {
	c, records := examine(p, snap, days)
	uses, doubts = make([][]float64, len(p.Meters)), make([][]Doubt, len(p.Meters))
	// Nothing can cancel the context, so there is no error.
	_ = daily.Each(context.Background(), len(uses), func(i int) {
		uses[i], _ = c.expect(&p.Meters[i], records[i].story(noDoubt), daily.Days+days)
		doubts[i] = records[i].doubts
	})
	return uses, doubts
}

// Expect is Extrapolate for those who need only the use.
func Expect(p *daily.Panel, snap *retailer.Snapshot, days int) [][]float64 {
	uses, _ := Extrapolate(p, snap, days)
	return uses
}

// Foresee forecasts each meter for days days after the panel, with its errors, in
// each of its stories. The doubts are those that Extrapolate gave for the panel.
func Foresee(ctx context.Context, p *daily.Panel, snap *retailer.Snapshot, doubts [][]Doubt, days int) (*Forecast, error) {
	records := newRecords(p)
	for i := range records {
		records[i].doubts = doubts[i]
	}
	believed := trusted(p, records)
	c := newPool(believed, snap, days)
	c.learnShares(believed)
	errors, err := c.calibrate(ctx, believed)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Meters: make([]Meter, len(p.Meters)), Doubt: c.factor.Doubt, M3PerKg: c.m3PerKg}
	err = daily.Each(ctx, len(f.Meters), func(i int) {
		f.Meters[i] = c.foresee(&p.Meters[i], &records[i], errors, days)
	})
	return f, err
}
