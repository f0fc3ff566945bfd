package sim

import "github.com/lpgplan/lpgplan/internal/model/retailer"

// site is the gas that stands at one customer.
//
// stockKg is the stock of the metrics: a full bank less the use since the last
// replacement, negative once that is spent. A site with a reserve goes on
// burning from it, and the two banks then change places, so what was drawn is
// missing from the next cycle. A visit that finds gas left makes that good first.
type site struct {
	customer *retailer.Customer
	stockKg  float64
	drawnKg  float64 // missing from the reserve at the last replacement
}

// heldKg returns the gas in both banks, or if negative, the use that they could not meet.
func (s *site) heldKg() float64 { return s.stockKg + s.customer.ReserveKg() - s.drawnKg }

// replace swaps a bank, and returns the gas that goes back on the truck.
func (s *site) replace() (returnedKg float64) {
	returnedKg = max(s.stockKg-s.drawnKg, 0)
	s.drawnKg = min(max(s.drawnKg-s.stockKg, 0), s.customer.ReserveKg())
	s.stockKg = s.customer.CapacityKg()
	return returnedKg
}

// burn uses a day's gas, and returns how much of it the site could supply.
func (s *site) burn(useKg float64) (burntKg float64) {
	burntKg = min(useKg, max(s.heldKg(), 0))
	s.stockKg -= useKg
	return burntKg
}
