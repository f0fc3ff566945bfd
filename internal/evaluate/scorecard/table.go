package scorecard

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

// better says which way a metric is good. Total work is neither: a policy
// can lower it by leaving customers without gas.
type better int

const (
	neither better = iota
	lower
	higher
)

// metric is a row of the table.
type metric struct {
	label    string
	value    float64
	cell     func(float64, int) charts.Cell
	decimals int
	better   better
}

// metrics returns one policy's column. A label ends with the metric's key in
// the JSON result, where the two could not be matched by eye.
func metrics(m sim.Metrics) []metric {
	number, percent := charts.Number, charts.Percent
	return []metric{
		{"Customers run out, daily mean (run_out)", m.RunOut, number, 2, lower},
		{"Those with the reserve spent too (dry)", m.Dry, number, 2, lower},
		{"Run-out events", float64(m.RunOutEvents), number, 0, lower},
		{"Visits", float64(m.Visits), number, 0, neither},
		{"Gas left, mean (rate_average)", m.RateAverage, percent, 1, neither},
		{"Gas left, median (rate_median)", m.RateMedian, percent, 1, neither},
		{"Visits too late (fail_out)", m.FailOut, percent, 1, lower},
		{"Visits too early (fail_over)", m.FailOver, percent, 1, lower},
		{"Visits in between (success)", m.Success, percent, 1, higher},
		{"Windows missed (fail_time)", float64(m.FailTime), number, 0, lower},
		{"Visits that fitted no route (unrouted)", float64(m.Unrouted), number, 0, neither},
		{"Gas sent back", m.SentBack, percent, 1, lower},
		{"Tonnes put back", m.Tonnes, number, 1, neither},
		{"Minutes per tonne", m.MinutesPerTonne, number, 1, lower},
		{"Km per tonne", m.KmPerTonne, number, 1, lower},
		{"Minutes per customer", m.MinutesPerCustomer, number, 1, lower},
		{"Km per customer", m.KmPerCustomer, number, 2, lower},
		{"Driving minutes per day", m.DriveMinutesPerDay, number, 0, neither},
		{"Driving minutes per customer", m.DriveMinutesPerCustomer, number, 1, lower},
		{"Daily workload, mean minutes", m.WorkloadMeanMin, number, 0, neither},
		{"Daily workload, standard deviation", m.WorkloadSDMin, number, 0, lower},
		{"Daily workload, busiest day", m.WorkloadMostMin, number, 0, neither},
		// With no solves these are not numbers, and show as missing.
		{"Lists kept from the heuristic", float64(m.ListFallbacks) / float64(m.ListSolves), percent, 0, neither},
		{"Routes kept from the heuristic", float64(m.RouteFallbacks) / float64(m.RouteSolves), percent, 0, neither},
		{"Solver errors", float64(m.SolverErrors), number, 0, neither},
	}
}

// table has a row for each metric and a column for each policy.
func table(policies []Policy) *charts.Table {
	t := &charts.Table{Header: []string{"Metric"}}
	var columns [][]metric
	for _, p := range policies {
		t.Header = append(t.Header, p.Name)
		columns = append(columns, metrics(p.Metrics))
	}
	for i, m := range metrics(sim.Metrics{}) {
		values := make([]float64, len(columns))
		for k := range columns {
			values[k] = columns[k][i].value
		}
		t.Rows = append(t.Rows, m.row(values, policies))
	}
	return t
}

// row marks the best of the values, unless all look the same. A policy that
// made no visit has no costs, and is not marked for that.
func (m metric) row(values []float64, policies []Policy) []charts.Cell {
	cells := make([]charts.Cell, len(values))
	best := math.NaN()
	for k, value := range values {
		cells[k] = m.cell(value, m.decimals)
		if policies[k].Metrics.Visits > 0 && (math.IsNaN(best) || m.better == lower && value < best || m.better == higher && value > best) {
			best = value
		}
	}
	differs := func(c charts.Cell) bool { return c.String() != m.cell(best, m.decimals).String() }
	if m.better != neither && slices.ContainsFunc(cells, differs) {
		for k := range cells {
			cells[k].Best = !differs(cells[k])
		}
	}
	return slices.Insert(cells, 0, charts.Text(m.label))
}
