package nightly

import (
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	// runAllowance is the time that a run is given beyond its wait for ops.
	runAllowance = time.Hour
	// lastWarning is how long before the first shift the alarm is raised at the latest.
	lastWarning = 30 * time.Minute
)

const (
	planByAuto = "auto"
	planByNone = "none"
)

// PlanBy is when a schedule's plan must be in force: "auto", "none" or a time
// of day. The zero PlanBy is "none".
type PlanBy struct {
	auto  bool
	clock *civil.Clock
}

// AutoPlanBy allows a run its wait for ops and an hour more.
func AutoPlanBy() PlanBy { return PlanBy{auto: true} }

// IsNone reports whether no time is set.
func (p PlanBy) IsNone() bool { return !p.auto && p.clock == nil }

// Type implements pflag.Value.
func (PlanBy) Type() string { return "HH:MM" }

// String implements pflag.Value.
func (p PlanBy) String() string {
	switch {
	case p.auto:
		return planByAuto
	case p.clock == nil:
		return planByNone
	}
	return p.clock.String()
}

// Set implements pflag.Value.
func (p *PlanBy) Set(text string) error {
	if text == planByAuto || text == planByNone {
		*p = PlanBy{auto: text == planByAuto}
		return nil
	}
	clock, err := civil.ParseClock(text)
	*p = PlanBy{clock: &clock}
	return err
}

// due returns when the plan for a delivery date must be in force. A time of
// day means the first such time after the date's run is to start.
func (p PlanBy) due(schedule Daily, week activities.Week, date civil.Date) time.Time {
	zone, eve := week.Settings.Location(), week.Calendar.Previous(date)
	if !p.auto {
		if *p.clock <= schedule.At {
			return eve.Add(1).At(*p.clock, zone)
		}
		return eve.At(*p.clock, zone)
	}
	due := eve.At(schedule.At, zone).Add(schedule.Request.OpsWait.Value() + runAllowance)
	if latest := week.FirstShift(date).Add(-lastWarning); latest.Before(due) {
		return latest
	}
	return due
}

// dueDates returns the delivery dates, of today and the next, whose plans must be in force by now.
func (p PlanBy) dueDates(schedule Daily, week activities.Week, now time.Time) (dates []civil.Date) {
	for _, date := range []civil.Date{week.Today(now), week.NextDelivery(now)} {
		due := p.due(schedule, week, date)
		if week.Calendar.Working(date) && due.After(schedule.Created) && !due.After(now) {
			dates = append(dates, date)
		}
	}
	return dates
}
