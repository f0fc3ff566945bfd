package scorecard

import (
	"bytes"
	"regexp"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
)

var friday = civil.NewDate(2024, 11, 1)

func policy(name string, runOut, minutesPerTonne, rate float64) Policy {
	return Policy{Name: name, Metrics: sim.Metrics{Visits: 10, RunOut: runOut, MinutesPerTonne: minutesPerTonne, RateAverage: rate}}
}

func TestSweepIsJoinedInTheOrderOfItsSetting(t *testing.T) {
	section := tradeOff([]Policy{
		policy("default:price=15", 1, 200, 0.28), policy("paper", 30, 161, 0.02),
		policy("default:price=2", 10, 165, 0.08), policy("default:horizon=5", 4, 170, 0.05),
	})
	chart := section.Charts[0].(charts.Scatter)
	want := []charts.Series{
		{Name: "default:price", Joined: true, Points: []charts.Point{{X: 165, Y: 10, Label: "2"}, {X: 200, Y: 1, Label: "15", Hollow: true}}},
		{Name: "paper", Joined: true, Points: []charts.Point{{X: 161, Y: 30, Label: "paper"}}},
		{},
		{Name: "default:horizon", Joined: true, Points: []charts.Point{{X: 170, Y: 4, Label: "5"}}},
	}
	if diff := cmp.Diff(want, chart.Series); diff != "" {
		t.Error(diff)
	}
	if chart.Y.Scale != charts.Log {
		t.Error("run-outs from 1 to 30 are not on a logarithmic axis")
	}
}

func TestPolicyWithNoRunOutStaysInTheChart(t *testing.T) {
	if runOutScale([]Policy{policy("a", 0, 1, 0), policy("b", 50, 1, 0)}) == charts.Log {
		t.Error("a logarithmic axis cannot show zero")
	}
}

func TestTableMarksTheBest(t *testing.T) {
	idle := Policy{Name: "idle", Metrics: sim.Metrics{RunOut: 90}}
	got := table([]Policy{policy("paper", 30.7, 161, 0.016), policy("default", 3, 177, 0.19), idle})
	for label, want := range map[string][]bool{
		"Customers run out, daily mean (run_out)": {false, true, false},
		"Minutes per tonne":                       {true, false, false},
		"Gas left, mean (rate_average)":           {false, false, false},
		"Run-out events":                          {false, false, false},
	} {
		row := got.Rows[slices.IndexFunc(got.Rows, func(row []charts.Cell) bool { return row[0].String() == label })]
		if marked := []bool{row[1].Best, row[2].Best, row[3].Best}; !slices.Equal(marked, want) {
			t.Errorf("%s: marked %v, want %v", label, marked, want)
		}
	}
	if !regexp.MustCompile(`\(rate_average\) +1\.6% +19\.0% +0\.0%\n`).MatchString(got.Text()) {
		t.Errorf("the policies are not side by side:\n%s", got.Text())
	}
}

func TestDepotsAreAddedUpAndDaysOffHaveNoWorkload(t *testing.T) {
	p := policy("default", 1, 1, 0)
	p.Days = []sim.Day{
		{Date: friday, Depot: "a", Working: true, RunOut: 1, WorkMin: 60},
		{Date: friday + 1, Depot: "a", RunOut: 4},
		{Date: friday, Depot: "b", Working: true, RunOut: 2, WorkMin: 90},
	}
	x := float64(friday)
	if diff := cmp.Diff([]charts.Point{{X: x, Y: 3}, {X: x + 1, Y: 4}}, runOuts([]Policy{p}).Charts[0].(charts.Lines).Series[0].Points); diff != "" {
		t.Errorf("run-outs: %s", diff)
	}
	if diff := cmp.Diff([]charts.Point{{X: x, Y: 2.5}}, workload([]Policy{p}).Charts[0].(charts.Lines).Series[0].Points); diff != "" {
		t.Errorf("workload: %s", diff)
	}
	if got := Page([]Policy{p}).Title; got != "Evaluation, 2024-11-01 to 2024-11-02" {
		t.Errorf("title %q", got)
	}
}

func TestEmptyResultsStillMakeAPage(t *testing.T) {
	for _, policies := range [][]Policy{nil, {{Name: "idle"}}} {
		page, err := Page(policies).HTML()
		if err != nil || bytes.Contains(page, []byte("NaN")) || !bytes.Contains(page, []byte("Daily workload")) {
			t.Errorf("%v: error %v, or a broken page", policies, err)
		}
	}
}
