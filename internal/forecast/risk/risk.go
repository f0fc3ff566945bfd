// Package risk rates how urgent a replacement is on each day.
//
// The risk of day i is the chance that the stock is at most alpha times the
// bank's capacity at the start of the first day after i on which the customer
// can be visited: what is staked by passing day i over.
package risk

import (
	"errors"
	"fmt"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Params are the thresholds between the classes.
type Params struct {
	// AlphaHigh is the share of the bank below which a customer is short of gas.
	AlphaHigh float64 `yaml:"alpha_high"`
	// QHigh is the chance of being below alpha_high that makes a customer high risk.
	QHigh float64 `yaml:"q_high"`
	// AlphaMdr is the share of the bank below which a replacement is worth making.
	AlphaMdr float64 `yaml:"alpha_mdr"`
	// QMdr is the chance of being below alpha_mdr that makes a customer moderate risk.
	QMdr float64 `yaml:"q_mdr"`
	// DLbd is the number of days before turning high for which a customer is at least moderate.
	DLbd int `yaml:"d_lbd"`
}

// PaperParams returns the paper's best settings, those of its Exp 3.
func PaperParams() Params { return Params{QHigh: 0.3, AlphaMdr: 0.07, QMdr: 0.3, DLbd: 2} }

// DefaultParams returns the settings of the default policy, whose chances are calibrated.
func DefaultParams() Params { return Params{QHigh: 0.2, AlphaMdr: 0.15, QMdr: 0.3, DLbd: 2} }

// maxWaitDays bounds the search for a customer's next open day.
const maxWaitDays = 28

// Check reports every setting that is out of range.
func (p Params) Check() error {
	var problems []error
	need := func(ok bool, key string, value float64, want string) {
		if !ok {
			problems = append(problems, fmt.Errorf("%s is %v: it must be %s", key, value, want))
		}
	}
	const share, chance = "a share from 0 up to 1, such as 0.07", "a chance above 0 and at most 1, such as 0.3"
	need(p.AlphaHigh >= 0 && p.AlphaHigh < 1, "alpha_high", p.AlphaHigh, share)
	need(p.AlphaMdr >= 0 && p.AlphaMdr < 1, "alpha_mdr", p.AlphaMdr, share)
	need(p.QHigh > 0 && p.QHigh <= 1, "q_high", p.QHigh, chance)
	need(p.QMdr > 0 && p.QMdr <= 1, "q_mdr", p.QMdr, chance)
	need(p.DLbd >= 0 && p.DLbd <= maxWaitDays, "d_lbd", float64(p.DLbd), fmt.Sprintf("from 0 to %d days", maxWaitDays))
	return errors.Join(problems...)
}

// Rate returns a rating for each customer and each day of its outlook, which
// stands at the same index. The risk is that of alpha_high, and counts the gas
// in the outlook's reserve; alpha_mdr looks at the bank in use alone.
func Rate(depot *retailer.Depot, customers []retailer.Customer, outlooks []stock.Outlook, p Params) []stock.Rating {
	ratings := make([]stock.Rating, len(customers))
	for i := range customers {
		ratings[i] = rate(depot, &customers[i], &outlooks[i], p)
	}
	return ratings
}

func rate(depot *retailer.Depot, c *retailer.Customer, o *stock.Outlook, p Params) stock.Rating {
	r := stock.Rating{CustomerID: c.ID, First: o.First, Risk: make([]float64, o.Days()), Class: make([]stock.Class, o.Days())}
	daysToHigh := p.DLbd + 1
	for i := o.Days() + p.DLbd - 1; i >= 0; i-- {
		day := o.First.Add(i)
		risk, class := 0.0, stock.Low
		daysToHigh++
		if c.Active(day) {
			next := nextChance(depot, c, day)
			risk = o.Below(next, p.AlphaHigh*c.CapacityKg()-o.ReserveKg)
			switch {
			case risk >= p.QHigh:
				class, daysToHigh = stock.High, 0
			case daysToHigh <= p.DLbd || o.Below(next, p.AlphaMdr*c.CapacityKg()) >= p.QMdr:
				class = stock.Moderate
			}
		}
		if i < o.Days() {
			r.Risk[i], r.Class[i] = risk, class
		}
	}
	return r
}

// nextChance returns the day until whose start the gas must last if day is
// passed over: the next possible visit, or the end of the supply.
func nextChance(depot *retailer.Depot, c *retailer.Customer, day civil.Date) civil.Date {
	next := day + 1
	for next < day+maxWaitDays && c.Active(next) && !depot.CanVisit(c, next) {
		next++
	}
	return next
}
