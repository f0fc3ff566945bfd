package host

import (
	"context"
	"math"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
)

const scrapeTimeout = 3 * time.Second

var (
	planAge = prometheus.NewDesc("lpgplan_last_plan_age_seconds", "Time since a plan was last put in force; +Inf if the cluster remembers none.", nil, nil)
	urgent  = prometheus.NewDesc("lpgplan_unplanned_urgent_customers", "Urgent customers that the last published plan leaves out.", nil, nil)
	waiting = prometheus.NewDesc("lpgplan_runs_waiting", "Runs that wait for ops.", nil, nil)
	up      = prometheus.NewDesc("lpgplan_temporal_up", "Whether Temporal answered this scrape.", nil, nil)
)

// metrics counts this worker's solves. What is true of the whole service is
// asked of Temporal at each scrape, so all workers agree and a restart loses nothing.
type metrics struct {
	conn      *connection.Conn
	solves    *prometheus.CounterVec
	fallbacks *prometheus.CounterVec
}

func newMetrics(conn *connection.Conn) *metrics {
	m := &metrics{conn,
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
	for _, d := range []*prometheus.Desc{planAge, urgent, waiting, up} {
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
	for description, value := range values {
		samples <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, value)
	}
}

func (m *metrics) ask(ctx context.Context) (map[*prometheus.Desc]float64, error) {
	values := map[*prometheus.Desc]float64{up: 1, planAge: math.Inf(1), urgent: 0, waiting: 0}
	for run, err := range m.conn.Runs(ctx, connection.CompletedDays) {
		if err != nil {
			return nil, err
		}
		if run.State == workflows.StatePublished || run.State == workflows.StatePartial {
			values[planAge], values[urgent] = time.Since(run.Closed).Seconds(), float64(run.Urgent)
			break
		}
	}
	for run, err := range m.conn.Runs(ctx, connection.OpenRuns) {
		if err != nil {
			return nil, err
		}
		if run.State == workflows.StateWaiting {
			values[waiting]++
		}
	}
	return values, nil
}
