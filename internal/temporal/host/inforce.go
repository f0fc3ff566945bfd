package host

import (
	"cmp"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

// inForce is what the gauges say of a delivery day's plan.
type inForce struct {
	date   civil.Date
	since  time.Time
	urgent int
}

// nextPlanInForce returns the plan of the next delivery day, out of those that
// runs have put in force. Where several folders have one, it gives the worst count.
// Replans change a day's figures, but not which day is next: their runs know no calendar.
func nextPlanInForce(days, replans []connection.Run, now time.Time) (plan inForce, found bool) {
	published := publishedRuns(days)
	plan.date = nextDeliveryDate(published, now)
	published = append(published, publishedRuns(replans)...)
	latest := map[string]connection.Run{}
	for _, run := range published {
		if run.Date == plan.date && run.InForceSince.After(latest[run.Out].InForceSince) {
			latest[run.Out] = run
		}
	}
	for _, run := range latest {
		plan.urgent = max(plan.urgent, run.Urgent)
		if run.InForceSince.After(plan.since) {
			plan.since = run.InForceSince
		}
	}
	return plan, len(latest) > 0
}

// publishedRuns returns the runs that put a plan in force, each with the time that it did.
func publishedRuns(runs []connection.Run) (published []connection.Run) {
	for _, run := range runs {
		endedPublished := run.State == workflows.StatePublished || run.State == workflows.StatePartial
		if run.InForceSince.IsZero() && endedPublished { // the first release did not record it
			run.InForceSince = run.Closed
		}
		if !run.InForceSince.IsZero() {
			published = append(published, run)
		}
	}
	return published
}

// nextDeliveryDate picks among the runs' dates. It is the next working day once
// that has a plan, and until then today. Without either it is the nearest date
// ahead, and failing that the latest past.
func nextDeliveryDate(runs []connection.Run, now time.Time) civil.Date {
	var current, ahead, past civil.Date
	for _, run := range runs {
		today := civil.DateOf(now.In(run.Eve.Location()))
		switch {
		case run.Date < today:
			past = max(past, run.Date)
		case !run.Eve.After(now):
			current = max(current, run.Date)
		case ahead.IsZero() || run.Date < ahead:
			ahead = run.Date
		}
	}
	return cmp.Or(current, ahead, past)
}
