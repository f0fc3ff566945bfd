package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"

	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
)

func (w *Worker) closeWeb() {
	if w.web != nil {
		_ = w.web.Close() // nothing is lost with a scrape
	}
}

// serve listens for /metrics, /healthz and /healthz/plan.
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
	mux.HandleFunc("GET /healthz/plan", w.servePlanHealth)
	w.web = &http.Server{Handler: mux, ReadHeaderTimeout: scrapeTimeout}
	o.Logger.Info("serving /healthz and /metrics", "address", listener.Addr().String())
	go func() {
		if err := w.web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			o.Logger.Error("health and metrics are no longer served", "error", err)
		}
	}()
	return nil
}

// servePlanHealth fails while a plan is overdue. It is apart from /healthz,
// whose failure has a worker restarted, which would only delay the plan more.
func (w *Worker) servePlanHealth(reply http.ResponseWriter, _ *http.Request) {
	var missing []string
	for _, lapse := range w.watch.Lapses() {
		missing = append(missing, notify.Overdue(lapse).Subject.String())
	}
	if len(missing) > 0 {
		http.Error(reply, strings.Join(missing, "\n"), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(reply, "ok")
}
