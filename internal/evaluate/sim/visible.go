package sim

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
)

// Known returns all that the plan for a date may be made from: the office's
// records on the working day before, once the run's earlier plans are carried out.
// As in a live run, the records are set against those plans.
func (r *Run) Known(date civil.Date, p forecast.Params) retailer.Snapshot {
	records := r.world.Records
	asOf := records.Depot.Calendar.Previous(date)
	records.Customers = slices.Clone(records.Customers)
	for i := range records.Customers {
		r.tellOffice(&records.Customers[i], &r.State.Sites[i], asOf, date)
	}
	snap, _ := snapshot.Take(&records, asOf)
	pipeline.Reconcile(&snap, r.State.Sent, p)
	return snap
}

// tellOffice puts a run's own history in the place of the retailer's, from the period's first day on.
func (r *Run) tellOffice(c *retailer.Customer, site *Site, asOf, date civil.Date) {
	r.world.forgetPeriod(c)
	for _, swap := range site.Swaps {
		c.Replace(swap)
	}
	c.Missed = append(c.Missed, site.Missed...)
	if !r.world.Frictions.Calls {
		return
	}
	c.Sightings = withCalls(c.Sightings, site.Calls)
	// A caller whose visit was recorded and never made keeps asking, whatever the records say.
	hasPhoned := !site.Gas.DrySince.IsZero() && site.Gas.DrySince <= asOf
	if hasPhoned && c.Open(date) {
		c.Forced = append(c.Forced, date)
	}
}

// forgetPeriod removes the retailer's own deliveries in the period, and the
// overrides, marks and sightings that answered them. An absence stays, and so
// does the truck that a visit was pinned to, should the run make one on that day.
func (w *World) forgetPeriod(c *retailer.Customer) {
	sightings := slices.DeleteFunc(slices.Clone(c.Sightings), func(s retailer.Sighting) bool {
		return s.Date > w.From && s.Seen != retailer.Away
	})
	before := func(dates []civil.Date) []civil.Date {
		n, _ := slices.BinarySearch(dates, w.From)
		return dates[:n:n]
	}
	*c = c.KnownOn(w.From - 1)
	c.Sightings, c.Forced, c.Held = sightings, before(c.Forced), before(c.Held)
}
