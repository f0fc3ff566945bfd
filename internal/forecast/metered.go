package forecast

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// aheadDays is how far ahead a doubt is looked at for what it may do to the stock.
const aheadDays = 14

// mostOdds are those of all of a site's other stories together, against the likeliest.
const mostOdds = 0.95

// metered is one story of the gas that has passed a site's meters, and will.
type metered struct {
	chance    float64
	forecast  *pooled.Forecast
	panel     *daily.Panel
	site      daily.Site
	estimates []Estimate
	paths     []*pooled.Path // of each of the site's meters
}

// metered returns the stories that fit a site's readings, the likeliest first. Each
// of the others decides one doubt about one meter the other way. The future is a
// pooled one, and the estimates are those of the site's meters.
func (f *Future) metered(panel *daily.Panel, site daily.Site, estimates []Estimate) []metered {
	meters := f.Pooled.Meters[site.From:site.To]
	likeliest := metered{chance: 1, forecast: f.Pooled, panel: panel, site: site, estimates: estimates}
	for i := range meters {
		likeliest.paths = append(likeliest.paths, &meters[i].Paths[0])
	}
	stories := []metered{likeliest}
	var otherOdds float64
	for i := range meters {
		for k := 1; k < len(meters[i].Paths); k++ {
			other := likeliest
			other.paths = slices.Clone(other.paths)
			other.paths[i] = &meters[i].Paths[k]
			other.chance = other.paths[i].Odds
			if other.differs(&likeliest, i) {
				stories = append(stories, other)
				otherOdds += other.chance
			}
		}
	}
	// Doubts that come together mostly have one cause, so their odds do not add up to a majority.
	stories[0].chance = max(1, otherOdds/mostOdds)
	total := stories[0].chance + otherOdds
	for i := range stories {
		stories[i].chance /= total
	}
	return stories
}

// differs reports whether one of the meters passes enough other gas than in the likeliest story for
// it to matter. The last cycle counts where it was weighed, or has left its mark on a standby bank.
func (m *metered) differs(likeliest *metered, meter int) bool {
	const leastKg = 0.5
	asOf := m.panel.Date(daily.Days)
	since := m.site.LastRecorded(asOf)
	apartM3 := func(from, to civil.Date) float64 {
		return math.Abs(m.meterM3(meter, from, to) - likeliest.meterM3(meter, from, to))
	}
	allM3 := apartM3(since, asOf) + apartM3(asOf, asOf+aheadDays)
	if m.site.ReserveCylinders > 0 || m.site.SwapOn(since).Weighed {
		allM3 += apartM3(m.site.LastReplaced(since-1), since)
	}
	return allM3 > leastKg*m.forecast.M3PerKg
}

// m3 returns the gas expected from the start of one day to the start of another, past or future.
func (m *metered) m3(from, to civil.Date) (m3 float64) {
	for i := range m.paths {
		m3 += m.meterM3(i, from, to)
	}
	return m3
}

// meterM3 is m3 for one of the site's meters.
func (m *metered) meterM3(meter int, from, to civil.Date) float64 {
	e, path := &m.estimates[meter], m.paths[meter]
	m3 := e.usedM3(from, to)
	first, last := m.supplied(max(from, e.First), to)
	for d := max(first, 0); d < min(last, len(path.ExtraM3)); d++ {
		m3 += path.ExtraM3[d]
	}
	for d := max(first-daily.Days, 0); d < min(last-daily.Days, len(path.M3)); d++ {
		m3 += path.M3[d]
	}
	const roundingM3 = 1e-9 // left where the extra gas takes away all that was estimated
	if m3 < roundingM3 {
		return 0
	}
	return m3
}

// supplied returns the days of the time line between two dates on which the customer is supplied.
func (m *metered) supplied(from, to civil.Date) (first, last int) {
	if !m.site.ActiveTo.IsZero() {
		to = min(to, m.site.ActiveTo+1)
	}
	return m.panel.Day(max(from, m.site.ActiveFrom)), m.panel.Day(to)
}

// spread returns the error that the gas between two days leaves in a stock, in m3.
func (m *metered) spread(from, to civil.Date) stock.Spread {
	draws := make([]pooled.Draw, len(m.paths))
	for i, path := range m.paths {
		meter := &m.panel.Meters[m.site.From+i]
		end := to
		if !meter.Until.IsZero() {
			end = min(end, meter.Until)
		}
		first, last := m.supplied(max(from, meter.From), end)
		draws[i] = pooled.Draw{Path: path, From: first, To: last, GrainM3: meter.GrainM3, UsedM3: func(from, to int) float64 {
			return m.meterM3(i, m.panel.Date(from), m.panel.Date(to))
		}}
	}
	return m.forecast.Spread(draws)
}
