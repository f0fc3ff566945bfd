package sim

import (
	"cmp"
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/travel"
)

// Resolve is policy.Resolve with one more name: the policy "recorded", whose
// visits are routed by the default policy's router.
func Resolve(spec string, tuning plan.Tuning) (policy.Policy, error) {
	name := ""
	if spec == policy.Recorded {
		name, spec = spec, policy.Default
	}
	p, err := policy.Resolve(spec, tuning)
	p.Name = cmp.Or(name, p.Name)
	return p, err
}

// Retrace returns the replacements that the retailer really made on a day as a plan, routed by p's router.
func Retrace(ctx context.Context, rec *retailer.Records, day civil.Date, p policy.Policy, roads *travel.Service, budget plan.Budget) (plan.Plan, error) {
	in := recorded(rec, day)
	points := []geo.Point{rec.Depot.At}
	for _, visit := range in.Visits {
		points = append(points, visit.Customer.At)
	}
	found, err := roads.On(&rec.Depot, day).Matrix(ctx, points, travel.AllPairs)
	if err != nil {
		return plan.Plan{}, err
	}
	in.Roads = found.Matrix
	routes, err := pipeline.Retrace(ctx, in, p.Search, budget)
	driven := plan.Plan{
		FormatVersion: plan.FormatVersion, Date: day, Policy: policy.Recorded,
		Trips: routes.Trips, Breaks: routes.Breaks, Unplanned: routes.Left,
	}
	driven.Warn(found.Warnings...)
	return driven, err
}

// recorded returns a day's replacements as a routing problem with no Roads yet. They did
// happen, so the depot and its customers are open in it even if the calendar says otherwise.
func recorded(rec *retailer.Records, day civil.Date) routing.Input {
	in := routing.Input{Depot: rec.Depot, Date: day}
	if len(in.Depot.TrucksOn(day)) == 0 {
		in.Depot.Calendar = retailer.Calendar{Workdays: civil.NewWeekdays(day.Weekday())}
		in.Depot.Trucks = slices.Clone(in.Depot.Trucks)
		for i := range in.Depot.Trucks {
			in.Depot.Trucks[i].Closures, in.Depot.Trucks[i].PartClosures = nil, nil
		}
	}
	for _, c := range rec.Customers {
		if c.LastReplaced(day) != day || !c.Active(day) {
			continue
		}
		if c.CanSwapBoth() && c.SwappedBoth(c.SwapOn(day)) {
			c = c.WithBothBanks()
		}
		c.ClosedDays, c.Closures, c.PartClosures, c.Held, c.Pins = 0, nil, nil, nil, nil
		pick := plan.Pick{CustomerID: c.ID, Date: day, Urgent: true, Priority: 1, Reason: "The retailer's records show a replacement on this day."}
		in.Visits = append(in.Visits, routing.Visit{Customer: &c, Pick: pick})
	}
	return in
}
