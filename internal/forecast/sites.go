package forecast

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// siteForecast is an account with what the pooled forecast adds to it.
type siteForecast struct {
	account
	metered []metered
	// The site's draw is believed to be draw, with that variance, before its own evidence is taken.
	draw, drawVariance float64
	smallerKg          float64 // the bank that its earlier cycles suggest; 0 if they fit
	recordsCalls       bool    // the retailer records calls with no gas
}

// pooledOutlooks learns from the doors of all sites, and then follows each.
func (f *Future) pooledOutlooks(snap *retailer.Snapshot, panel *daily.Panel, estimates []Estimate) ([]stock.Outlook, []plan.Flag) {
	recordsCalls := slices.ContainsFunc(snap.Customers, func(c retailer.Customer) bool {
		return slices.ContainsFunc(c.Sightings, func(s retailer.Sighting) bool { return s.Seen == retailer.NoGas })
	})
	sites := make([]siteForecast, len(panel.Sites))
	for i, site := range panel.Sites {
		a := openAccount(snap, panel, site, estimates, f.Date)
		sites[i] = siteForecast{account: a, metered: f.metered(panel, site, a.estimates), recordsCalls: recordsCalls}
	}
	y := teachYields(sites)
	h, cyclesKg := learnHabits(panel, sites)

	outlooks := make([]stock.Outlook, len(sites))
	var flags []plan.Flag
	for i := range sites {
		s := &sites[i]
		s.smallerKg = h.smallerKg(&s.account, cyclesKg[i])
		ledgers := s.ledgers()
		outlooks[i] = mix(ledgers, y)
		flags = append(flags, s.doubts(ledgers)...)
		flags = append(flags, s.flags()...)
	}
	return outlooks, flags
}

// teachYields learns the retailer's yield, and gives each site the draw that it starts from.
func teachYields(sites []siteForecast) yields {
	lessons, taught := make([]lesson, len(sites)), make([]bool, len(sites))
	var all []lesson
	for i := range sites {
		if lessons[i], taught[i] = sites[i].lesson(); taught[i] {
			all = append(all, lessons[i])
		}
	}
	y := learnYields(all)
	for i := range sites {
		sites[i].draw, sites[i].drawVariance = y.draw, y.varianceFor(lessons[i], taught[i])
	}
	return y
}

// lesson returns what the site's evidence says of its yield. One whose meters are in doubt teaches nothing.
func (s *siteForecast) lesson() (l lesson, taught bool) {
	if s.lastRecorded.IsZero() || s.metered[0].chance < sureChance || firstEvidence(s.Customer, s.swaps[0].Date+1).IsZero() {
		return lesson{}, false
	}
	return lessonOf(s.follow(&s.metered[0], story{}, 1, oddOffset*oddOffset).gas)
}

func mix(ledgers []ledger, y yields) stock.Outlook {
	chances, outlooks := make([]float64, len(ledgers)), make([]stock.Outlook, len(ledgers))
	for i := range ledgers {
		chances[i], outlooks[i] = ledgers[i].story.chance, ledgers[i].outlook(y)
	}
	return stock.Mix(chances, outlooks)
}
