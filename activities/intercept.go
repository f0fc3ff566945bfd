package activities

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"
	"syscall"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/interceptor"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The types of error that are not tried again.
const (
	BadInput   = "BadInput"
	BrokenPlan = "BrokenPlan"
	Unwritable = "Unwritable"
	Missing    = "Missing"
	Crashed    = "Crashed"
	Stalled    = "Stalled"
)

// HeartbeatEvery is how often a step says that it lives. The reply to a
// heartbeat is also the only way that a cancellation reaches it.
const HeartbeatEvery = time.Second

// longestMessage keeps a list of faults far below Temporal's limit on a payload.
const longestMessage = 100_000

// Interceptor gives every activity a heartbeat, and marks the errors that
// another attempt cannot cure.
type Interceptor struct {
	interceptor.WorkerInterceptorBase
}

// InterceptActivity implements interceptor.WorkerInterceptor.
func (*Interceptor) InterceptActivity(_ context.Context, next interceptor.ActivityInboundInterceptor) interceptor.ActivityInboundInterceptor {
	return &inbound{interceptor.ActivityInboundInterceptorBase{Next: next}}
}

type inbound struct {
	interceptor.ActivityInboundInterceptorBase
}

func (i *inbound) ExecuteActivity(ctx context.Context, in *interceptor.ExecuteActivityInput) (result any, err error) {
	defer func() { // the same input would crash it again, while a fallback may be waiting
		if crash := recover(); crash != nil {
			err = temporal.NewNonRetryableApplicationError(fmt.Sprint("the step crashed: ", crash), Crashed, nil, string(debug.Stack()))
		}
	}()
	done := make(chan struct{})
	defer close(done)
	go func() {
		beat := time.NewTicker(HeartbeatEvery)
		defer beat.Stop()
		for {
			select {
			case <-done:
				return
			case <-beat.C:
				activity.RecordHeartbeat(ctx)
			}
		}
	}()
	result, err = i.Next.ExecuteActivity(ctx, in)
	if ctx.Err() != nil { // a search cut short still answers, but that is not the step's result
		return nil, ctx.Err()
	}
	if errors.Is(err, store.ErrStalled) && outOfTime(activity.GetInfo(ctx), time.Now()) {
		return nil, temporal.NewNonRetryableApplicationError(err.Error(), Stalled, nil)
	}
	return result, classify(err)
}

// outOfTime reports whether a step has been tried for as long as all its
// attempts would take if each failed at once. One that stalls uses that time up in far fewer.
func outOfTime(step activity.Info, now time.Time) bool {
	policy := step.RetryPolicy
	if policy == nil || policy.MaximumAttempts == 0 {
		return false
	}
	return now.Sub(step.ScheduledTime) > time.Duration(policy.MaximumAttempts)*policy.MaximumInterval
}

func classify(err error) error {
	if bad, is := errors.AsType[*fault.Error](err); is {
		message := bad.Error()
		if len(message) > longestMessage {
			message = string([]rune(message[:longestMessage])) + "...\nand more: `lpgplan validate` lists them all"
		}
		return temporal.NewNonRetryableApplicationError(message, BadInput, nil, firstFaults(bad))
	}
	if errors.Is(err, store.ErrNotFound) {
		return temporal.NewNonRetryableApplicationError(err.Error()+"; all workers must see the same store, and a run's files are kept for 35 days", Missing, nil)
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.ENOTDIR) {
		return temporal.NewNonRetryableApplicationError(err.Error()+"; check the folder and the worker's rights to it", Unwritable, nil)
	}
	return err
}

// firstFaults returns bad input as data, so that people can be told of it in their language.
func firstFaults(bad *fault.Error) []notice.Notice {
	var first []notice.Notice
	for _, f := range bad.Faults[:min(len(bad.Faults), notify.MostListed)] {
		first = append(first, f.Notice())
	}
	return notify.Listed(first, len(bad.Faults))
}
