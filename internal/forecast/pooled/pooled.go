// Package pooled forecasts every meter with the help of all the others, and
// measures its own error on the retailer's history.
//
// Package season gives the daily factor that the meters share. Each meter is
// then followed by Kalman filters that learn how it responds to the factor and
// how it has strayed lately. Backtests from many past days turn the filters'
// variance into quantiles of the cumulative use. No meter is ever matched with
// another single meter.
package pooled

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/season"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// pool is what the meters of a depot share.
type pool struct {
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
	// minLevelShare of that is the least level of any meter: an idle one may start.
	minLevelShare = 0.1
)

func newPool(p *daily.Panel, snap *retailer.Snapshot, ahead int) *pool {
	c := &pool{factor: season.Fit(p, snap, ahead), shares: priorShares}
	for d, f := range c.factor.Daily {
		class := uint8(p.Date(d).Weekday())
		if snap.Depot.Calendar.Holiday(p.Date(d)) {
			class = holiday
		}
		c.early, c.weekday = append(c.early, shoulder(f)), append(c.weekday, class)
	}
	var levels []float64
	var read []*daily.Meter
	for i := range p.Meters {
		if m := &p.Meters[i]; c.factor.Level(m.Spans) > 0 && m.ShareKg > 0 {
			levels, read = append(levels, c.factor.Level(m.Spans)/m.ShareKg), append(read, m)
		}
	}
	c.levelPerKg = p.PeerRate()
	if len(levels) > 0 {
		slices.Sort(levels)
		c.levelPerKg = daily.Quantile(levels, cautiousQuantile)
	}
	c.learnShares(daily.Thin(read, shareMeters))
	return c
}

// start returns a tracker that stands before the first of a meter's spans.
func (c *pool) start(m *daily.Meter, spans []daily.Span) tracker {
	peerLevel := max(c.levelPerKg*m.ShareKg, minVariance)
	if len(spans) == 0 {
		return c.newTracker(peerLevel, &evenWeek, 0)
	}
	level := max(c.factor.Level(spans), minLevelShare*peerLevel)
	return c.newTracker(level, c.fitWeek(spans), spans[0].From)
}

// follow returns a tracker that has read all of a meter's spans, and writes the days up to there to use.
func (c *pool) follow(m *daily.Meter, use []float64) tracker {
	t := c.start(m, m.Spans)
	for d := range min(t.today, len(use)) {
		use[d] = t.level * c.factor.Daily[d]
	}
	for _, s := range m.Spans {
		t.read(s, use)
	}
	return t
}

// Expect returns each meter's use on every day of the panel and on days days after it.
func Expect(p *daily.Panel, snap *retailer.Snapshot, days int) [][]float64 {
	c := newPool(p, snap, days)
	uses := make([][]float64, len(p.Meters))
	// Nothing can cancel the context, so there is no error.
	_ = daily.Each(context.Background(), len(uses), func(i int) {
		uses[i] = make([]float64, daily.Days+days)
		t := c.follow(&p.Meters[i], uses[i])
		for ahead := t.project(); ahead.today < len(uses[i]); {
			d := ahead.today
			uses[i][d] = ahead.step()
		}
	})
	return uses
}

// Predict forecasts each meter for days days after the panel, with its errors.
func Predict(ctx context.Context, p *daily.Panel, snap *retailer.Snapshot, days int) (*Forecast, error) {
	c := newPool(p, snap, days)
	errors, err := c.calibrate(ctx, p)
	if err != nil {
		return nil, err
	}
	f := &Forecast{Paths: make([]Path, len(p.Meters)), Doubt: c.factor.Doubt}
	err = daily.Each(ctx, len(f.Paths), func(i int) {
		t := c.follow(&p.Meters[i], nil)
		f.Paths[i] = newPath(&t, errors, days)
		f.Paths[i].Flag = c.flag(p.Meters[i].Spans)
	})
	return f, err
}
