package sim

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// Visible returns the records as they would stand had plans been carried out
// from a day on. Replacements from that day are the plans' own, and the
// overrides and missed marks that answered the retailer's plans are gone.
// Readings and weather are shared with rec: a snapshot cuts them off at its as_of.
func Visible(rec *retailer.Records, from civil.Date, plans []plan.Plan) *retailer.Records {
	visited := map[string][]civil.Date{}
	for i := range plans {
		for _, id := range visitsOf(&plans[i]) {
			visited[id] = append(visited[id], plans[i].Date)
		}
	}
	before := func(dates []civil.Date) []civil.Date {
		n, _ := slices.BinarySearch(dates, from)
		return slices.Clone(dates[:n])
	}
	seen := *rec
	seen.Customers = slices.Clone(rec.Customers)
	for i := range seen.Customers {
		c := &seen.Customers[i]
		c.Missed, c.Forced, c.Held = before(c.Missed), before(c.Forced), before(c.Held)
		c.Replaced = append(before(c.Replaced), visited[c.ID]...)
		slices.Sort(c.Replaced)
		c.Replaced = slices.Compact(c.Replaced)
	}
	return &seen
}

// visitsOf lists the customers whose cylinders a plan replaces.
func visitsOf(p *plan.Plan) []string {
	var ids []string
	for _, trip := range p.Trips {
		for _, stop := range trip.Stops {
			ids = append(ids, stop.CustomerID)
		}
	}
	if p.Policy == policy.Recorded {
		for _, u := range p.Unplanned {
			ids = append(ids, u.CustomerID)
		}
	}
	return ids
}

// Recorded returns the replacements on record for a day as a routing problem,
// whose Roads are left to the caller. They did happen, so the depot and its
// customers are open in it even if the calendar says otherwise. Ask for every
// calendar day, and name the plans policy.Recorded.
func Recorded(rec *retailer.Records, day civil.Date) routing.Input {
	in := routing.Input{Depot: rec.Depot, Date: day}
	if len(in.Depot.TrucksOn(day)) == 0 {
		in.Depot.Calendar = retailer.Calendar{Workdays: civil.NewWeekdays(day.Weekday())}
		in.Depot.Trucks = slices.Clone(in.Depot.Trucks)
		for i := range in.Depot.Trucks {
			in.Depot.Trucks[i].Closures = nil
		}
	}
	for _, c := range rec.Customers {
		if c.LastReplaced(day) != day || !c.Active(day) {
			continue
		}
		c.ClosedDays, c.Closures, c.Held = 0, nil, nil
		pick := plan.Pick{CustomerID: c.ID, Date: day, Urgent: true, Priority: 1, Reason: "The retailer's records show a replacement on this day."}
		in.Visits = append(in.Visits, routing.Visit{Customer: &c, Pick: pick})
	}
	return in
}
