package snapshot

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// Use is absurd only when it is both jumpFactor times the meter's highest
	// rate so far and supplyFactor times the gas that the site can have had.
	// A cold spell or a leak may pass the first limit, and a replacement that
	// nobody recorded the second.
	jumpFactor   = 5
	supplyFactor = 1.5
	// sustainedFactor is how far the rates of two successive absurd readings
	// may differ for them to bear each other out.
	sustainedFactor = 3
	// utmostHolds is the most times that a site could be refilled in a day.
	// Beyond it a figure is an error code, however often it comes.
	utmostHolds = 5
	// usualCycleDays gives a meter with no history a rate: its site's gas over that time.
	usualCycleDays = 30
	// usualHoldsM3, two 50 kg cylinders, stands in for a site of unknown size.
	usualHoldsM3 = 48
	// dialNoiseM3 is what rounding to whole cubic metres can add to a difference.
	dialNoiseM3 = 1
)

// site bounds the gas that can have passed a customer's meter.
type site struct {
	m3PerKg  float64
	bankM3   float64 // the most that a replacement has put in
	holdsM3  float64 // in both banks
	replaced []civil.Date
}

func newSite(c *retailer.Customer, m3PerKg float64) site {
	if c == nil || c.CapacityKg()*m3PerKg <= 0 {
		return site{m3PerKg: m3PerKg, holdsM3: usualHoldsM3}
	}
	bankKg := c.CapacityKg()
	for _, swap := range c.Swaps {
		bankKg = max(bankKg, c.PutKg(swap))
	}
	return site{m3PerKg, bankKg * m3PerKg, (bankKg + c.ReserveKg()) * m3PerKg, c.Replaced}
}

// deliveredDaily returns the gas a day that the replacements between two days brought, if there were enough to tell.
func (s *site) deliveredDaily(from, to civil.Date) (m3 float64, known bool) {
	days := upTo(s.replaced, to)[len(upTo(s.replaced, min(from, to))):]
	if len(days) < 2 {
		return 0, false
	}
	return s.bankM3 * float64(len(days)-1) / float64(days[len(days)-1].Sub(days[0])), true
}

// allows reports whether use is possible for a meter whose highest daily rate
// so far is peakM3.
func (s *site) allows(use retailer.Interval, peakM3 float64) bool {
	return use.M3 >= 0 && (use.M3 <= supplyFactor*s.holdsM3 || s.usual(use, peakM3) || s.supplied(use))
}

// usual reports whether use is within reach of the meter's own past.
func (s *site) usual(use retailer.Interval, peakM3 float64) bool {
	if peakM3 == 0 {
		peakM3 = s.holdsM3 / usualCycleDays
	}
	return use.M3 <= jumpFactor*peakM3*float64(use.Days())+dialNoiseM3
}

// supplied reports whether the replacements made meanwhile can account for use.
func (s *site) supplied(use retailer.Interval) bool {
	swaps := len(upTo(s.replaced, use.To-1)) - len(upTo(s.replaced, use.From))
	return use.M3 <= supplyFactor*s.holdsM3*float64(1+swaps)
}

// bearsOut reports whether the next interval shows much the same rate as an absurd one, which a site could still draw.
func (s *site) bearsOut(use, next retailer.Interval) bool {
	return use.M3 > 0 && next.M3 > 0 && rate(use) <= utmostHolds*s.holdsM3 && mismatch(rate(use), rate(next)) <= sustainedFactor
}

// rate returns the use of an average day of the interval.
func rate(use retailer.Interval) float64 { return use.M3 / float64(use.Days()) }

// mismatch returns how many times the greater of two daily rates is the lesser.
func mismatch(a, b float64) float64 {
	const idleM3 = 0.02 // keeps two rates near zero alike
	return (max(a, b) + idleM3) / (min(a, b) + idleM3)
}
