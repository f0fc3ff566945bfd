// Package host runs lpgplan's workflows and activities on a worker, with its
// health check and metrics.
package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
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
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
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
	Logger *slog.Logger
}

// Flags adds the options of a long-running worker to a command's flags.
func (o *Options) Flags(flags *pflag.FlagSet) {
	flags.IntVar(&o.Cores, "cores", 0, "steps and solvers to run at once (default: the machine's cores)")
	flags.DurationVar(&o.Drain, "drain", time.Minute, "how long running steps may go on after SIGTERM")
	flags.StringVar(&o.Listen, "listen", "", "`address` of /healthz and /metrics, or none (default "+defaultListen+", or a free port if that is taken)")
}

// Worker is a running worker.
type Worker struct {
	// Failed gets the error that stopped the worker, if one does.
	Failed <-chan error

	poller   worker.Worker
	web      *http.Server
	draining atomic.Bool
}

// Start begins to poll lpgplan's task queue.
func Start(conn *connection.Conn, o Options) (*Worker, error) {
	if o.Cores <= 0 {
		o.Cores = runtime.GOMAXPROCS(0)
	}
	if _, err := tools.HiGHS.Find(); err != nil {
		o.Logger.Warn("every solve will fall back to its heuristic", "reason", err)
	}
	failed, metrics := make(chan error, 1), newMetrics(conn)
	w := &Worker{Failed: failed}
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
	return w, nil
}

// Stop takes no more steps, and waits up to the drain time for those that run.
// Any that are left are cancelled, and go to another worker.
func (w *Worker) Stop() {
	w.draining.Store(true)
	w.poller.Stop()
	w.closeWeb()
}

func (w *Worker) closeWeb() {
	if w.web != nil {
		_ = w.web.Close() // nothing is lost with a scrape
	}
}

func (w *Worker) serve(conn *connection.Conn, metrics *metrics, o Options) error {
	listener, err := net.Listen("tcp", cmp.Or(o.Listen, defaultListen))
	if err != nil && o.Listen == "" {
		listener, err = net.Listen("tcp", "127.0.0.1:0")
	}
	if err != nil {
		return fmt.Errorf("serving health and metrics (give --listen another address, or none): %w", err)
	}
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", metrics.handler())
	mux.HandleFunc("GET /healthz", func(reply http.ResponseWriter, request *http.Request) {
		ctx, cancel := context.WithTimeout(request.Context(), scrapeTimeout)
		defer cancel()
		switch {
		case w.draining.Load():
			http.Error(reply, "draining", http.StatusServiceUnavailable)
		case conn.Healthy(ctx) != nil:
			http.Error(reply, "Temporal does not answer", http.StatusServiceUnavailable)
		default:
			fmt.Fprintln(reply, "ok")
		}
	})
	w.web = &http.Server{Handler: mux, ReadHeaderTimeout: scrapeTimeout}
	o.Logger.Info("serving /healthz and /metrics", "address", listener.Addr().String())
	go func() {
		if err := w.web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			o.Logger.Error("health and metrics are no longer served", "error", err)
		}
	}()
	return nil
}
