package nightly

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/storage/work"
	"github.com/lpgplan/lpgplan/workflows"
)

const (
	checkEvery = 30 * time.Second
	// weekKeptFor spares the input a reading at every check.
	weekKeptFor = 10 * time.Minute
	// askTimeout bounds each question to Temporal or a store: either may be why there is no plan.
	askTimeout = 20 * time.Second
)

// Watch raises the alarm when a schedule's plan is not in force in time. It
// looks at the published plans and not at the runs, so it notices whatever the
// cause: a run that hangs, was terminated or never started. It runs outside
// Temporal, and goes on with the schedules that it knows while Temporal is away.
type Watch struct {
	Client client.Client
	PlanBy PlanBy
	Logger *slog.Logger

	weeks     activities.Weeks
	schedules []*watched
	lapses    atomic.Pointer[[]notify.Lapse]
}

// watched is a schedule, and what is known of its plans.
type watched struct {
	Daily
	week     activities.Week
	weekRead time.Time
	// inForce are the dates whose plans were seen, and logged those whose lapses were.
	inForce map[civil.Date]bool
	logged  map[civil.Date]bool
	// raised has the workflow IDs of the alarms that are sent, or in Temporal's hands.
	raised map[string]bool
}

// Run checks the schedules until ctx ends.
func (w *Watch) Run(ctx context.Context) {
	for ctx.Err() == nil {
		w.Check(ctx, time.Now())
		select {
		case <-ctx.Done():
		case <-time.After(checkEvery):
		}
	}
}

// Lapses returns what the last check found. It may be called at any time.
func (w *Watch) Lapses() []notify.Lapse {
	if lapses := w.lapses.Load(); lapses != nil {
		return *lapses
	}
	return nil
}

// Check looks for the plans that are due by now, and raises an alarm for each that is missing.
func (w *Watch) Check(ctx context.Context, now time.Time) {
	w.refreshSchedules(ctx)
	var lapses []notify.Lapse
	for _, schedule := range w.schedules {
		w.refreshWeek(ctx, schedule, now)
		for _, date := range w.PlanBy.dueDates(schedule.Daily, schedule.week, now) {
			lapse, lapsed := schedule.look(ctx, date)
			if !lapsed || ctx.Err() != nil {
				continue
			}
			lapse.Due = w.PlanBy.due(schedule.Daily, schedule.week, date)
			lapses = append(lapses, lapse)
			w.raise(ctx, schedule, lapse)
		}
	}
	w.lapses.Store(&lapses)
}

func (w *Watch) refreshSchedules(ctx context.Context) {
	asking, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	listed, err := List(asking, w.Client)
	if err != nil {
		if ctx.Err() == nil {
			w.Logger.Warn("the schedules cannot be listed; those already known are still watched", "error", err)
		}
		return
	}
	var schedules []*watched
	for _, daily := range listed {
		schedule := &watched{inForce: map[civil.Date]bool{}, logged: map[civil.Date]bool{}, raised: map[string]bool{}}
		if i := slices.IndexFunc(w.schedules, daily.isSameAs); i >= 0 {
			schedule = w.schedules[i]
		}
		schedule.Daily = daily
		schedules = append(schedules, schedule)
	}
	w.schedules = schedules
}

func (d Daily) isSameAs(known *watched) bool {
	return d.ID == known.ID && d.Request.Input == known.Request.Input && d.Request.Out == known.Request.Out
}

func (w *Watch) refreshWeek(ctx context.Context, schedule *watched, now time.Time) {
	if now.Sub(schedule.weekRead) < weekKeptFor {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	schedule.week, _ = w.weeks.Best(ctx, schedule.Request, now)
	schedule.week.Settings.Timezone = schedule.Timezone // which is known even if the settings are not
	schedule.weekRead = now
}

// look reports whether a date lacks the plan of any of the schedule's depots.
func (s *watched) look(ctx context.Context, date civil.Date) (lapse notify.Lapse, lapsed bool) {
	lapse = notify.Lapse{Schedule: s.ID, Paused: s.Paused, Date: date}
	manifest, err := s.current(ctx, date)
	if err != nil {
		lapse.Unreadable = err.Error()
		return lapse, !s.inForce[date]
	}
	lapse.Depots = slices.DeleteFunc(s.Request.Asked(s.week.Depots()), func(depot string) bool {
		return activities.PartOf(manifest, depot).Folder != ""
	})
	s.inForce[date] = manifest != nil && len(lapse.Depots) == 0
	return lapse, !s.inForce[date]
}

func (s *watched) current(ctx context.Context, date civil.Date) (*publish.Manifest, error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	out, err := store.Open(ctx, s.Request.Out)
	if err != nil {
		return nil, err
	}
	return publish.Current(ctx, out, date)
}

// raise tells of a lapse once on each channel. The message's ID is the same on
// every worker and after a restart, and Temporal starts an ID only once.
func (w *Watch) raise(ctx context.Context, schedule *watched, lapse notify.Lapse) {
	message := notify.Overdue(lapse)
	message.ID = fmt.Sprintf("%s-overdue-%s", lapse.Date, work.Digest(schedule.ID, schedule.Request.Out))
	if !schedule.logged[lapse.Date] {
		schedule.logged[lapse.Date] = true
		w.Logger.Error(message.Subject.String(), "event", message.Event, "schedule", schedule.ID, "due", lapse.Due)
	}
	message.Language = schedule.week.Settings.Language
	for _, channel := range notify.Listening().Channels {
		delivery := activities.Delivery{Channel: channel, Message: message}
		id := workflows.NotifyID(delivery)
		if schedule.raised[id] {
			continue
		}
		err := w.startNotify(ctx, delivery)
		if err != nil {
			err = channel.Send(ctx, message)
		}
		if err != nil {
			w.Logger.Error("the alarm was not delivered; it is tried again at the next check", "channel", channel, "error", err)
		}
		schedule.raised[id] = err == nil
	}
}

func (w *Watch) startNotify(ctx context.Context, delivery activities.Delivery) error {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	options := client.StartWorkflowOptions{
		ID:                    workflows.NotifyID(delivery),
		TaskQueue:             workflows.TaskQueue,
		WorkflowIDReusePolicy: enums.WORKFLOW_ID_REUSE_POLICY_REJECT_DUPLICATE,
	}
	_, err := w.Client.ExecuteWorkflow(ctx, options, workflows.Notify, delivery)
	if _, raisedAlready := errors.AsType[*serviceerror.WorkflowExecutionAlreadyStarted](err); raisedAlready {
		return nil
	}
	return err
}
