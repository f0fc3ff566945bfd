package workflows

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"go.temporal.io/sdk/workflow"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

// RetryName is both the signal and the update that answer a waiting run.
const RetryName = "retry"

// What ops can ask for.
const (
	ActionRetry     = "retry"
	ActionHeuristic = "heuristic"
)

// Answer is what ops send to a run whose solve failed.
type Answer struct {
	Action     string              `json:"action,omitempty"` // ActionRetry if left out
	TimeLimit  activities.Duration `json:"time_limit,omitempty"`
	LowerBound *int                `json:"lower_bound,omitempty"`
}

// askOps waits for an answer to a failed solve. With no time left to wait, or
// no answer in that time, the answer is to take the heuristic. All of a run's
// waits share one allowance, so retries cannot put the plan off for ever.
func (r *run) askOps(ctx workflow.Context, stage, failure string) (Answer, error) {
	now := workflow.Now(ctx)
	if until := now.Add(r.opsWait); r.deadline.IsZero() || until.Before(r.deadline) {
		r.deadline = until
	}
	if !now.Before(r.deadline) {
		return Answer{Action: ActionHeuristic}, nil
	}
	r.answer = nil
	r.status.Stage, r.status.Failure, r.status.Until, r.status.Refused = stage, failure, r.deadline, ""
	r.show(ctx, StateWaiting)
	r.tellParent(ctx)

	wait := workflow.AwaitOptions{Timeout: r.deadline.Sub(now)}
	wait.TimerOptions.Summary = fmt.Sprintf("the %s solve failed: waiting for ops (see User Metadata)", stage)
	answered, err := workflow.AwaitWithOptions(ctx, wait, func() bool { return r.answer != nil })
	r.status.Stage, r.status.Failure, r.status.Until, r.status.Refused = "", "", time.Time{}, ""
	r.show(ctx, StatePlanning)
	if !answered {
		return Answer{Action: ActionHeuristic}, err
	}
	if r.answer.TimeLimit > 0 {
		r.limit.Time, r.limit.Iterations = r.answer.TimeLimit, 0
	}
	return *r.answer, nil
}

// listenToOps takes answers as updates, whose refusal the sender sees, and as
// signals, whose refusal shows on the run's page.
func (r *run) listenToOps(ctx workflow.Context) error {
	const description = `Answers a failed solve: {"action": "retry" or "heuristic", "time_limit": "60s", "lower_bound": 0}`
	take := func(_ workflow.Context, payload json.RawMessage) (string, error) {
		answer, err := r.read(payload)
		if err != nil {
			return "", err
		}
		r.answer = &answer
		return fmt.Sprintf("taken: the %s goes on with action %q", r.status.Stage, answer.Action), nil
	}
	signals := workflow.GetSignalChannelWithOptions(ctx, RetryName, workflow.SignalChannelOptions{Description: description})
	workflow.Go(ctx, func(ctx workflow.Context) {
		for {
			var payload json.RawMessage
			signals.Receive(ctx, &payload)
			if _, err := take(ctx, payload); err != nil {
				r.status.Refused = err.Error()
				r.show(ctx, r.status.State)
			}
		}
	})
	return workflow.SetUpdateHandlerWithOptions(ctx, RetryName, take, workflow.UpdateHandlerOptions{
		Description: description,
		Validator: func(_ workflow.Context, payload json.RawMessage) error {
			_, err := r.read(payload)
			return err
		},
	})
}

// read checks an answer against the state of the run. No payload means "try again".
func (r *run) read(payload json.RawMessage) (Answer, error) {
	var answer Answer
	if r.status.State != StateWaiting || r.answer != nil {
		return answer, errors.New("this run is not waiting for an answer")
	}
	if len(payload) > 0 {
		if err := activities.DecodeStrictly(payload, &answer); err != nil {
			return answer, fmt.Errorf(`%.200s; send an object like {"action": "retry", "time_limit": "60s", "lower_bound": 0}`, strings.TrimPrefix(err.Error(), "json: "))
		}
	}
	answer.Action = cmp.Or(answer.Action, ActionRetry)
	switch bound := answer.LowerBound; {
	case answer.Action != ActionRetry && answer.Action != ActionHeuristic:
		return answer, fmt.Errorf("action is %.40q: write %q or %q", answer.Action, ActionRetry, ActionHeuristic)
	case answer.Action == ActionHeuristic && (bound != nil || answer.TimeLimit > 0):
		return answer, errors.New("the heuristic takes no time_limit or lower_bound")
	case answer.TimeLimit.Value() > activities.LongestTimeLimit:
		return answer, fmt.Errorf("time_limit can be at most %s", activities.LongestTimeLimit)
	case bound != nil && r.status.Stage != plan.StageList:
		return answer, errors.New("lower_bound belongs to the list, and it is the route that failed")
	case bound != nil && (*bound < 0 || *bound > policy.MaxLowerBound):
		return answer, fmt.Errorf("lower_bound must be from 0 to %d", policy.MaxLowerBound)
	}
	return answer, nil
}
