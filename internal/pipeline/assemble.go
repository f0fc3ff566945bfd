package pipeline

import (
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/check"
)

// Answers is what the steps of a day gave.
type Answers struct {
	Stale      string   // why the input looks out of date, if it does
	Warnings   []string // about the input
	Notices    []plan.Notice
	ListRoads  Roads
	List       list.Result
	RouteRoads Roads
	Route      routing.Result
	Tries      []plan.Solve
}

// Assemble puts the answers together as a plan, and returns it with every rule that it breaks.
func (d *Day) Assemble(a Answers) (plan.Plan, []string) {
	p := plan.Plan{
		FormatVersion: plan.FormatVersion, Date: d.Date, AsOf: d.AsOf, Policy: d.Policy.Name,
		Trips: a.Route.Trips, Breaks: a.Route.Breaks, Unplanned: d.unplanned(a), Tries: a.Tries,
		Coming: d.coming(a.List.Picks), Flags: a.Notices, MissingTruckHours: a.List.MissingTruckHours,
	}
	if a.List.Solve.Stage != "" {
		p.Solves = append(p.Solves, a.List.Solve)
	}
	p.Solves = append(p.Solves, a.Route.Solves...)
	for _, solves := range [][]plan.Solve{p.Solves, p.Tries} {
		for i := range solves {
			solves[i].Depot = d.Depot.ID
		}
	}
	p.Warnings = d.warnings(a, &p)

	rules := check.Rules{Depot: d.Depot, Customers: d.Customers, Places: a.RouteRoads.Places, Roads: a.RouteRoads.Matrix}
	for i := range d.Customers {
		if d.due(i) {
			rules.Due = append(rules.Due, d.Customers[i].ID)
		}
	}
	return p, check.Plan(rules, &p)
}

// coming sums the picks of each working day after the date, up to the last that has any.
func (d *Day) coming(picks []plan.Pick) []plan.Workload {
	var last civil.Date
	for _, pick := range picks {
		last = max(last, pick.Date)
	}
	var days []plan.Workload
	for day := d.Depot.Calendar.Next(d.Date); day <= last; day = d.Depot.Calendar.Next(day) {
		load := plan.Workload{Date: day}
		for _, pick := range picks {
			if pick.Date == day {
				c := &d.Customers[d.index(pick.CustomerID)]
				load.Stops, load.Cylinders, load.LoadKg = load.Stops+1, load.Cylinders+c.Cylinders, load.LoadKg+c.LoadKg()
			}
		}
		days = append(days, load)
	}
	return days
}

// Statuses returns where each customer stands, given the list and the plan made from it.
func (d *Day) Statuses(picks []plan.Pick, p *plan.Plan) []plan.Status {
	listed := map[string]civil.Date{}
	for _, pick := range picks {
		if pick.Date > d.Date {
			listed[pick.CustomerID] = pick.Date
		}
	}
	for _, trip := range p.Trips {
		for _, stop := range trip.Stops {
			listed[stop.CustomerID] = d.Date
		}
	}
	statuses := make([]plan.Status, len(d.Customers))
	for i := range statuses {
		o := &d.Outlooks[i]
		risk, class := d.Ratings[i].On(d.Date)
		statuses[i] = plan.Status{
			CustomerID: o.CustomerID, Depot: d.Depot.ID,
			RemainingKg: o.Expected(d.Date), RemainingP05Kg: o.Quantile(d.Date, 0.05), RemainingP95Kg: o.Quantile(d.Date, 0.95),
			Risk: risk, Class: class, EmptyOn: o.EmptyOn(), LastRead: o.LastRead, Smart: o.Smart, Guessed: o.Guessed,
			ListedFor: listed[o.CustomerID],
		}
	}
	return statuses
}
