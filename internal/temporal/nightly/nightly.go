// Package nightly manages the Temporal Schedule that starts DailyPlan each day,
// and raises the alarm when its plan does not come.
package nightly

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	commonpb "go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/workflows"
)

const (
	// catchUp is under a day, so an outage of any length is followed by one run at most.
	catchUp = 23 * time.Hour
	// overlap lets tomorrow's run start while today's waits for ops.
	overlap = enums.SCHEDULE_OVERLAP_POLICY_ALLOW_ALL
	// longestBackfillDays stays inside the number of starts that Temporal buffers.
	longestBackfillDays = 366
)

var errBadRequest = errors.New("its input cannot be read")

// Daily is a schedule and its state.
type Daily struct {
	ID       string                 `json:"id"`
	At       civil.Clock            `json:"at"`
	Timezone string                 `json:"timezone"`
	Request  activities.PlanRequest `json:"request"`
	Paused   bool                   `json:"paused"`
	Note     string                 `json:"note,omitempty"`
	Next     []time.Time            `json:"next"`
	Created  time.Time              `json:"created"`
	// Started counts the runs so far, and Recent has the IDs of the last few.
	Started int      `json:"started"`
	Recent  []string `json:"recent"`
}

// Put creates the schedule, or updates the one with its ID, which stays paused
// if it was. Another program's is refused. It fires every day in the retailer's
// time zone: the run itself knows the days off, so a new holiday needs no new schedule.
func Put(ctx context.Context, c client.Client, d Daily) (created bool, err error) {
	_, set, err := d.Request.Open(ctx)
	if err != nil {
		return false, err
	}
	if _, err := policy.Resolve(d.Request.Policy, set.Tuning()); err != nil {
		return false, err
	}
	only := func(value civil.Clock) []client.ScheduleRange { return []client.ScheduleRange{{Start: int(value)}} }
	spec := client.ScheduleSpec{
		TimeZoneName: set.Timezone,
		Calendars:    []client.ScheduleCalendarSpec{{Hour: only(d.At / 3600), Minute: only(d.At / 60 % 60)}},
	}
	action := &client.ScheduleWorkflowAction{ID: d.ID, Workflow: workflows.DailyPlan, Args: []any{d.Request}, TaskQueue: workflows.TaskQueue}
	_, err = c.ScheduleClient().Create(ctx, client.ScheduleOptions{ID: d.ID, Spec: spec, Action: action, Overlap: overlap, CatchupWindow: catchUp, Paused: d.Paused})
	if !errors.Is(err, temporal.ErrScheduleAlreadyRunning) {
		return err == nil, err
	}
	return false, c.ScheduleClient().GetHandle(ctx, d.ID).Update(ctx, client.ScheduleUpdateOptions{
		DoUpdate: func(in client.ScheduleUpdateInput) (*client.ScheduleUpdate, error) {
			s := in.Description.Schedule
			if dailyPlanInput(s.Action) == nil {
				return nil, notOurs(d.ID)
			}
			s.Spec, s.Action, s.Policy = &spec, action, &client.SchedulePolicies{Overlap: overlap, CatchupWindow: catchUp}
			s.State.Paused = s.State.Paused || d.Paused
			return &client.ScheduleUpdate{Schedule: &s}, nil
		},
	})
}

// Get returns the schedule with a given ID.
func Get(ctx context.Context, c client.Client, id string) (Daily, error) {
	found, err := c.ScheduleClient().GetHandle(ctx, id).Describe(ctx)
	if _, absent := errors.AsType[*serviceerror.NotFound](err); absent {
		return Daily{}, fault.Newf("there is no schedule %q; see `lpgplan schedule list`, or create it", id)
	} else if err != nil {
		return Daily{}, err
	}
	s := found.Schedule
	d := Daily{
		ID: id, Timezone: s.Spec.TimeZoneName, Paused: s.State.Paused, Note: s.State.Note,
		Next: found.Info.NextActionTimes, Created: found.Info.CreatedAt, Started: found.Info.NumActions,
	}
	for _, calendar := range s.Spec.Calendars {
		if len(calendar.Hour) > 0 && len(calendar.Minute) > 0 {
			d.At = civil.NewClock(calendar.Hour[0].Start, calendar.Minute[0].Start)
		}
	}
	for _, run := range found.Info.RecentActions {
		if run.StartWorkflowResult != nil {
			d.Recent = append(d.Recent, run.StartWorkflowResult.WorkflowID)
		}
	}
	input := dailyPlanInput(s.Action)
	if input == nil {
		return d, notOurs(id)
	}
	if err := converter.GetDefaultDataConverter().FromPayload(input, &d.Request); err != nil {
		return d, fmt.Errorf("schedule %q: %w (%w); create it again", id, errBadRequest, err)
	}
	return d, nil
}

// dailyPlanInput returns the input with which a schedule starts DailyPlan, or nil if it does something else.
func dailyPlanInput(action client.ScheduleAction) *commonpb.Payload {
	start, is := action.(*client.ScheduleWorkflowAction)
	if !is || start.Workflow != workflows.DailyPlanName || len(start.Args) != 1 {
		return nil
	}
	input, _ := start.Args[0].(*commonpb.Payload)
	return input
}

func notOurs(id string) error {
	return fault.Newf("schedule %q is not one of lpgplan's; choose another ID", id)
}

// List returns the namespace's schedules of DailyPlan. One whose input was
// mistyped comes with as much of it as can be read, since it most needs watching.
func List(ctx context.Context, c client.Client) ([]Daily, error) {
	entries, err := c.ScheduleClient().List(ctx, client.ScheduleListOptions{})
	if err != nil {
		return nil, err
	}
	all := []Daily{}
	for entries.HasNext() {
		entry, err := entries.Next()
		if err != nil {
			return nil, err
		}
		d, err := Get(ctx, c, entry.ID)
		if _, other := errors.AsType[*fault.Error](err); other { // another program's, or just deleted
			continue
		}
		if err != nil && !errors.Is(err, errBadRequest) {
			return nil, err
		}
		all = append(all, d)
	}
	return all, nil
}

// Backfill starts the runs that would have planned the delivery dates from one
// day to another. They run one after another, as each counts the stops of the
// one before. It returns the number of runs, those of days off included.
func Backfill(ctx context.Context, c client.Client, d Daily, from, to civil.Date) (runs int, err error) {
	if from > to || to.Sub(from) >= longestBackfillDays {
		return 0, fault.Newf("--from %s must not be after --to %s, nor more than a year before it", from, to)
	}
	req := d.Request
	req.SkipBadRows = cmp.Or(req.SkipBadRows, new(true)) // as its runs will have it
	_, calendar, err := req.Calendar(ctx, time.Now())
	if err != nil {
		return 0, err
	}
	zone, err := time.LoadLocation(d.Timezone)
	if err != nil {
		return 0, fmt.Errorf("the schedule's time zone: %w", err)
	}
	first, last := calendar.Previous(from), calendar.Previous(calendar.Previous(to+1))
	switch {
	case first > last:
		return 0, fault.Newf("there is no working day from %s to %s", from, to)
	case last.At(d.At, zone).After(time.Now()):
		return 0, fault.Newf("the run for %s is not due yet; end the backfill earlier, or use `lpgplan plan`", calendar.Next(last))
	}
	// The margin takes in both ends, whether the server counts them in or out.
	const margin = time.Minute
	period := client.ScheduleBackfill{Start: first.At(d.At, zone).Add(-margin), End: last.At(d.At, zone).Add(margin), Overlap: enums.SCHEDULE_OVERLAP_POLICY_BUFFER_ALL}
	return last.Sub(first) + 1, c.ScheduleClient().GetHandle(ctx, d.ID).Backfill(ctx, client.ScheduleBackfillOptions{Backfill: []client.ScheduleBackfill{period}})
}
