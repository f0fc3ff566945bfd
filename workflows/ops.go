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
	"github.com/lpgplan/lpgplan/internal/publish/notify"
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
// Once ops have accepted the heuristic, they are not asked again.
func (r *run) askOps(ctx workflow.Context, stage, failure string) (Answer, error) {
	heuristic := Answer{Action: ActionHeuristic}
	timeLeft := r.timeLeftForOps(ctx)
	if timeLeft <= 0 || r.takesHeuristic {
		return heuristic, nil
	}
	r.beginWait(ctx, stage, failure)
	wait := workflow.AwaitOptions{Timeout: max(r.timeLeftForOps(ctx), time.Millisecond)} // telling took a moment
	wait.TimerOptions.Summary = fmt.Sprintf("the %s solve failed: waiting for ops (see User Metadata)", stage)
	answered, err := workflow.AwaitWithOptions(ctx, wait, func() bool { return r.answer != nil || r.takesHeuristic })
	r.endWait(ctx)
	if !answered || r.takesHeuristic {
		return heuristic, err
	}
	if r.answer.TimeLimit > 0 {
		r.limit.Time = r.answer.TimeLimit
		r.limit.Iterations = 0
	}
	return *r.answer, nil
}

// timeLeftForOps returns how long the run may still wait. The allowance starts with its first wait.
func (r *run) timeLeftForOps(ctx workflow.Context) time.Duration {
	now := workflow.Now(ctx)
	allowanceEnds := now.Add(r.day.Request.OpsWait.Value())
	if r.deadline.IsZero() || allowanceEnds.Before(r.deadline) {
		r.deadline = allowanceEnds
	}
	return r.deadline.Sub(now)
}

func (r *run) beginWait(ctx workflow.Context, stage, failure string) {
	r.answer = nil
	r.status.Stage = stage
	r.status.Failure = failure
	r.status.Until = r.deadline
	r.status.Refused = ""
	r.show(ctx, StateWaiting)
	r.tellParent(ctx)
	r.tell(ctx, notify.Waiting(r.status.Date, r.status.Depot, stage, failure, r.deadline.In(r.day.Eve.Location())))
}

func (r *run) endWait(ctx workflow.Context) {
	r.status.Stage = ""
	r.status.Failure = ""
	r.status.Until = time.Time{}
	r.status.Refused = ""
	r.show(ctx, StatePlanning)
}

// listenToOps takes answers as updates, whose refusal the sender sees, and as
// signals, whose refusal shows on the run's page.
func (r *run) listenToOps(ctx workflow.Context) error {
	const description = `Answers a failed solve: {"action": "retry" or "heuristic", "time_limit": "60s", "lower_bound": 0}`
	take := func(ctx workflow.Context, payload json.RawMessage) (string, error) {
		answer, err := r.accept(payload)
		if err != nil {
			return "", err
		}
		return r.obey(ctx, answer), nil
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
			_, err := r.accept(payload)
			return err
		},
	})
}

// obey acts on an accepted answer, and returns the reply to its sender.
func (r *run) obey(ctx workflow.Context, answer Answer) string {
	if r.depots != nil {
		r.depots.passOnHeuristic(ctx)
		return "taken: every depot whose solve fails goes on with the heuristic"
	}
	r.answer = &answer
	if answer.Action == ActionHeuristic && !r.asReleased {
		r.takesHeuristic = true
	}
	return fmt.Sprintf("taken: the %s goes on with action %q", r.status.Stage, answer.Action)
}

// accept returns the answer in a payload, if the run can take it now.
func (r *run) accept(payload json.RawMessage) (Answer, error) {
	waiting := r.status.State == StateWaiting && r.answer == nil
	if !waiting && r.depots == nil {
		return Answer{}, errors.New("this run is not waiting for an answer")
	}
	answer, err := decodeAnswer(payload)
	if err != nil {
		return answer, err
	}
	if r.depots != nil && answer.Action != ActionHeuristic {
		return answer, errors.New("a run of several depots takes only the heuristic, for all of them; to try again, answer the depot's own run")
	}
	return answer, answer.check(r.status.Stage)
}

// decodeAnswer reads what ops typed. No payload means "try again".
func decodeAnswer(payload json.RawMessage) (Answer, error) {
	var answer Answer
	if len(payload) > 0 {
		if err := activities.DecodeStrictly(payload, &answer); err != nil {
			return answer, fmt.Errorf(`%.200s; send an object like {"action": "retry", "time_limit": "60s", "lower_bound": 0}`, strings.TrimPrefix(err.Error(), "json: "))
		}
	}
	answer.Action = cmp.Or(answer.Action, ActionRetry)
	return answer, nil
}

// check says what is wrong with an answer to a failed solve of the given stage.
func (a Answer) check(stage string) error {
	setsBound := a.LowerBound != nil
	switch {
	case a.Action != ActionRetry && a.Action != ActionHeuristic:
		return fmt.Errorf("action is %.40q: write %q or %q", a.Action, ActionRetry, ActionHeuristic)
	case a.Action == ActionHeuristic && (setsBound || a.TimeLimit > 0):
		return errors.New("the heuristic takes no time_limit or lower_bound")
	case a.TimeLimit.Value() > activities.LongestTimeLimit:
		return fmt.Errorf("time_limit can be at most %s", activities.LongestTimeLimit)
	case setsBound && stage != plan.StageList:
		return errors.New("lower_bound belongs to the list, and it is the route that failed")
	case setsBound && (*a.LowerBound < 0 || *a.LowerBound > policy.MaxLowerBound):
		return fmt.Errorf("lower_bound must be from 0 to %d", policy.MaxLowerBound)
	}
	return nil
}
