// Package host runs lpgplan's workflows and activities on a worker, with its
// health check and metrics.
package host

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"runtime"
	"sync/atomic"
	"time"
	_ "time/tzdata" // a retailer's time zone must not depend on the machine's files

	"github.com/spf13/pflag"
	"go.temporal.io/sdk/interceptor"
	"go.temporal.io/sdk/worker"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/workflows"
)

const defaultListen = "127.0.0.1:9464"

// ListenNowhere is the address of a worker that serves no health or metrics.
const ListenNowhere = "none"

// Options says how a worker runs.
type Options struct {
	Cores int           // steps and solvers at once; 0 takes the machine's
	Drain time.Duration // how long running steps may go on after Stop
	// Listen is the address of /healthz and /metrics, or ListenNowhere. Left
	// empty it is defaultListen, or a free port if another worker has that.
	Listen string
	// PlanBy is when the alarm is raised for a scheduled plan that is not in force.
	PlanBy nightly.PlanBy
	Logger *slog.Logger
}

// Flags adds the options of a long-running worker to a command's flags.
func (o *Options) Flags(flags *pflag.FlagSet) {
	flags.IntVar(&o.Cores, "cores", 0, "steps and solvers to run at once (default: the machine's cores)")
	flags.DurationVar(&o.Drain, "drain", time.Minute, "how long running steps may go on after SIGTERM")
	flags.StringVar(&o.Listen, "listen", "", "`address` of /healthz and /metrics, or none (default "+defaultListen+", or a free port if that is taken)")
	o.PlanBy = nightly.AutoPlanBy()
	flags.Var(&o.PlanBy, "plan-by", "raise the alarm if a schedule's plan is not in force by this time, the first after its --at; auto allows --ops-wait and an hour; none never does")
}

// Worker is a running worker.
type Worker struct {
	// Failed gets the error that stopped the worker, if one does.
	Failed <-chan error

	poller    worker.Worker
	desk      worker.Worker
	web       *http.Server
	draining  atomic.Bool
	watch     *nightly.Watch
	stopWatch context.CancelFunc
}

// Start begins to poll lpgplan's task queue.
func Start(conn *connection.Conn, o Options) (*Worker, error) {
	if o.Cores <= 0 {
		o.Cores = runtime.GOMAXPROCS(0)
	}
	if _, err := tools.HiGHS.Find(); err != nil {
		o.Logger.Warn("every solve will fall back to its heuristic", "reason", err)
	}
	logAudience(o.Logger)
	if _, err := driverlink.FromEnv(nil); err != nil {
		o.Logger.Error("the drivers' sheets will have no QR code", "reason", err)
	}
	failed := make(chan error, 2) // one for each poller
	w := &Worker{Failed: failed, watch: &nightly.Watch{Client: conn.Client, PlanBy: o.PlanBy, Logger: o.Logger}}
	metrics := newMetrics(conn, w.watch)
	w.poller = worker.New(conn.Client, workflows.TaskQueue, worker.Options{
		// A step keeps a core busy. Taking no more than it can run leaves the
		// rest to other workers, and bounds this one's memory.
		MaxConcurrentActivityExecutionSize: o.Cores,
		DisableEagerActivities:             true,
		MaxHeartbeatThrottleInterval:       activities.HeartbeatEvery,
		// Solves can starve the workflow's goroutine of a second without it being stuck.
		DeadlockDetectionTimeout: 8 * time.Second,
		WorkerStopTimeout:        o.Drain,
		Interceptors:             []interceptor.WorkerInterceptor{&activities.Interceptor{}},
		OnFatalError:             func(err error) { failed <- err },
	})
	workflows.Register(w.poller)
	w.poller.RegisterActivity(activities.New(o.Cores, conn.Searchable, metrics.solved))
	if o.Listen != ListenNowhere {
		if err := w.serve(conn, metrics, o); err != nil {
			return nil, err
		}
	}
	if err := w.poller.Start(); err != nil {
		w.closeWeb()
		return nil, fmt.Errorf("starting the worker in namespace %s: %w", conn.Namespace, err)
	}
	w.desk = newDeskWorker(conn.Client, func(err error) { failed <- err })
	if err := w.desk.Start(); err != nil {
		w.poller.Stop()
		w.closeWeb()
		return nil, fmt.Errorf("starting the desk's worker in namespace %s: %w", conn.Namespace, err)
	}
	var watching context.Context
	watching, w.stopWatch = context.WithCancel(context.Background())
	if !o.PlanBy.IsNone() {
		go w.watch.Run(watching)
	}
	return w, nil
}

// logAudience says who will be told. A wrong address does not stop the worker, as plans matter more.
func logAudience(logger *slog.Logger) {
	audience := notify.Listening()
	if len(audience.Channels) == 0 {
		logger.Warn("nobody is told when a run fails; see `lpgplan test-alarm --help`")
	}
	for _, channel := range audience.Channels {
		if err := channel.Check(); err != nil {
			logger.Error("alarms cannot be sent", "channel", channel, "reason", err)
		} else {
			logger.Info("alarms are sent", "channel", channel, "also_on_publishing", audience.Published)
		}
	}
}

// Stop takes no more steps, and waits up to the drain time for those that run.
// Any that are left are cancelled, and go to another worker.
func (w *Worker) Stop() {
	w.draining.Store(true)
	w.stopWatch()
	w.poller.Stop()
	w.desk.Stop() // last, so that ticks are written while the steps drain
	w.closeWeb()
}
