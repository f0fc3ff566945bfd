package pipeline

import (
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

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
		c, o := &d.Customers[i], &d.Outlooks[i]
		risk, class := d.Ratings[i].On(d.Date)
		statuses[i] = plan.Status{
			CustomerID: o.CustomerID, Depot: d.Depot.ID,
			RemainingKg: o.Expected(d.Date), RemainingP05Kg: o.Quantile(d.Date, 0.05), RemainingP95Kg: o.Quantile(d.Date, 0.95),
			Risk: risk, Class: class, EmptyOn: o.EmptyOn(), LastRead: o.LastRead, Smart: o.Smart, Guessed: o.Guessed,
			ListedFor: listed[o.CustomerID], StandbyKg: o.ReserveKg,
		}
		if d.Policy.Forecast.Method != forecast.Pooled { // the other methods keep no account of the standby bank
			statuses[i].StandbyKg = c.ReserveKg()
		}
		if c.Owed(d.Date) {
			statuses[i].NoGasSince = c.OwedSince()
		}
		if last := c.SwapOn(c.LastReplaced(d.Date)); last.Assumed {
			statuses[i].AssumedOn = last.Date
		}
	}
	return statuses
}
