package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/converter"

	"github.com/lpgplan/lpgplan/workflows"
)

const (
	// cancelGrace is how long an interrupted command waits for its run to clear up.
	cancelGrace = 15 * time.Second
	watchEvery  = 3 * time.Second
)

var errServerGone = errors.New("the local Temporal server stopped; run the command again")

// await returns a run's result, while show reports its progress. If ctx ends
// first the run is cancelled, and waited for so that it leaves nothing behind.
func await[T any](ctx context.Context, s *session, run client.WorkflowRun, show func(context.Context)) (result T, err error) {
	waiting, giveUp := context.WithCancelCause(context.WithoutCancel(ctx))
	defer giveUp(nil)
	defer context.AfterFunc(ctx, func() {
		s.say("Cancelling...")
		time.AfterFunc(cancelGrace, func() { giveUp(ctx.Err()) })
		if err := s.CancelWorkflow(waiting, run.GetID(), ""); err != nil {
			s.say("The run %s could not be cancelled: %v", run.GetID(), err)
		}
	})()
	shown := make(chan struct{})
	go func() { defer close(shown); show(waiting) }()
	go s.watch(waiting, run, giveUp)

	if err = run.Get(waiting, &result); waiting.Err() != nil {
		err = context.Cause(waiting)
	}
	select { // let the last lines out before the result
	case <-shown:
	case <-time.After(time.Second):
		giveUp(nil)
		<-shown
	}
	return result, err
}

// watch says why a run is not moving: no worker, or a step that keeps failing.
func (s *session) watch(ctx context.Context, run client.WorkflowRun, giveUp context.CancelCauseFunc) {
	var serverGone <-chan struct{}
	if s.server != nil {
		serverGone = s.server.Exited
	}
	said := map[string]bool{}
	once := func(text string) {
		if !said[text] && ctx.Err() == nil {
			said[text] = true
			s.say("%s", text)
		}
	}
	for {
		select {
		case <-ctx.Done():
			return
		case <-serverGone:
			giveUp(s.whyServerWent())
			return
		case <-time.After(watchEvery):
		}
		if s.server == nil && !s.HasWorker(ctx) {
			once("No worker polls the task queue " + workflows.TaskQueue + "; start lpgplan-worker.")
		}
		state, err := s.DescribeWorkflow(ctx, run.GetID(), "")
		if err != nil {
			continue // it is asked again soon
		}
		for _, step := range state.RawResponse.GetPendingActivities() {
			if failure := step.GetLastFailure(); failure != nil {
				once(step.GetActivityType().GetName() + " is being tried again: " + failure.GetMessage())
			}
		}
	}
}

func (s *session) whyServerWent() error {
	if last := s.server.LastError(); last != "" {
		return fmt.Errorf("%w (%s)", errServerGone, last)
	}
	return errServerGone
}

// showSteps prints a line for each step of a run as it ends, from the run's own history.
func (s *session) showSteps(ctx context.Context, run client.WorkflowRun) {
	scheduled := map[int64]*history.HistoryEvent{}
	events := s.GetWorkflowHistory(ctx, run.GetID(), run.GetRunID(), true, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		event, err := events.Next()
		if err != nil {
			return // the result, or its error, comes by another way
		}
		switch event.GetEventType() {
		case enums.EVENT_TYPE_ACTIVITY_TASK_SCHEDULED:
			scheduled[event.GetEventId()] = event
		case enums.EVENT_TYPE_ACTIVITY_TASK_COMPLETED:
			done := event.GetActivityTaskCompletedEventAttributes()
			start := scheduled[done.GetScheduledEventId()]
			var result struct{ Note string }
			_ = converter.GetDefaultDataConverter().FromPayloads(done.GetResult(), &result) // not every step has a note
			note := summaryOf(start)
			if result.Note != "" {
				note += ": " + result.Note
			}
			took := event.GetEventTime().AsTime().Sub(start.GetEventTime().AsTime())
			s.say("%-12s %5.1fs  %s", start.GetActivityTaskScheduledEventAttributes().GetActivityType().GetName(), took.Seconds(), note)
		case enums.EVENT_TYPE_TIMER_STARTED:
			s.say("%s; answer with `lpgplan retry %s`", summaryOf(event), run.GetID())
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
