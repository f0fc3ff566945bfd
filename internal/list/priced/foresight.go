package priced

import (
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// A later visit's day is settled by a later plan, which knows the readings
	// until then. So the doubt about a later day is taken to be that of a
	// forecast at most so many days ahead, or as far as the next possible visit.
	smartLeadDays, conventionalLeadDays = 2, 7
	// spreadDays is how far ahead the stock's spread is measured for the second time.
	spreadDays = 7
	// lowTail is the chance at which the depth of a stock's lower tail is measured.
	lowTail = 0.05
)

// fifths are the middles of five equally likely parts of a distribution.
var fifths = [...]float64{0.1, 0.3, 0.5, 0.7, 0.9}

// foresight is the gas in both of a site's banks on each calendar day from the
// delivery date, with the doubt that will be left when that day's visit is settled.
type foresight struct {
	outlook *stock.Outlook
	first   civil.Date
	open    []bool    // a visit is possible
	gasKg   []float64 // the point forecast
	lead    []int     // the day of the outlook whose spread applies
	// nearKg and farKg are the fifths less the point forecast, on the first day and spreadDays later.
	nearKg, farKg [len(fifths)]float64
	// tailKg is the depth of the lower tail at the site's usual lead.
	tailKg float64
}

func newForesight(depot *retailer.Depot, c list.Candidate, first civil.Date, days int) *foresight {
	o := c.Outlook
	f := &foresight{outlook: o, first: first, open: make([]bool, days), gasKg: make([]float64, days), lead: make([]int, days)}
	usualLead := conventionalLeadDays
	if o.Smart {
		usualLead = smartLeadDays
	}
	lastOpen := 0
	for d := range days {
		f.gasKg[d] = o.Expected(first.Add(d)) + o.ReserveKg
		f.lead[d] = min(d, d-lastOpen+usualLead)
		if f.open[d] = depot.CanVisit(c.Customer, first.Add(d)); f.open[d] {
			lastOpen = d
		}
	}
	errorKg := func(ahead int, chance float64) float64 {
		return o.Quantile(first.Add(ahead), chance) - o.Expected(first.Add(ahead))
	}
	for k, chance := range fifths {
		f.nearKg[k], f.farKg[k] = errorKg(0, chance), errorKg(spreadDays, chance)
	}
	f.tailKg = max(-errorKg(usualLead, lowTail), 0)
	return f
}

// below returns the chance that there is at most kg on the morning of day d.
func (f *foresight) below(d int, kg float64) float64 {
	lead := f.lead[d]
	usedSinceKg := f.gasKg[lead] - f.gasKg[d]
	return f.outlook.Below(f.first.Add(lead), kg+usedSinceKg-f.outlook.ReserveKg)
}

// likelyKg returns five equally likely amounts of gas on the morning of day d.
func (f *foresight) likelyKg(d int) (kg [len(fifths)]float64) {
	far := float64(min(f.lead[d], spreadDays)) / spreadDays
	for k := range kg {
		kg[k] = f.gasKg[d] + (1-far)*f.nearKg[k] + far*f.farKg[k]
	}
	return kg
}

// next returns the first day after d on which a visit is possible, or else the last that is covered.
func (f *foresight) next(d int) int {
	last := len(f.open) - 1
	for d++; d < last && !f.open[d]; {
		d++
	}
	return min(d, last)
}
