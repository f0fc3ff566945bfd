// Package duedate stands in for a retailer who plans by hand. It visits each
// customer on the last possible day before the expected stock falls to a
// margin, with no regard for uncertainty or for where the others are.
package duedate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// maxDaysAhead keeps the list within the reach of any forecast.
const maxDaysAhead = 20

// longestClosureDays is as far as the rule looks for the next possible visit.
const longestClosureDays = 60

// Params are the rule's settings.
type Params struct {
	// Margin is the share of the bank that should be left at the visit.
	Margin float64 `yaml:"due_margin"`
	// DaysAhead is how many working days after the delivery date are listed too.
	DaysAhead int `yaml:"due_days_ahead"`
}

// DefaultParams returns the usual settings.
func DefaultParams() Params { return Params{Margin: 0.05, DaysAhead: 3} }

// Check returns an error for each setting that is out of range.
func (p Params) Check() error {
	var problems []error
	if !(p.Margin >= 0 && p.Margin < 1) {
		problems = append(problems, fmt.Errorf("due_margin is %g: give a share from 0 to below 1", p.Margin))
	}
	if p.DaysAhead < 0 || p.DaysAhead > maxDaysAhead {
		problems = append(problems, fmt.Errorf("due_days_ahead is %d: give 0 to %d working days", p.DaysAhead, maxDaysAhead))
	}
	return errors.Join(problems...)
}

// due reports whether c must be visited on day: an override says so, or its
// stock is under the margin by the next day on which it could be.
func (p Params) due(depot *retailer.Depot, c list.Candidate, day civil.Date) bool {
	next := day + 1
	for next < day+longestClosureDays && !depot.CanVisit(c.Customer, next) && c.Customer.Active(next) {
		next++
	}
	return c.ForcedOn(day) || c.Customer.Active(day) && c.Outlook.Expected(next) < p.Margin*c.Customer.CapacityKg()
}

// Shortlist returns the customers who fall due on one of the listed days.
func Shortlist(depot *retailer.Depot, date civil.Date, all []list.Candidate, p Params) []list.Candidate {
	days := depot.Calendar.Days(date, p.DaysAhead+1)
	return slices.DeleteFunc(slices.Clone(all), func(c list.Candidate) bool {
		return !slices.ContainsFunc(days, func(day civil.Date) bool { return p.due(depot, c, day) })
	})
}

// Start returns the only try that the rule needs.
func Start(*list.Input, Params) list.Try { return list.Try{} }

// Solve returns the rule's list, whatever the try and the budget.
func Solve(ctx context.Context, in *list.Input, p Params, _ list.Try, _ plan.Budget) (list.Result, error) {
	return Heuristic(in, p), ctx.Err()
}

// Heuristic lists each day's due customers, the most urgent first, until the
// fleet's trips are loaded. The rest wait for the next day. Trucks and trips
// are left to the router.
func Heuristic(in *list.Input, p Params) list.Result {
	r := list.Result{Solve: plan.Solve{
		Stage: plan.StageList, Method: plan.MethodHeuristic, Status: plan.StatusSkipped,
		Depot: in.Depot.ID, Problem: "due date",
	}}
	roads := in.Routing()
	picked := make([]bool, len(in.Candidates))
	for _, day := range in.Depot.Calendar.Days(in.Date, p.DaysAhead+1) {
		var due []int
		for i, c := range in.Candidates {
			if !picked[i] && p.due(&in.Depot, c, day) {
				due = append(due, i)
			}
		}
		slices.SortStableFunc(due, func(a, b int) int {
			return cmp.Compare(in.Candidates[b].Urgency(day), in.Candidates[a].Urgency(day))
		})
		trucks := in.Depot.TrucksOn(day)
		loads := make([]routing.Tour, len(trucks))
		for _, i := range due {
			c := in.Candidates[i]
			if picked[i] = in.Depot.CanVisit(c.Customer, day) && load(roads.On(day), trucks, loads, i); picked[i] {
				r.Picks = append(r.Picks, pick(c, day))
			} else if day == in.Date {
				r.Leave(in, i, roads.Explain(i))
			}
		}
	}
	return r
}

// load puts a visit on the first trip that has room for it.
func load(roads *routing.Input, trucks []retailer.Truck, loads []routing.Tour, visit int) bool {
	for k := range trucks {
		truck := &trucks[k]
		if !roads.Fits(truck, routing.Tour{{visit}}) {
			continue
		}
		for n, trip := range loads[k] {
			if trip = append(trip, visit); truck.Holds(roads.Load(trip)) {
				loads[k][n] = trip
				return true
			}
		}
		if len(loads[k]) < truck.MaxTrips {
			loads[k] = append(loads[k], []int{visit})
			return true
		}
	}
	return false
}

func pick(c list.Candidate, day civil.Date) plan.Pick {
	reason := "Its gas is expected to run low before the next possible visit."
	if c.ForcedOn(day) {
		reason = c.WhyForced(day)
	}
	return plan.Pick{CustomerID: c.Customer.ID, Date: day, Urgent: true, Priority: c.Urgency(day), Reason: reason}
}
