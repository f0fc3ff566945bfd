package review

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Finding is what the plans had said of a customer who then called with no gas.
type Finding string

// The findings. The first four are of the latest day, since the last replacement, on which one applies.
const (
	StopNotMade    Finding = "stop_not_made"
	StopUnreported Finding = "stop_unreported"
	StopDropped    Finding = "stop_dropped"
	LeftOut        Finding = "left_out"         // due, and named as left out
	PlannedThatDay Finding = "planned_that_day" // the stop came too late
	AtRisk         Finding = "at_risk"          // the forecast allowed for it, and no visit was due yet
	NotForeseen    Finding = "not_foreseen"     // even the lower bound had gas left
	JustReplaced   Finding = "just_replaced"    // a replacement is recorded after the last plan was made
	NoPlan         Finding = "no_plan"          // no plan of the week before had a forecast of the customer
)

// foreseen reports whether a plan had seen the danger.
func (f Finding) foreseen() bool { return f != NotForeseen && f != JustReplaced && f != NoPlan }

// Call is a customer who had no gas.
type Call struct {
	Date       civil.Date `json:"date"`
	CustomerID string     `json:"customer_id"`
	Name       string     `json:"name,omitempty"`
	Finding    Finding    `json:"finding"`
	// On is the date of the stop, plan or replacement that the Finding speaks of.
	On civil.Date `json:"on,omitzero"`
	// Reason is the plan's own for leaving the customer out.
	Reason string `json:"reason,omitempty"`
	why    notice.Notice
	// Forecast is for the morning of the call, by the last plan that did not know of it.
	Forecast *Forecast `json:"forecast,omitempty"`
	// ReplacedOn is zero while the customer is still owed a visit.
	ReplacedOn civil.Date `json:"replaced_on,omitzero"`
}

// Forecast is a line of a plan's stock table.
type Forecast struct {
	Plan           civil.Date  `json:"plan"`
	Revision       string      `json:"revision"`
	RemainingKg    float64     `json:"remaining_kg"`
	RemainingP05Kg float64     `json:"remaining_p05_kg"`
	RemainingP95Kg float64     `json:"remaining_p95_kg"`
	Risk           float64     `json:"risk"`
	Class          stock.Class `json:"class"`
}

// callDates returns the days of the period on which a customer had no gas.
func (f *facts) callDates(c *retailer.Customer) (dates []civil.Date) {
	for _, s := range c.Sightings {
		if s.Seen == retailer.NoGas && f.within(s.Date) {
			dates = append(dates, s.Date)
		}
	}
	return dates
}

func (f *facts) calls() []Call {
	calls := []Call{}
	for _, c := range f.customers {
		for _, date := range f.callDates(c) {
			calls = append(calls, f.explain(c, date))
		}
	}
	slices.SortStableFunc(calls, func(a, b Call) int { return cmp.Compare(a.Date, b.Date) })
	return calls
}

func (f *facts) explain(c *retailer.Customer, date civil.Date) Call {
	call := Call{Date: date, CustomerID: c.ID, Name: c.Name, Finding: NoPlan, ReplacedOn: nextReplaced(c, date)}
	lastReplaced := c.LastReplaced(date - 1)
	if said := f.lastForesight(date); said != nil && replacedSince(c, said.date, date) {
		call.Finding, call.On = JustReplaced, lastReplaced
	} else if said != nil {
		call.takeForecast(said)
	}
	// The gas was gone by the morning, so it is the days before that could have prevented the call.
	for day := date - 1; day > lastReplaced && day >= date-lookBackDays; day-- {
		if call.takeLapse(c, day, f.days[day]) {
			return call
		}
	}
	if d := f.days[date]; d != nil && d.beforehand != nil && d.beforehand.stops[c.ID] {
		call.Finding, call.On = PlannedThatDay, date
	} else if d != nil {
		call.takeLeftOut(date, d)
	}
	return call
}

func (call *Call) takeForecast(said *foresight) {
	row, found := said.forecast(call.CustomerID, call.Date)
	if !found {
		return
	}
	call.Forecast = &Forecast{said.date, said.revision, row.RemainingKg, row.RemainingP05Kg, row.RemainingP95Kg, row.Risk, row.Class}
	call.Finding, call.On = NotForeseen, said.date
	if row.RemainingP05Kg <= 0 || row.Class == stock.High {
		call.Finding = AtRisk
	}
}

// takeLapse reports whether the customer should have been visited on an earlier day, and notes why it was not.
func (call *Call) takeLapse(c *retailer.Customer, day civil.Date, d *plannedDay) bool {
	if d == nil {
		return false
	}
	_, planned := d.stops[c.ID]
	_, dropped := d.dropped[c.ID]
	switch {
	case planned && outcome(c, day) == NotMade:
		call.Finding = StopNotMade
	case planned:
		call.Finding = StopUnreported
	case dropped:
		call.Finding = StopDropped
	default:
		return call.takeLeftOut(day, d)
	}
	call.On = day
	return true
}

func (call *Call) takeLeftOut(day civil.Date, d *plannedDay) bool {
	if d.beforehand == nil {
		return false
	}
	u, leftOut := d.beforehand.leftOut[call.CustomerID]
	if leftOut {
		call.Finding, call.On, call.Reason, call.why = LeftOut, day, u.Reason, u.Why
	}
	return leftOut
}
