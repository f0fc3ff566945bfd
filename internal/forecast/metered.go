package forecast

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// metered is one story of the gas that has passed a site's meters, and will.
type metered struct {
	chance    float64
	forecast  *pooled.Forecast
	panel     *daily.Panel
	site      daily.Site
	estimates []Estimate
}

// metered returns the stories that fit a site's readings, the likeliest first.
// The future is a pooled one, and the estimates are those of the site's meters.
func (f *Future) metered(panel *daily.Panel, site daily.Site, estimates []Estimate) []metered {
	return []metered{{1, f.Pooled, panel, site, estimates}}
}

// m3 returns the gas expected from the start of one day to the start of another, past or future.
func (m *metered) m3(from, to civil.Date) (m3 float64) {
	asOf := m.panel.Date(daily.Days)
	for i := range m.estimates {
		m3 += m.estimates[i].usedM3(from, to)
		ahead := m.forecast.Paths[m.site.From+i].M3
		for day := max(from, asOf); day < min(to, asOf.Add(len(ahead))); day++ {
			if m.site.Active(day) {
				m3 += ahead[day.Sub(asOf)]
			}
		}
	}
	return m3
}

// spread returns the error that the gas between two days leaves in a stock, in m3.
func (m *metered) spread(from, to civil.Date) stock.Spread {
	usedM3 := func(meter, from, to int) float64 {
		return m.estimates[meter-m.site.From].usedM3(m.panel.Date(from), m.panel.Date(to))
	}
	if !m.site.ActiveTo.IsZero() {
		to = min(to, m.site.ActiveTo+1)
	}
	first, last := m.panel.Day(max(from, m.site.ActiveFrom)), m.panel.Day(to)
	if last < daily.Days {
		return stock.Normal(math.Sqrt(m.forecast.PastVariance(m.panel, m.site, first, last, usedM3)))
	}
	stretch := m.forecast.Stretch(m.panel, m.site, first, usedM3)
	return stretch.Spread(last)
}

// meterFlags names what is doubtful about a site's meters, as far as it bears
// on the gas used from since to date.
func meterFlags(stories []metered, _, _ civil.Date) []plan.Flag {
	return useFlags(stories[0].panel, stories[0].site, stories[0].forecast.Paths)
}
