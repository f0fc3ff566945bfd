package pipeline

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/twoopt"
)

// Picked returns the IDs of the customers listed for the delivery date, in the list's order.
func (d *Day) Picked(picks []plan.Pick) []string {
	var ids []string
	for _, pick := range picks {
		if pick.Date == d.Date {
			ids = append(ids, pick.CustomerID)
		}
	}
	return ids
}

// HeuristicRoute orders the day's picks by the paper's post-processing. It
// needs neither solver nor search, so it is the last resort of every policy.
func (d *Day) HeuristicRoute(picks []plan.Pick, roads Roads) routing.Result {
	return twoopt.Solve(d.RouteInput(picks, roads), d.Policy.Exact.WaitWeight)
}

// RouteInput returns the routing problem of the picks for the delivery date.
func (d *Day) RouteInput(picks []plan.Pick, roads Roads) *routing.Input {
	in := &routing.Input{Depot: d.Depot, Date: d.Date, Visits: d.visits(picks)}
	places := []int{0}
	for v := range in.Visits {
		places = append(places, v+1)
	}
	in.Roads = roads.Matrix.Select(places)
	return in
}

// visits returns those of the picks for the delivery date.
func (d *Day) visits(picks []plan.Pick) (visits []routing.Visit) {
	for _, pick := range picks {
		if pick.Date == d.Date {
			visits = append(visits, d.visit(pick))
		}
	}
	return visits
}

func (d *Day) visit(pick plan.Pick) routing.Visit {
	return routing.NewVisit(&d.Customers[d.index(pick.CustomerID)], pick)
}

// obstacle says why no truck could serve roads.Places[i] on a trip of its own,
// even on a day when all of them work and nothing is closed or pinned.
func (d *Day) obstacle(roads Roads, i int) (plan.Unplanned, bool) {
	alone := d.alone(roads, i)
	customer := *alone.Visits[0].Customer
	customer.ClosedDays, customer.Closures, customer.Held, customer.ActiveFrom, customer.ActiveTo = 0, nil, nil, 0, 0
	customer.PartClosures, customer.Pins = nil, nil
	alone.Visits[0].Customer = &customer
	alone.Depot.Trucks = slices.Clone(d.Depot.Trucks)
	for t := range alone.Depot.Trucks {
		alone.Depot.Trucks[t].Closures, alone.Depot.Trucks[t].PartClosures = nil, nil
	}
	why := alone.Explain(0)
	return why, why.Cause != plan.CauseFleetFull
}

// alone returns the routing problem whose only visit is to roads.Places[i].
func (d *Day) alone(roads Roads, i int) routing.Input {
	visit := d.visit(plan.Pick{CustomerID: roads.Places[i], Date: d.Date})
	return routing.Input{Depot: d.Depot, Date: d.Date, Visits: []routing.Visit{visit}, Roads: roads.Matrix.Select([]int{0, i + 1})}
}
