package activities

import (
	"context"
	"slices"
	"sync"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const oldPlanUnread notice.Kind = "old_plan_unread"

const (
	// publishedDays is how far back the plans say what a replacement put in: a bank may last a year.
	publishedDays = 366
	// plansAtOnce is how many plans are fetched at the same time.
	plansAtOnce = 8
	// droppedPlans is how many of the latest plans are asked for the stops that their replans gave up.
	droppedPlans = 5
)

// earlierPlans is what was published for the days that a request looks back on.
type earlierPlans struct {
	date, asOf civil.Date
	// stops are in order of date, for each depot that has been planned.
	stops map[string][]pipeline.PublishedStop
	// unread names the plans before as_of that could not be read. They do not hold up a new one.
	unread []notice.Notice
	// last is the latest of the plans. The new one starts from the trips that it intended.
	last plan.Plan
	// dropped are the stops that replans gave up, which come first on the date.
	dropped []pipeline.DroppedStop
}

func readPublished(ctx context.Context, req PlanRequest) (earlierPlans, error) {
	plans := earlierPlans{date: req.Date, asOf: req.AsOf, stops: map[string][]pipeline.PublishedStop{}}
	if req.Out == "" {
		return plans, nil
	}
	out, err := store.Open(ctx, req.Out)
	if err != nil {
		return plans, err
	}
	dates, err := publish.Dates(ctx, out, req.AsOf-publishedDays, req.Date)
	if err != nil {
		return plans, err
	}
	for batch := range slices.Chunk(dates, plansAtOnce) {
		if err := plans.readStops(ctx, out, batch); err != nil {
			return plans, err
		}
	}
	plans.last = lastPlan(ctx, out, dates)
	plans.dropped = readDropped(ctx, out, dates)
	return plans, ctx.Err()
}

// readStops adds the stops of some dates.
func (e *earlierPlans) readStops(ctx context.Context, out store.Store, dates []civil.Date) error {
	rows, failures := make([][]publish.StopRow, len(dates)), make([]error, len(dates))
	var fetching sync.WaitGroup
	for i, day := range dates {
		fetching.Go(func() { rows[i], failures[i] = publish.StopsOn(ctx, out, day) })
	}
	fetching.Wait()
	for i, day := range dates {
		switch {
		case failures[i] == nil:
			e.add(rows[i])
		case day >= e.asOf:
			return failures[i]
		default:
			e.unread = append(e.unread, oldPlanUnread.With(notice.Fields{"date": day.String(), "failure": failures[i].Error()}))
		}
	}
	return nil
}

// add takes one day's stops, in which those of a truck are in the order driven.
func (e *earlierPlans) add(rows []publish.StopRow) {
	firstArrival := map[string]civil.Clock{}
	for _, row := range rows {
		// A time that cannot be read stays 0:00, which only makes its stop look late.
		arrival, _ := civil.ParseClock(row.Arrival)
		departure, _ := civil.ParseClock(row.Departure)
		if _, started := firstArrival[row.Truck]; !started {
			firstArrival[row.Truck] = arrival
		}
		e.stops[row.Depot] = append(e.stops[row.Depot], pipeline.PublishedStop{
			Date: row.Date, Truck: row.Truck, CustomerID: row.CustomerID, Cylinders: row.Cylinders, CylinderKg: row.CylinderKg,
			TruckLeft: firstArrival[row.Truck], Departure: departure,
		})
	}
}

// snapshot returns what was known of a depot, set against its published plans,
// and adds what is doubtful in it to the brief.
func (e earlierPlans) snapshot(room *snapshot.Room, records *retailer.Records, brief *Brief) retailer.Snapshot {
	snap, flags := snapshot.TakeIn(room, records, e.asOf)
	pipeline.CarryOver(&snap, e.dropped, e.date)
	found := pipeline.Reconcile(&snap, e.stops[snap.Depot.ID], brief.Policy.Forecast)
	brief.Assumed, brief.Intended = found.Assumed, e.last.Intended(snap.Depot.ID)
	brief.Foretold = e.last.Foretold(snap.Depot.ID)
	brief.Leading = slices.Concat(found.Leading, brief.Leading)
	brief.OnInput = slices.Concat(found.OnInput, e.unread, brief.OnInput)
	brief.Notices = append(brief.Notices, flags...)
	if stale := snapshot.Stale(&snap); !stale.IsZero() {
		brief.Leading = append(brief.Leading, stale)
	}
	return snap
}

// readDropped returns the stops that replans gave up, in order of date. It passes
// over a plan that cannot be read, which readStops reports.
func readDropped(ctx context.Context, out store.Store, dates []civil.Date) (dropped []pipeline.DroppedStop) {
	for _, day := range dates[max(len(dates)-droppedPlans, 0):] {
		customerIDs, _ := publish.DroppedOn(ctx, out, day)
		for _, id := range customerIDs {
			dropped = append(dropped, pipeline.DroppedStop{Date: day, CustomerID: id})
		}
	}
	return dropped
}
