package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/check"
)

// Findings is what reading the input and forecasting found to tell the dispatcher.
type Findings struct {
	// Leading put the whole plan in doubt, as a stopped feed does. They are its first warnings.
	Leading []notice.Notice
	// OnInput are the warnings about single rows and files.
	OnInput  []notice.Notice
	Flags    []plan.Flag
	SetAside []plan.SetAside
	Assumed  []plan.Assumed
}

// Answers is what the steps of a day gave.
type Answers struct {
	Findings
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
		Coming: d.coming(a.List.Picks), Flags: slices.DeleteFunc(slices.Clone(a.Flags), ofWholeDepot),
		SetAside: a.SetAside, Assumed: a.Assumed, MissingTruckHours: a.List.MissingTruckHours,
	}
	p.Unplanned = append(plan.LeftOutByBadRows(a.SetAside), p.Unplanned...) // nothing is known of them, so they come first
	forecast.Stake(p.Flags, d.Outlooks)
	if a.List.Solve.Stage != "" {
		p.Solves = append(p.Solves, a.List.Solve)
	}
	p.Solves = append(p.Solves, a.Route.Solves...)
	for _, solves := range [][]plan.Solve{p.Solves, p.Tries} {
		for i := range solves {
			solves[i].Depot = d.Depot.ID
		}
	}
	p.Warn(d.warnings(a, &p)...)

	return p, check.Plan(d.Rules(a.RouteRoads), &p)
}

// Rules returns what the checker holds the day's plan to.
func (d *Day) Rules(roads Roads) check.Rules {
	rules := check.Rules{Depot: d.Depot, Customers: d.Customers, Places: roads.Places, Roads: roads.Matrix}
	for i := range d.Customers {
		if d.due(i) {
			rules.Due = append(rules.Due, d.Customers[i].ID)
		}
	}
	return rules
}
