package scorecard

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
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
	key      string // its label is the phrase "score.metric." + key
	value    float64
	cell     func(float64, int) charts.Cell
	decimals int
	better   better
}

// The rows that the verdict and the summary speak of, and the number of rows whose ranges are listed.
const (
	dryRow       = 0
	costRow      = 1
	callsRow     = 2
	kmRow        = 4
	sentBackRow  = 5
	headlineRows = 8
)

// metrics returns one policy's column. A label ends with the metric's key in
// the JSON result, where the two could not be matched by eye.
func metrics(m sim.Metrics) []metric {
	number, percent := charts.Number, charts.Percent
	return []metric{
		dryRow:   {"dry", m.Dry, number, 2, lower},
		costRow:  {"paid_per_tonne", m.PaidMinutesPerTonne, number, 1, lower},
		callsRow: {"calls", float64(m.Calls), number, 0, lower},
		{"run_out", m.RunOut, number, 2, lower},
		kmRow:       {"km_per_tonne", m.KmPerTonne, number, 1, lower},
		sentBackRow: {"sent_back", m.SentBack, percent, 1, lower},
		{"late_share", m.LateShare, percent, 1, lower},
		{"day_to_day", m.DayToDay, percent, 0, lower},

		{"worst_dry", float64(m.WorstDry), number, 0, lower},
		{"run_out_events", float64(m.RunOutEvents), number, 0, lower},
		{"visits", float64(m.Visits), number, 0, neither},
		{"both_banks", float64(m.BothBanks), number, 0, neither},
		{"not_made", float64(m.NotMade), number, 0, neither},
		{"rate_average", m.RateAverage, percent, 1, neither},
		{"rate_median", m.RateMedian, percent, 1, neither},
		{"fail_out", m.FailOut, percent, 1, lower},
		{"fail_over", m.FailOver, percent, 1, lower},
		{"success", m.Success, percent, 1, higher},
		{"fail_time", float64(m.FailTime), number, 0, lower},
		{"unrouted", float64(m.Unrouted), number, 0, neither},
		{"back_one_bank", m.SentBackOneBank, percent, 1, lower},
		{"back_two_banks", m.SentBackTwoBanks, percent, 1, lower},
		{"tonnes", m.Tonnes, number, 1, neither},
		{"minutes_per_tonne", m.MinutesPerTonne, number, 1, lower},
		{"waiting_share", m.WaitingShare, percent, 1, lower},
		{"overtime", m.OvertimeMinutes, number, 0, lower},
		{"minutes_per_customer", m.MinutesPerCustomer, number, 1, lower},
		{"km_per_customer", m.KmPerCustomer, number, 2, lower},
		{"drive_per_day", m.DriveMinutesPerDay, number, 0, neither},
		{"drive_per_customer", m.DriveMinutesPerCustomer, number, 1, lower},
		{"workload_mean", m.WorkloadMeanMin, number, 0, neither},
		{"workload_sd", m.WorkloadSDMin, number, 0, lower},
		{"workload_most", m.WorkloadMostMin, number, 0, neither},
		// With no solves these are not numbers, and show as missing.
		{"list_fallbacks", float64(m.ListFallbacks) / float64(m.ListSolves), percent, 0, neither},
		{"route_fallbacks", float64(m.RouteFallbacks) / float64(m.RouteSolves), percent, 0, neither},
		{"list_gain", m.ListGain, percent, 2, neither},
		{"route_gain", m.RouteGain, percent, 2, neither},
		{"solver_errors", float64(m.SolverErrors), number, 0, neither},
		{"without_solver", float64(m.DaysWithoutSolver), number, 0, neither},
		{"without_roads", float64(m.DaysWithoutRoads), number, 0, neither},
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
	return figuresOf(policies, func(m sim.Metrics) metric { return metrics(m)[row] })
}

// costFigures returns what a tonne cost each policy: in money where the settings give costs, or else in paid minutes.
func (c Card) costFigures(l words.Language) []figure {
	if !c.Costs.Given() {
		return figures(c.Policies, costRow)
	}
	money := func(sum float64, _ int) charts.Cell { return charts.Money(sum, c.Costs.Currency, l) }
	return figuresOf(c.Policies, func(m sim.Metrics) metric {
		return metric{"cost_per_tonne", c.Costs.Of(m.PaidMinutesPerTonne/60, m.KmPerTonne), money, 0, lower}
	})
}

func figuresOf(policies []Policy, of func(sim.Metrics) metric) []figure {
	all := make([]figure, len(policies))
	for i, p := range policies {
		span := sim.Range{Least: of(p.Least).value, Most: of(p.Most).value}
		all[i] = figure{of(p.Mean), span, p.Name, p.Mean.Visits == 0}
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
