package host

import (
	"context"
	"fmt"
	"math"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/workflows"
)

const scrapeTimeout = 3 * time.Second

const (
	// failuresKeptFor is how long a failure counts: until the next night has had its turn.
	failuresKeptFor = 24 * time.Hour
	// deliveryAllowance is how long a message may be on its way before it counts as undelivered.
	deliveryAllowance = 5 * time.Minute
)

func gauge(name, help string) *prometheus.Desc { return prometheus.NewDesc(name, help, nil, nil) }

var (
	planAge     = gauge("lpgplan_last_plan_age_seconds", "Time since the next delivery day's plan was put in force; +Inf if the cluster remembers no plan.")
	urgent      = gauge("lpgplan_unplanned_urgent_customers", "Urgent customers that the next delivery day's plan leaves out.")
	planDate    = gauge("lpgplan_plan_date_seconds", "The delivery date of that plan, as the Unix time of its start in UTC.")
	waiting     = gauge("lpgplan_runs_waiting", "Runs that wait for ops.")
	failedRuns  = gauge("lpgplan_runs_failed", "Runs of the last 24 hours that failed, in whole or for a depot.")
	overdue     = gauge("lpgplan_plans_overdue", "Scheduled plans that are not in force, though their time has come.")
	undelivered = gauge("lpgplan_messages_undelivered", "Messages that have been tried for over five minutes.")
	up          = gauge("lpgplan_temporal_up", "Whether Temporal answered this scrape.")
)

// metrics counts this worker's solves. What is true of the whole service is
// asked of Temporal at each scrape, so all workers agree and a restart loses nothing.
type metrics struct {
	conn      *connection.Conn
	watch     *nightly.Watch
	solves    *prometheus.CounterVec
	fallbacks *prometheus.CounterVec
}

func newMetrics(conn *connection.Conn, watch *nightly.Watch) *metrics {
	m := &metrics{conn, watch,
		prometheus.NewCounterVec(prometheus.CounterOpts{Name: "lpgplan_solves_total", Help: "Solves behind the plans that this worker wrote."}, []string{"stage", "method", "status"}),
		prometheus.NewCounterVec(prometheus.CounterOpts{Name: "lpgplan_fallbacks_total", Help: "Those whose answer is the heuristic's, by how the solver ended."}, []string{"stage", "status"}),
	}
	for _, stage := range []string{plan.StageList, plan.StageRoute} { // an alert needs the zero to see the first rise
		m.fallbacks.WithLabelValues(stage, plan.StatusError)
		m.fallbacks.WithLabelValues(stage, plan.StatusTimeLimit)
	}
	return m
}

func (m *metrics) solved(s plan.Solve) {
	m.solves.WithLabelValues(s.Stage, s.Method, s.Status).Inc()
	if s.FellBack() {
		m.fallbacks.WithLabelValues(s.Stage, s.Status).Inc()
	}
}

func (m *metrics) handler() http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(m, m.solves, m.fallbacks, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// Describe implements prometheus.Collector.
func (m *metrics) Describe(descriptions chan<- *prometheus.Desc) {
	for _, d := range []*prometheus.Desc{planAge, urgent, planDate, waiting, failedRuns, overdue, undelivered, up} {
		descriptions <- d
	}
}

// Collect implements prometheus.Collector.
func (m *metrics) Collect(samples chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), scrapeTimeout)
	defer cancel()
	values, err := m.ask(ctx)
	if err != nil {
		values = map[*prometheus.Desc]float64{up: 0}
	}
	values[overdue] = float64(len(m.watch.Lapses()))
	for description, value := range values {
		samples <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, value)
	}
}

func (m *metrics) ask(ctx context.Context) (map[*prometheus.Desc]float64, error) {
	now := time.Now()
	values := map[*prometheus.Desc]float64{up: 1, planAge: math.Inf(1), urgent: 0, waiting: 0, failedRuns: 0}
	days, err := m.runs(ctx, "WorkflowType = 'DailyPlan'")
	if err != nil {
		return nil, err
	}
	replans, err := m.runs(ctx, "WorkflowType = 'PublishDraft'")
	if err != nil {
		return nil, err
	}
	if next, found := nextPlanInForce(days, replans, now); found {
		values[planAge] = now.Sub(next.since).Seconds()
		values[urgent] = float64(next.urgent)
		values[planDate] = float64(next.date.Time().Unix())
	}
	for _, run := range days {
		failed := run.State == workflows.StateFailed || run.State == workflows.StatePartial
		if failed && now.Sub(run.Closed) < failuresKeptFor {
			values[failedRuns]++
		}
	}
	open, err := m.runs(ctx, connection.OpenRuns)
	if err != nil {
		return nil, err
	}
	for _, run := range open {
		if run.State == workflows.StateWaiting {
			values[waiting]++
		}
	}
	begunBy := now.Add(-deliveryAllowance).UTC().Format(time.RFC3339)
	stuck, err := m.runs(ctx, fmt.Sprintf("WorkflowType = %q AND ExecutionStatus = 'Running' AND StartTime < %q", workflows.NotifyName, begunBy))
	values[undelivered] = float64(len(stuck))
	return values, err
}

func (m *metrics) runs(ctx context.Context, query string) (runs []connection.Run, err error) {
	for run, err := range m.conn.Runs(ctx, query) {
		if err != nil {
			return nil, err
		}
		runs = append(runs, run)
	}
	return runs, nil
}
