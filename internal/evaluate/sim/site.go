package sim

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// roundingKg keeps a bank that is exactly empty from counting as below zero.
const roundingKg = 1e-9

// Gas is what truly stands at one customer.
//
// A site with a reserve goes on burning from it when the bank in use is spent.
// The two banks then change places, so what was drawn is missing from the next
// cycle. A visit that finds gas left makes that good first.
type Gas struct {
	// StockKg is the stock of the metrics: a full bank less the use since the last replacement.
	StockKg float64
	DrawnKg float64 // missing from the reserve at the last replacement
	// DrySince is the morning on which the customer first woke with no gas, or zero while there is some.
	DrySince civil.Date
}

// heldKg returns the gas in both banks, or if negative, the use that they could not meet.
func (g *Gas) heldKg(c *retailer.Customer) float64 { return g.StockKg + c.ReserveKg() - g.DrawnKg }

// replace makes a swap, and returns the gas that goes back on the truck.
func (g *Gas) replace(c *retailer.Customer, swap retailer.Swap) (returnedKg float64) {
	if c.SwappedBoth(swap) {
		returnedKg = max(g.heldKg(c), 0)
		*g = Gas{StockKg: c.PutKg(swap) - c.ReserveKg()}
		return returnedKg
	}
	inUseKg := g.StockKg - g.DrawnKg
	*g = Gas{StockKg: c.PutKg(swap), DrawnKg: min(max(-inUseKg, 0), c.ReserveKg())}
	return max(inUseKg, 0)
}

// burn uses a day's gas. It returns how much of it the site could supply, and
// whether this is the day on which the site went dry.
func (g *Gas) burn(c *retailer.Customer, day civil.Date, useKg float64) (burntKg float64, wentDry bool) {
	burntKg = min(useKg, max(g.heldKg(c), 0))
	g.StockKg -= useKg
	wentDry = g.DrySince.IsZero() && g.heldKg(c) < -roundingKg && c.Active(day)
	if wentDry {
		g.DrySince = day + 1
	}
	return burntKg, wentDry
}
