package priced

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// usedShare is the share of a bank that a cycle uses in the long run, with no standby bank.
	usedShare = 0.85
	// marginTails is the gas, in depths of the stock's lower tail, that a well-timed visit finds.
	marginTails = 1.5
	// marginDays is the days of use that it finds besides, as not every day has a truck nearby.
	marginDays = 3
	// leastVisitMin keeps a visit with no service time from looking free.
	leastVisitMin = 5.0
)

// swap is one way to serve a customer: one bank, or both.
type swap struct {
	// visited has the cylinders and the service time of such a visit.
	visited *retailer.Customer
	both    bool
	// costMin is the visit's long-run cost, and workMin its time alone.
	costMin, workMin float64
}

// site is a customer with the prices of serving it.
type site struct {
	list.Candidate
	*foresight
	swaps []swap // one bank first
	// minPerKg is the long-run cost of bringing a kilogram by the cheaper swap.
	// It is also what a kilogram sent back costs in later visits.
	minPerKg float64
	// dryDayMin is the price of a day without gas, and safetyMin that of using up the whole standby bank.
	dryDayMin, safetyMin float64
	// leaving says that the supply ends within the days covered.
	leaving bool
}

func newSite(in *list.Input, c list.Candidate, days int, tariff *Tariff, p Params) *site {
	s := &site{Candidate: c, foresight: newForesight(&in.Depot, c, in.Date, days)}
	customer := c.Customer
	s.dryDayMin = cmp.Or(customer.DryDayPriceMin, p.DryDayPriceMin)
	s.safetyMin = p.ReserveUseShare * s.dryDayMin
	s.leaving = customer.Ended(in.Date.Add(days))

	one := newSwap(customer, tariff)
	s.swaps = []swap{one}
	if s.leaving { // there is no later visit to save, and only dry days count
		return s
	}
	bankKg := customer.CapacityKg()
	s.minPerKg = one.costMin / min(usedShare*bankKg+customer.ReserveKg(), bankKg)
	if !p.SwapBothBanks || !customer.CanSwapBoth() {
		return s
	}
	if doubled := customer.WithBothBanks(); carried(&in.Depot, &doubled) {
		both := newSwap(&doubled, tariff)
		both.both = true
		s.swaps = append(s.swaps, both)
		drawnKg := max(bankKg-s.marginKg(), 0)
		s.minPerKg = min(s.minPerKg, (both.costMin+s.safetyUsed(bankKg-drawnKg))/(bankKg+drawnKg))
	}
	return s
}

func newSwap(visited *retailer.Customer, tariff *Tariff) swap {
	costMin, workMin := tariff.Visit(visited)
	return swap{visited: visited, costMin: max(costMin, leastVisitMin), workMin: workMin}
}

// carried reports whether some truck that may come has room for a visit's cylinders.
func carried(depot *retailer.Depot, c *retailer.Customer) bool {
	large, small := c.Deck()
	return slices.ContainsFunc(depot.Trucks, func(t retailer.Truck) bool {
		return t.Holds(c.LoadKg(), large, small) && (len(c.Trucks) == 0 || slices.Contains(c.Trucks, t.ID))
	})
}

// marginKg returns the gas that a far-off visit is taken to find in the last bank.
func (s *site) marginKg() float64 { return marginTails*s.tailKg + marginDays*s.Outlook.DailyKg() }

// backKg returns the gas that a swap sends back from a site that has gasKg in
// all. One bank is the emptier one, so nothing comes back after the changeover.
func (s *site) backKg(w *swap, gasKg float64) float64 {
	if !w.both {
		gasKg -= s.Customer.ReserveKg()
	}
	return max(gasKg, 0)
}

// safetyUsed prices how far the standby bank is drawn when a site has gasKg in
// all. It grows as the square: small errors of the records are commoner than large ones.
func (s *site) safetyUsed(gasKg float64) float64 {
	reserveKg := s.Customer.ReserveKg()
	if gasKg >= reserveKg || reserveKg == 0 {
		return 0
	}
	drawn := 1 - max(gasKg, 0)/reserveKg
	return s.safetyMin * drawn * drawn
}
