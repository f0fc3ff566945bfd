package activities

import (
	"testing"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/plan"
)

func TestNewNeedsNoCallbacksOrCores(t *testing.T) {
	for _, cores := range []int{-1, 0} {
		a := New(cores, nil, nil)
		a.solved(plan.Solve{})
		if a.searchable(t.Context()) || !a.free.TryAcquire(1) {
			t.Errorf("with %d cores, it claims search attributes or has no core to lend", cores)
		}
	}
}

func TestAStalledStepIsGivenUpByTheClock(t *testing.T) {
	began := time.Now()
	for _, c := range []struct {
		attempts int32
		after    time.Duration
		want     bool
	}{{8, time.Minute, false}, {8, 2 * time.Minute, true}, {100, 15 * time.Minute, false}, {100, 20 * time.Minute, true}, {0, time.Hour, false}} {
		step := activity.Info{ScheduledTime: began, RetryPolicy: &temporal.RetryPolicy{MaximumAttempts: c.attempts, MaximumInterval: 10 * time.Second}}
		if got := outOfTime(step, began.Add(c.after)); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
