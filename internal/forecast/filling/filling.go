// Package filling forecasts how many cylinders of each size the coming working
// days will take out, so that the filling plant can have them ready.
//
// A list's later days are one of many answers that cost about the same, and move
// by whole truckloads overnight. This forecast asks no search. It is the mean of
// three estimates, each of which is wrong in its own way:
//
//   - By stock: each customer is visited about when its gas falls to the level at which
//     visits find it, and again after each cycle. This knows of a wave of banks that empty together.
//   - By use: the gas that will be burnt in four weeks must be brought, day by day.
//     This does not depend on when exactly a visit is made.
//   - By the last days on record, with the plan's own. This knows what the fleet really does.
//
// Each night's weather forecast moves the first two by more than it is worth, so the figures
// go only part of the way from last night's to that mean. That made them three times as
// steady in simulation, and no less right. The range is wider where the
// three disagree, as they do when the season turns.
package filling

import (
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Days is how many working days the filling plant is told of.
const Days = 10

// Input is a depot on its delivery date.
type Input struct {
	Depot     *retailer.Depot
	Date      civil.Date
	Customers []retailer.Customer
	Outlooks  []stock.Outlook // in the order of Customers
	// Served has the cylinders of each stop on Date, by customer.
	Served map[string]int
	Habit  Habit
	// Foretold is what the last plan said of the depot, if there was one.
	Foretold []plan.Foretold
}

// Habit is how a policy times its visits.
type Habit struct {
	// LeftShare of a bank, and Tails times the depth of the stock's lower tail, is what a visit finds.
	LeftShare, Tails float64
	// UsesStandby says that a site with a standby bank is visited after its bank in use is empty.
	UsesStandby bool
	// BothBanks says that such a site gets both at one visit.
	BothBanks bool
	// Unevenness is the variance of a day's count, over what it would be if visits fell on days independently.
	Unevenness float64
	// Doubt is the standard deviation of the error in the level of all days, as a share of it.
	Doubt float64
}

// Forecast returns so many working days after the date.
func Forecast(in Input, days int) []plan.Workload {
	dates := in.Depot.Calendar.Days(in.Date+1, days)
	c := newCalendar(&in, dates[days-1])
	stops, loadKg, bySize := c.newTally(), c.newTally(), map[string]*tally{}
	for i := range in.Customers {
		visits, brought := c.visitsTo(&in, &in.Customers[i], &in.Outlooks[i])
		if visits == nil {
			continue
		}
		stops.add(visits, 1)
		loadKg.add(visits, brought.LoadKg())
		for _, lot := range brought.Bank() {
			kg := strconv.FormatFloat(lot.Kg, 'f', -1, 64)
			if bySize[kg] == nil {
				bySize[kg] = c.newTally()
			}
			bySize[kg].add(visits, float64(lot.Count))
		}
	}
	c.dropUnrecorded(stops)
	last := newLastSaid(&in)
	stopDays := c.figures(stops, dates, in.Habit, last.of(func(f plan.Foretold) float64 { return f.Stops }))
	loadDays := c.figures(loadKg, dates, in.Habit, last.of(func(f plan.Foretold) float64 { return f.LoadKg }))
	workloads := make([]plan.Workload, days)
	for d, date := range dates {
		workloads[d] = plan.Workload{
			Date: date, Stops: stopDays[d].day.Expected, LoadKg: float64(loadDays[d].day.Expected),
			BySize: map[string]int{}, Range: plan.Spans{}, SoFar: plan.Spans{},
			ByDepot: []plan.Foretold{{Date: date, Depot: in.Depot.ID, Stops: stopDays[d].exact, LoadKg: loadDays[d].exact, BySize: map[string]float64{}}},
		}
	}
	for kg, t := range bySize {
		for d, figure := range c.figures(t, dates, in.Habit, last.of(func(f plan.Foretold) float64 { return f.BySize[kg] })) {
			w := &workloads[d]
			w.BySize[kg], w.Range[kg], w.SoFar[kg], w.ByDepot[0].BySize[kg] = figure.day.Expected, figure.day, figure.soFar, figure.exact
			w.Cylinders += figure.day.Expected
		}
	}
	return workloads
}
