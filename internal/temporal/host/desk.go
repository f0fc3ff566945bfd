package host

import (
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/interceptor"
	"go.temporal.io/sdk/worker"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/workflows"
)

// newDeskWorker returns the poller that writes what is entered at the desk. It
// has its own task queue and slots, so a tick is confirmed while every core solves.
func newDeskWorker(c client.Client, onFatalError func(error)) worker.Worker {
	const writesAtOnce = 32
	poller := worker.New(c, workflows.DeskTaskQueue, worker.Options{
		MaxConcurrentActivityExecutionSize: writesAtOnce,
		DeadlockDetectionTimeout:           4 * time.Second,
		StickyScheduleToStartTimeout:       2 * time.Second,
		WorkerStopTimeout:                  2 * time.Second,
		Interceptors:                       []interceptor.WorkerInterceptor{&activities.Interceptor{}},
		OnFatalError:                       onFatalError,
	})
	poller.RegisterWorkflow(workflows.DayBook)
	poller.RegisterActivity(&activities.Clerk{})
	return poller
}
