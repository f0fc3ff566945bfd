package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/workflows"
)

const (
	// cancelGrace is how long an interrupted command waits for its run to clear up.
	cancelGrace = 15 * time.Second
	// deliveryGrace is how long a command that is its own worker stays on for messages that are not yet delivered.
	deliveryGrace = 20 * time.Second
	watchEvery    = 3 * time.Second
)

var errServerGone = errors.New("the local Temporal server stopped; run the command again")

// await returns a run's result, while show reports its progress. If ctx ends
// first the run is cancelled, and waited for so that it leaves nothing behind.
func await[T any](ctx context.Context, s *session, run client.WorkflowRun, show func(context.Context, client.WorkflowRun)) (result T, err error) {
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
	go func() { defer close(shown); show(waiting, run) }()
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

// awaitMessages keeps a command that has its own server running a little
// longer, until the messages of the given runs are delivered.
func (s *session) awaitMessages(ctx context.Context, runIDs ...string) {
	if s.server == nil || len(notify.Listening().Channels) == 0 {
		return
	}
	var deliveries []string
	for _, id := range runIDs {
		deliveries = append(deliveries, s.deliveriesOf(ctx, id)...)
	}
	waiting, cancel := context.WithTimeout(ctx, deliveryGrace)
	defer cancel()
	explain := time.AfterFunc(watchEvery, func() { s.say("Waiting up to %s for the webhook or the mail server...", deliveryGrace) })
	defer explain.Stop()
	for _, id := range deliveries {
		_ = s.GetWorkflow(waiting, id, "").Get(waiting, nil) // its state is read below, also once the time is up
		state, err := s.DescribeWorkflow(ctx, id, "")
		if err == nil && state.Status != enums.WORKFLOW_EXECUTION_STATUS_COMPLETED {
			s.say("The message %s is not delivered; `lpgplan test-alarm` shows why.", id)
		}
	}
}

// deliveriesOf returns the IDs of the Notify workflows that a run and its depots have started.
func (s *session) deliveriesOf(ctx context.Context, runID string) (ids []string) {
	events := s.GetWorkflowHistory(ctx, runID, "", false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT)
	for events.HasNext() {
		event, err := events.Next()
		if err != nil {
			break // the server has gone, and its messages with it
		}
		child := event.GetChildWorkflowExecutionStartedEventAttributes()
		if child == nil {
			continue
		}
		id := child.GetWorkflowExecution().GetWorkflowId()
		if child.GetWorkflowType().GetName() == workflows.NotifyName {
			ids = append(ids, id)
		} else {
			ids = append(ids, s.deliveriesOf(ctx, id)...)
		}
	}
	return ids
}
