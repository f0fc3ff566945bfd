package main

import (
	"context"
	"fmt"
	"time"

	"github.com/schollz/progressbar/v3"
	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/workflows"
)

// showSteps prints a line for each step of a run as it ends, from the run's own history.
func (s *session) showSteps(ctx context.Context, run client.WorkflowRun) {
	scheduled := map[int64]*history.HistoryEvent{}
	waitsForOps := false // a replan's timer only waits for its turn to publish
	events := s.GetWorkflowHistory(ctx, run.GetID(), run.GetRunID(), true, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		event, err := events.Next()
		if err != nil {
			return // the result, or its error, comes by another way
		}
		switch event.GetEventType() {
		case enums.EVENT_TYPE_WORKFLOW_EXECUTION_STARTED:
			waitsForOps = event.GetWorkflowExecutionStartedEventAttributes().GetWorkflowType().GetName() == workflows.DailyPlanName
		case enums.EVENT_TYPE_ACTIVITY_TASK_SCHEDULED:
			scheduled[event.GetEventId()] = event
		case enums.EVENT_TYPE_ACTIVITY_TASK_COMPLETED:
			s.showStep(scheduled[event.GetActivityTaskCompletedEventAttributes().GetScheduledEventId()], event)
		case enums.EVENT_TYPE_TIMER_STARTED:
			if waitsForOps {
				s.say("%s; answer with `lpgplan retry %s`", summaryOf(event), run.GetID())
			}
		case enums.EVENT_TYPE_WORKFLOW_EXECUTION_SIGNALED:
			s.showWaitingDepot(event.GetWorkflowExecutionSignaledEventAttributes())
		case enums.EVENT_TYPE_START_CHILD_WORKFLOW_EXECUTION_INITIATED:
			if event.GetStartChildWorkflowExecutionInitiatedEventAttributes().GetWorkflowType().GetName() != workflows.NotifyName {
				scheduled[event.GetEventId()] = event
			}
		case enums.EVENT_TYPE_CHILD_WORKFLOW_EXECUTION_COMPLETED:
			s.showChild("Planned", scheduled[event.GetChildWorkflowExecutionCompletedEventAttributes().GetInitiatedEventId()])
		case enums.EVENT_TYPE_CHILD_WORKFLOW_EXECUTION_FAILED:
			s.showChild("Failed", scheduled[event.GetChildWorkflowExecutionFailedEventAttributes().GetInitiatedEventId()])
		}
	}
}

func (s *session) showStep(start, end *history.HistoryEvent) {
	var result struct{ Note string }
	_ = converter.GetDefaultDataConverter().FromPayloads(end.GetActivityTaskCompletedEventAttributes().GetResult(), &result) // not every step has a note
	note := summaryOf(start)
	if result.Note != "" {
		note += ": " + result.Note
	}
	took := end.GetEventTime().AsTime().Sub(start.GetEventTime().AsTime())
	s.say("%-12s %5.1fs  %s", start.GetActivityTaskScheduledEventAttributes().GetActivityType().GetName(), took.Seconds(), note)
}

// showChild says how a child ended, if its start was noted.
func (s *session) showChild(end string, start *history.HistoryEvent) {
	if start != nil {
		s.say("%s %s", end, summaryOf(start))
	}
}

func (s *session) showWaitingDepot(signal *history.WorkflowExecutionSignaledEventAttributes) {
	var depot string
	if signal.GetSignalName() == workflows.WaitingSignal && converter.GetDefaultDataConverter().FromPayloads(signal.GetInput(), &depot) == nil {
		s.say("A solve of depot %s failed, and waits for ops; answer with `lpgplan retry`", depot)
	}
}

func summaryOf(event *history.HistoryEvent) (summary string) {
	_ = converter.GetDefaultDataConverter().FromPayload(event.GetUserMetadata().GetSummary(), &summary) // an older server keeps none
	return summary
}

// showDays draws a bar of the days that the lanes have finished, which it counts in the store.
func (s *session) showDays(ctx context.Context, run client.WorkflowRun) {
	var study activities.Study
	for study.Days == 0 { // until the input has been read
		if reply, err := s.QueryWorkflow(ctx, run.GetID(), run.GetRunID(), workflows.StudyQuery); err == nil {
			_ = reply.Get(&study)
		}
		if study.Days == 0 && !waitToPoll(ctx) {
			return
		}
	}
	bar := s.newBar(study)
	defer fmt.Fprintln(s.progress)
	for done := study.Done; done < study.Days && waitToPoll(ctx); {
		done = 0
		for _, lane := range study.Lanes {
			plans, _ := s.out.List(ctx, lane.PlansFolder()) // a miss only makes the bar late
			done += len(plans)
		}
		if planned := done - study.Done; planned > int(bar.State().CurrentNum) {
			_ = bar.Set(planned)
		}
	}
}

// waitToPoll reports whether there is still a run to ask after.
func waitToPoll(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(500 * time.Millisecond):
		return true
	}
}

func (s *session) newBar(study activities.Study) *progressbar.ProgressBar {
	days, done := study.Days, study.Done
	if done > 0 {
		s.say("Resuming: %d of %d days are done.", done, days)
	}
	if study.Redone > 0 {
		s.say("Stored days to plan again: %d. They were planned without HiGHS or without roads, or after a day that was.", study.Redone)
	}
	redraw := 15 * time.Second // a log file keeps every drawing
	if isTerminal(s.progress) {
		redraw = 0
	}
	return progressbar.NewOptions(max(days-done, 1), progressbar.OptionSetWriter(s.progress), progressbar.OptionSetDescription("Days planned"),
		progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(true),
		progressbar.OptionThrottle(redraw), progressbar.OptionSetWidth(30), progressbar.OptionSetRenderBlankState(true))
}
