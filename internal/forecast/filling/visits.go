package filling

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// useDays is how many calendar days the estimate by use looks ahead, and that by stock at least.
	useDays = 28
	// pastDays is how many days with a truck are looked back on, the delivery date included.
	pastDays = 5
	// A visit finds the gas that is usual for it, give or take scatterShare of a bank and scatterDays of use.
	scatterShare, scatterDays = 0.09, 1.5
	// standbyShare of a bank has been drawn from the standby one when a visit comes.
	standbyShare = 0.05
	// leastCycleShare of a bank is used between two visits, however doubtful the stock is.
	leastCycleShare = 0.5
	// lowTail is the chance at which the depth of a stock's lower tail is measured.
	lowTail = 0.05
)

// calendar has the days on which some truck works.
type calendar struct {
	past  []civil.Date // the delivery date first
	ahead []civil.Date
	// recorded has the places in past of the days whose records seem whole.
	recorded []int
}

func newCalendar(in *Input, last civil.Date) *calendar {
	c := &calendar{}
	for day := in.Date + 1; day <= max(last, in.Date+useDays); day++ {
		if len(in.Depot.TrucksOn(day)) > 0 {
			c.ahead = append(c.ahead, day)
		}
	}
	for day := in.Date; day > in.Date-useDays && len(c.past) < pastDays; day-- {
		if len(in.Depot.TrucksOn(day)) > 0 {
			c.past = append(c.past, day)
		}
	}
	return c
}

// visitsTo returns a customer's visits and what one brings. There are none if no truck works or its supply has ended.
func (c *calendar) visitsTo(in *Input, customer *retailer.Customer, o *stock.Outlook) (*tally, *retailer.Customer) {
	if len(c.ahead) == 0 || customer.Ended(in.Date) || customer.CapacityKg() <= 0 {
		return nil, nil
	}
	s := newSite(in, customer, o)
	t := c.newTally()
	madeBefore := 0.0
	for d, day := range c.ahead {
		if customer.Active(day) {
			made := max(s.visitsBy(day), madeBefore)
			t.byStock[d], madeBefore = made-madeBefore, made
		}
	}
	last := c.ahead[len(c.ahead)-1]
	if !customer.ActiveTo.IsZero() {
		last = min(last, customer.ActiveTo)
	}
	t.byUse = s.usedKg(last) / s.cycleKg / float64(len(c.ahead))
	for d, day := range c.past {
		cylinders := 0
		if day == in.Date {
			cylinders = in.Served[customer.ID]
		} else if customer.LastReplaced(day) == day {
			cylinders = max(customer.SwapOn(day).Cylinders, customer.Cylinders)
		}
		t.past[d] = float64(cylinders) / float64(s.brought.Cylinders)
	}
	return t, s.brought
}

// site is a customer's gas as the coming visits will meet it.
type site struct {
	outlook *stock.Outlook
	date    civil.Date
	brought *retailer.Customer
	// spareKg is the gas that is to be used before the next visit, and cycleKg that between two later ones.
	spareKg, cycleKg, scatterKg float64
}

func newSite(in *Input, c *retailer.Customer, o *stock.Outlook) site {
	s := site{outlook: o, date: in.Date, brought: c}
	gasKg := o.Expected(in.Date)
	foundKg := in.Habit.LeftShare*c.CapacityKg() + in.Habit.Tails*max(gasKg-o.Quantile(in.Date, lowTail), 0)
	if served := in.Served[c.ID]; served > c.Cylinders {
		gasKg = c.CapacityKg()
	} else if served > 0 { // what was drawn from the standby bank is missing from the next one in use
		gasKg = c.CapacityKg() + min(max(gasKg, -o.ReserveKg), 0)
	}
	switch {
	case in.Habit.BothBanks && c.CanSwapBoth():
		s.brought, gasKg = new(c.WithBothBanks()), gasKg+c.ReserveKg()
	case in.Habit.UsesStandby && c.ReserveCylinders > 0:
		foundKg = -standbyShare * c.CapacityKg()
	}
	bankKg := s.brought.CapacityKg()
	s.spareKg, s.cycleKg = gasKg-foundKg, max(bankKg-max(foundKg, 0), leastCycleShare*bankKg)
	s.scatterKg = math.Hypot(scatterShare*c.CapacityKg(), scatterDays*s.usedKg(in.Date+useDays)/useDays)
	return s
}

// usedKg returns the gas used from the start of the delivery date to the start of day.
func (s *site) usedKg(day civil.Date) float64 {
	return max(s.outlook.Expected(s.date)-s.outlook.Expected(day), 0)
}

// visitsBy returns the visits expected after the delivery date and up to day.
func (s *site) visitsBy(day civil.Date) float64 {
	const (
		mostVisits = 30
		negligible = 1e-4
	)
	usedKg := s.usedKg(day)
	waiting := func(spareKg float64) float64 { return math.Erfc(-spareKg/s.scatterKg/math.Sqrt2) / 2 }
	// The first visit is known not to have come yet, so one that is overdue comes soon.
	visits := 1.0
	if stillWaiting := waiting(s.spareKg); stillWaiting > negligible {
		visits -= waiting(s.spareKg-usedKg) / stillWaiting
	}
	for later := 1.0; later < mostVisits; later++ {
		made := 1 - waiting(max(s.spareKg, 0)+later*s.cycleKg-usedKg)
		if made < negligible {
			break
		}
		visits += made
	}
	return visits
}
