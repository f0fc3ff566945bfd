// Package replan plans the rest of a day that has a plan in force. It works out
// from the records how far each truck has come, hands what is left to package
// repair, and puts the answer behind what is past, so that the new plan holds the whole day.
package replan

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/check"
	"github.com/lpgplan/lpgplan/internal/route/repair"
)

// Order is what the dispatcher asks for.
type Order struct {
	At civil.Clock `json:"at"`
	// KeepLoads says that the trucks which have not left are loaded for their first trips.
	KeepLoads bool `json:"keep_loads,omitempty"`
	// From names the revision that the replan starts from.
	From string `json:"from"`
}

// Day is a depot's day as it is known now, with its plan in force.
type Day struct {
	Order
	now    *pipeline.Day
	before *plan.Plan
	// earlier is the record of the replan that made the plan in force, if one did.
	earlier plan.Revised
	slots   map[string]plan.Slot
	trucks  []*progress
	// wanted are the customers still to visit, or to add if there is room.
	wanted []wanted
	// notMade are the stops that were tried and not made, the earlier replans' too.
	notMade []plan.NotMade
	news    bool
}

// New sets a plan in force against a day whose records run up to its date.
func New(now *pipeline.Day, before *plan.Plan, order Order) *Day {
	d := &Day{Order: order, now: withoutAnswered(now), before: before, slots: before.Slots()}
	d.earlier, _ = before.LastReplan(now.Depot.ID)
	d.notMade = slices.Clone(d.earlier.NotMade)
	d.follow()
	d.choose()
	return d
}

// withoutAnswered returns the day less what asks for visits that are now recorded.
func withoutAnswered(now *pipeline.Day) *pipeline.Day {
	day := *now
	day.Customers = slices.Clone(now.Customers)
	for i := range day.Customers {
		if c := &day.Customers[i]; c.LastRecorded(day.Date) == day.Date {
			c.Forced = nil
		}
	}
	return &day
}

// customer returns a customer of the day, or nil.
func (d *Day) customer(id string) *retailer.Customer {
	candidate, _ := d.now.Candidate(id)
	return candidate.Customer
}

func (d *Day) recorded(c *retailer.Customer) bool { return c.LastRecorded(d.now.Date) == d.now.Date }

// Places returns the customers among whom the roads are needed, the wanted ones first.
func (d *Day) Places() []string {
	var ids []string
	listed := map[string]bool{}
	add := func(id string) {
		if !listed[id] {
			ids, listed[id] = append(ids, id), true
		}
	}
	for _, w := range d.wanted {
		add(w.Customer.ID)
	}
	for _, truck := range d.trucks {
		for _, trip := range truck.trips {
			for _, e := range trip.past {
				add(e.CustomerID)
			}
		}
	}
	return ids
}

// Repaired is a whole day's routes, with what the next replan must know of them.
type Repaired struct {
	Route     routing.Result
	NotMade   []plan.NotMade
	Returning []plan.Returning
}

// Repair plans the rest of the day. The places of roads are those of Places.
func (d *Day) Repair(ctx context.Context, roads pipeline.Roads, budget plan.Budget) Repaired {
	net := newNetwork(roads)
	problem := &repair.Problem{Day: d.routing(roads), At: d.At, Stakes: d.stakes(), Params: d.now.Policy.Repair}
	problem.News = d.news || d.limitLifted(problem.Day)
	positions := make([]position, len(d.trucks))
	for k, truck := range d.trucks {
		positions[k] = d.locate(truck, net)
		problem.Trucks = append(problem.Trucks, positions[k].Truck)
	}
	asPlanned := d.alignTimes(problem, positions)
	answer := repair.Solve(ctx, problem, budget)

	out := Repaired{NotMade: slices.Clone(d.notMade), Returning: slices.Clone(d.earlier.Returning)}
	out.Route.Solves = []plan.Solve{answer.Solve}
	for k, truck := range d.trucks {
		rest := answer.Days[k]
		if planned, same := asPlanned[k]; same && !answer.Changed[k] && !d.servesNewCall(rest) {
			rest = planned
		}
		d.compose(&out, truck, positions[k], rest, net)
	}
	out.Route.Left = d.leftOut(problem.Day, answer.Left)
	return out
}

// Check puts the plan together and replays it. The error is a pipeline.BrokenPlan.
func (d *Day) Check(found pipeline.Findings, roads pipeline.Roads, repaired Repaired) (plan.Plan, error) {
	// What Assemble finds broken is by the rules of a day that starts at the depot.
	p, _ := d.lessUrgent(repaired.Route.Left).Assemble(pipeline.Answers{Findings: found, RouteRoads: roads, Route: repaired.Route})
	p.Coming = d.before.Coming
	p.Unplanned = append(p.Unplanned, d.gone(&p)...)
	revised := plan.Revised{
		Depot: d.now.Depot.ID, From: d.From, Replanned: true, At: d.At, KeptLoads: d.KeepLoads,
		Changes: plan.Compare(d.before, &p), NotMade: repaired.NotMade, Returning: repaired.Returning,
		Reload: d.reloads(&p), BothBanks: d.bothBanksLeftOut(&p),
	}
	for i := range d.now.Customers {
		if c := &d.now.Customers[i]; slices.Contains(c.Forced, p.Date) {
			revised.Forced = append(revised.Forced, c.ID)
		}
	}
	p.Revised = []plan.Revised{revised}
	if broken := check.Replan(d.now.Rules(roads), d.before, &p); len(broken) > 0 {
		return p, pipeline.BrokenPlan(broken)
	}
	return p, nil
}

// reloads names the trucks that have not left, and need other cylinders than they were to take.
func (d *Day) reloads(p *plan.Plan) []string {
	return slices.DeleteFunc(plan.Reloads(d.before, p), func(truck string) bool {
		return d.before.TripsOf(truck)[0].Depart < d.At || p.TripsOf(truck)[0].Depart < d.At
	})
}

// bothBanksLeftOut names the customers who were to get both banks, and now have no stop.
func (d *Day) bothBanksLeftOut(p *plan.Plan) (ids []string) {
	slots := p.Slots()
	for _, w := range d.wanted {
		if _, hasStop := slots[w.Customer.ID]; w.bothBanks && !hasStop {
			ids = append(ids, w.Customer.ID)
		}
	}
	return ids
}
