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
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The types of error that are not tried again.
const (
	BadInput   = "BadInput"
	BrokenPlan = "BrokenPlan"
	Unwritable = "Unwritable"
	Missing    = "Missing"
	Crashed    = "Crashed"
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
	return result, classify(err)
}

func classify(err error) error {
	if bad, is := errors.AsType[*fault.Error](err); is {
		message := bad.Error()
		if len(message) > longestMessage {
			message = string([]rune(message[:longestMessage])) + "...\nand more: `lpgplan validate` lists them all"
		}
		return temporal.NewNonRetryableApplicationError(message, BadInput, nil)
	}
	if errors.Is(err, store.ErrNotFound) {
		return temporal.NewNonRetryableApplicationError(err.Error()+"; all workers must see the same store, and a run's files are kept for 35 days", Missing, nil)
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS) || errors.Is(err, syscall.ENOTDIR) {
		return temporal.NewNonRetryableApplicationError(err.Error()+"; check the folder and the worker's rights to it", Unwritable, nil)
	}
	return err
}
