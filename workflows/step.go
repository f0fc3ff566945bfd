package workflows

import (
	"context"
	"errors"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
)

// steps lends the activities their names and types. It is never called directly.
var steps *activities.Activities

const (
	// heartbeatTimeout is how soon a dead worker's step goes to another.
	heartbeatTimeout = 15 * time.Second
	stepTimeout      = 10 * time.Minute
	// longStepTimeout is for reading a whole company, and for a rate-limited road service.
	longStepTimeout = 2 * time.Hour
	// solvesInAStep allows for a stage's several solves, one truck after another.
	solvesInAStep = 6

	longestRetryDelay = 10 * time.Second
	// A person who is watching hears of an outage within a minute. A run that
	// nobody watches outlasts one of a quarter of an hour.
	watchedAttempts    = 8
	unattendedAttempts = 100
)

// call runs an activity and waits for its result.
func call[In, Out any](ctx workflow.Context, activity func(context.Context, In) (Out, error), in In) (Out, error) {
	var out Out
	err := workflow.ExecuteActivity(ctx, activity, in).Get(ctx, &out)
	return out, err
}

// step returns the context for an activity that the UI labels with summary.
func (r *run) step(ctx workflow.Context, summary string) workflow.Context {
	attempts := int32(watchedAttempts)
	if r.unattended {
		attempts = unattendedAttempts
	}
	return workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		Summary:             r.stepsOf + summary,
		StartToCloseTimeout: stepTimeout,
		HeartbeatTimeout:    heartbeatTimeout,
		WaitForCancellation: true, // so that no solver outlives its run
		RetryPolicy:         &temporal.RetryPolicy{InitialInterval: time.Second, MaximumInterval: longestRetryDelay, MaximumAttempts: attempts},
	})
}

func (r *run) longStep(ctx workflow.Context, summary string) workflow.Context {
	return workflow.WithStartToCloseTimeout(r.step(ctx, summary), longStepTimeout)
}

func (r *run) solveStep(ctx workflow.Context, summary string) workflow.Context {
	options := workflow.GetActivityOptions(r.longStep(ctx, summary))
	if r.limit.Iterations == 0 {
		options.StartToCloseTimeout = stepTimeout + solvesInAStep*r.limit.Time.Value()
	}
	return workflow.WithActivityOptions(ctx, options)
}

// failedAs reports whether a step ended with an error of the given type.
func failedAs(err error, errorType string) bool {
	failure, is := errors.AsType[*temporal.ApplicationError](err)
	return is && failure.Type() == errorType
}

// Reason returns what went wrong, without the wrapping that Temporal adds on the way.
func Reason(err error) string {
	if cause, is := errors.AsType[*temporal.ApplicationError](err); is {
		return cause.Message()
	}
	if timeout, is := errors.AsType[*temporal.TimeoutError](err); is {
		return "a step timed out: " + timeout.Message()
	}
	return err.Error()
}
