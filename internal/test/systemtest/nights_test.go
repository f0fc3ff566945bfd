package systemtest

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
)

// twoDepots is tiny with a second depot, east, whose one customer E is as dry as 007.
func twoDepots() tables {
	retailer := tiny().
		with("lpgplan.yaml", "reload_min: 20}", "reload_min: 20}, {id: east, lat: 35, lon: 141, reload_min: 20}").
		with("lpgplan.yaml", "trucks: [", `trucks: [{id: t2, depot: east, start: "08:00", end: "17:00", payload_kg: 900, max_trips: 1, deck: [9, 8, 7, 6, 5]}, `).
		with("customers.csv", "\n", ",main\n").with("customers.csv", "closed_days,main", "closed_days,depot_id").
		add("customers.csv", "E,35.09,141,50,1,,,,east\n").
		add("meters.csv", "m5,E,smart\n").
		add("replacements.csv", "E,2024-10-25\n")
	for line := range strings.Lines(retailer["readings.csv"]) {
		if rest, found := strings.CutPrefix(line, "m1,"); found {
			retailer.add("readings.csv", "m5,"+rest)
		}
	}
	return retailer
}

// pausedSchedule makes a daily schedule with the given input and nothing more, as the first release did.
func (r *rig) pausedSchedule(at time.Time, input fields) client.ScheduleHandle {
	id := "nightly-" + rand.Text()[:8]
	daily := client.ScheduleCalendarSpec{Hour: []client.ScheduleRange{{Start: at.Hour()}}, Minute: []client.ScheduleRange{{Start: at.Minute()}}}
	schedule, err := r.ScheduleClient().Create(r.t.Context(), client.ScheduleOptions{
		ID: id, Paused: true,
		Spec:   client.ScheduleSpec{TimeZoneName: at.Location().String(), Calendars: []client.ScheduleCalendarSpec{daily}},
		Action: &client.ScheduleWorkflowAction{ID: id, Workflow: "DailyPlan", Args: []any{input}, TaskQueue: "lpgplan"},
	})
	must(r.t, err)
	return schedule
}

// scheduled has a schedule start the run that is meant for a given minute, past or future.
func (r *rig) scheduled(at time.Time, input fields) client.WorkflowRun {
	schedule := r.pausedSchedule(at, input)
	period := client.ScheduleBackfill{Start: at.Add(-time.Minute), End: at.Add(time.Minute)}
	must(r.t, schedule.Backfill(r.t.Context(), client.ScheduleBackfillOptions{Backfill: []client.ScheduleBackfill{period}}))
	id := schedule.GetID() + "-" + at.UTC().Format(time.RFC3339)
	eventually(r.t, "the scheduled run", func() bool { _, err := r.DescribeWorkflow(r.t.Context(), id, ""); return err == nil })
	must(r.t, schedule.Delete(r.t.Context()))
	return r.GetWorkflow(r.t.Context(), id, "")
}

// evening returns 17:00 in Tokyo on a date.
func (r *rig) evening(date string) time.Time {
	day, err := civil.ParseDate(date)
	must(r.t, err)
	zone, err := time.LoadLocation("Asia/Tokyo")
	must(r.t, err)
	return day.At(civil.NewClock(17, 0), zone)
}

// reset starts a run again from the end of one of its workflow tasks.
func (r *rig) reset(id, runID string, taskEvent int64) client.WorkflowRun {
	reset, err := r.ResetWorkflowExecution(r.t.Context(), &workflowservice.ResetWorkflowExecutionRequest{
		Namespace: r.Namespace, WorkflowExecution: &common.WorkflowExecution{WorkflowId: id, RunId: runID},
		WorkflowTaskFinishEventId: taskEvent, Reason: "test",
	})
	must(r.t, err)
	return r.GetWorkflow(r.t.Context(), id, reset.GetRunId())
}

// told waits for the webhook to hear of an event from a run or its depots.
func (r *rig) told(run client.WorkflowRun, event notify.Event) (message notify.Payload) {
	r.t.Helper()
	eventually(r.t, fmt.Sprint("the message ", event), func() bool {
		all := r.hook.Received()
		i := slices.IndexFunc(all, func(p notify.Payload) bool { return p.Event == event && strings.HasPrefix(p.Run, run.GetID()) })
		if i >= 0 {
			message = all[i]
		}
		return i >= 0
	})
	return message
}

// awaitMessages waits for a run and all that it has started, and so for its messages to be delivered.
func (r *rig) awaitMessages(id string) {
	eventually(r.t, "the end of "+id, func() bool {
		state, err := r.DescribeWorkflow(r.t.Context(), id, "")
		return err == nil && state.Status != enums.WORKFLOW_EXECUTION_STATUS_RUNNING
	})
	for _, event := range r.history(id, "").Events {
		if child := event.GetChildWorkflowExecutionStartedEventAttributes(); child != nil {
			r.awaitMessages(child.GetWorkflowExecution().GetWorkflowId())
		}
	}
}

// heard returns the events of the messages that the webhook has accepted and that picks chooses, sorted.
func (r *rig) heard(picks func(notify.Payload) bool) (events []string) {
	for _, message := range r.hook.Received() {
		if picks(message) {
			events = append(events, string(message.Event))
		}
	}
	slices.Sort(events)
	return events
}

func from(run client.WorkflowRun) func(notify.Payload) bool {
	return func(p notify.Payload) bool { return strings.HasPrefix(p.Run, run.GetID()) }
}
