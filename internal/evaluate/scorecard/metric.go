package scorecard

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

// better says which way a metric is good. Total work is neither: a policy
// can lower it by leaving customers without gas.
type better int

const (
	neither better = 0
	lower   better = -1
	higher  better = 1
)

// metric is a row of the table, with its value for one policy.
type metric struct {
	label    string
	value    float64
	cell     func(float64, int) charts.Cell
	decimals int
	better   better
}

// The rows that the verdict speaks of, and the number of rows whose ranges are listed.
const (
	dryRow       = 0
	costRow      = 1
	headlineRows = 8
)

// metrics returns one policy's column. A label ends with the metric's key in
// the JSON result, where the two could not be matched by eye.
func metrics(m sim.Metrics) []metric {
	number, percent := charts.Number, charts.Percent
	return []metric{
		dryRow:  {"Customers with no gas, daily mean (dry)", m.Dry, number, 2, lower},
		costRow: {"Paid minutes per tonne", m.PaidMinutesPerTonne, number, 1, lower},
		{"Times left with no gas (calls)", float64(m.Calls), number, 0, lower},
		{"Bank in use empty, daily mean (run_out)", m.RunOut, number, 2, lower},
		{"Km per tonne", m.KmPerTonne, number, 1, lower},
		{"Gas sent back", m.SentBack, percent, 1, lower},
		{"Stops that ended after their window (late_share)", m.LateShare, percent, 1, lower},
		{"Change in paid minutes between days (day_to_day)", m.DayToDay, percent, 0, lower},

		{"Customers with no gas, worst day (worst_dry)", float64(m.WorstDry), number, 0, lower},
		{"Run-out events", float64(m.RunOutEvents), number, 0, lower},
		{"Visits", float64(m.Visits), number, 0, neither},
		{"Visits that replaced both banks", float64(m.BothBanks), number, 0, neither},
		{"Stops not made", float64(m.NotMade), number, 0, neither},
		{"Gas left, mean (rate_average)", m.RateAverage, percent, 1, neither},
		{"Gas left, median (rate_median)", m.RateMedian, percent, 1, neither},
		{"Visits that found the bank empty (fail_out)", m.FailOut, percent, 1, lower},
		{"Visits too early (fail_over)", m.FailOver, percent, 1, lower},
		{"Visits in between (success)", m.Success, percent, 1, higher},
		{"Windows missed (fail_time)", float64(m.FailTime), number, 0, lower},
		{"Visits that fitted no route (unrouted)", float64(m.Unrouted), number, 0, neither},
		{"Gas sent back from sites with one bank", m.SentBackOneBank, percent, 1, lower},
		{"Gas sent back from sites with two", m.SentBackTwoBanks, percent, 1, lower},
		{"Tonnes put back", m.Tonnes, number, 1, neither},
		{"Minutes per tonne, without waiting", m.MinutesPerTonne, number, 1, lower},
		{"Paid time spent waiting (waiting_share)", m.WaitingShare, percent, 1, lower},
		{"Overtime minutes", m.OvertimeMinutes, number, 0, lower},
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
		{"Mean gain of the list's MIP (list_gain)", m.ListGain, percent, 2, neither},
		{"Mean gain of the routes' MIP (route_gain)", m.RouteGain, percent, 2, neither},
		{"Solver errors", float64(m.SolverErrors), number, 0, neither},
		{"Days planned without HiGHS (days_without_solver)", float64(m.DaysWithoutSolver), number, 0, neither},
		{"Days planned without roads", float64(m.DaysWithoutRoads), number, 0, neither},
	}
}

// figure is one policy's mean in one row, with its range.
type figure struct {
	metric
	span   sim.Range
	policy string
	// idle marks a policy that made no visit. It has no costs, and is not best for that.
	idle bool
}

// figures returns a row's figure for each policy.
func figures(policies []Policy, row int) []figure {
	all := make([]figure, len(policies))
	for i, p := range policies {
		span := sim.Range{Least: metrics(p.Least)[row].value, Most: metrics(p.Most)[row].value}
		all[i] = figure{metrics(p.Mean)[row], span, p.Name, p.Mean.Visits == 0}
	}
	return all
}

func (f figure) show(value float64) charts.Cell { return f.cell(value, f.decimals) }

func (f figure) String() string { return f.show(f.value).String() }

func (f figure) beats(other figure) bool { return float64(f.better)*(f.value-other.value) > 0 }

// matches reports whether two figures look the same, or differ by no more than runs and draws do.
func (f figure) matches(other figure) bool {
	return f.String() == other.String() || f.span.Overlaps(other.span)
}

// bestOf returns the position of the best figure, or -1 if no policy has one.
func bestOf(row []figure) int {
	best := -1
	for i, f := range row {
		if !f.idle && !math.IsNaN(f.value) && (best < 0 || f.beats(row[best])) {
			best = i
		}
	}
	return best
}
