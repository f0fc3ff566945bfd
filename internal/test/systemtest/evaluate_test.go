package systemtest

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.temporal.io/api/workflowservice/v1"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

func visitRows(t *testing.T, out string, policy activities.PolicyMetrics) []sim.Visit {
	t.Helper()
	rows, err := columnar.Decode[sim.Visit]([]byte(read(t, out, policy.Tables, "visits.parquet")))
	must(t, err)
	return rows
}

func TestEvaluateTinyRetailerByHand(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	data := r.put("in", tiny().add("replacements.csv", "B,2024-11-21\n"))
	out, dir := r.onS3("out")
	args := []string{"evaluate", "--data", data, "--out", out, "--from", tuesday, "--to", "2024-11-22", "--policy", "paper", "--policy", "recorded"}
	result := decode[activities.Evaluation](t, r.lpgplan(append(args, "--json")...).exits(0).stdout.String())
	figures := func(m sim.Metrics) []float64 {
		return []float64{float64(m.Visits), m.RateAverage, m.FailOut, m.RunOut, m.Km, math.Round(m.Minutes), m.KmPerTonne}
	}
	// Paper visits 007 (0 kg) and B (-2) on Tuesday, 40.03 km, and D (-2) on
	// Wednesday, 80.06 km. Only D ends a day, Tuesday, below zero.
	// The retailer came to B (-6) on Thursday: B was dry for two days, 007 and D for four.
	for i, want := range [][]float64{{3, -0.08 / 3, 2.0 / 3, 0.25, 120.09, 150, 120.09 / 0.15}, {1, -0.12, 1, 2.5, 40.03, 50, 40.03 / 0.05}} {
		if diff := cmp.Diff(want, figures(result.Policies[i].Metrics), cmpopts.EquateApprox(1e-3, 0)); diff != "" {
			t.Errorf("%s: %s", result.Policies[i].Policy, diff)
		}
	}
	contains(t, read(t, dir, result.Folder, "report.html"), "<svg", "recorded")
	nothingPublished(t, dir)

	solves := len(r.solver.started())
	contains(t, r.lpgplan(args...).exits(0).stdout.String(), "paper", "recorded", "interpolated")
	if len(r.solver.started()) != solves {
		t.Error("a repeated evaluation solved its days again")
	}
	r.keep("evaluate", r.found("WorkflowType = 'Evaluate'")[0], "")
}

func TestEvaluationSeesNoFuture(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	changed := tiny()
	changed["readings.csv"] = regexp.MustCompile(`(m3,2024-11-2\d),1`).ReplaceAllString(changed["readings.csv"], "$1,4")
	plans := func(retailer tables, prefix string) (early, late []string) {
		out, dir := r.onS3(prefix + "/out")
		cli := r.lpgplan("evaluate", "--data", r.put(prefix+"/in", retailer), "--out", out, "--from", "2024-11-06", "--to", "2024-11-29", "--policy", "default", "--iterations", "100", "--json")
		for _, visit := range visitRows(t, dir, decode[activities.Evaluation](t, cli.exits(0).stdout.String()).Policies[0]) {
			if text := visit.Date.String() + visit.CustomerID + visit.Arrival; visit.Date.String() <= "2024-11-21" { // planned as of the 20th or before
				early = append(early, text)
			} else {
				late = append(late, text)
			}
		}
		return early, late
	}
	early, late := plans(tiny(), "same")
	earlyChanged, lateChanged := plans(changed, "changed")
	if len(early) == 0 || !cmp.Equal(early, earlyChanged) || cmp.Equal(late, lateChanged) {
		t.Errorf("before the change %v and %v; after it %v and %v", early, earlyChanged, late, lateChanged)
	}
	lanes, err := r.ListWorkflow(t.Context(), &workflowservice.ListWorkflowExecutionsRequest{Query: "ExecutionStatus = 'ContinuedAsNew'"})
	if err != nil || len(lanes.GetExecutions()) == 0 {
		t.Fatalf("no lane continued as new: %v", err)
	}
	lane := lanes.GetExecutions()[0].GetExecution()
	r.keep("lane", lane.GetWorkflowId(), lane.GetRunId())
}

func TestKilledEvaluationResumesToTheSameResult(t *testing.T) {
	t.Parallel()
	data := synthetic(t, t.TempDir(), 120, 1)
	evaluate := func(out string) *process {
		return spawn(t, nil, "starter", "evaluate", "--data", data, "--out", out, "--from", monday, "--to", "2024-11-26",
			"--policy", "default", "--policy", "paper", "--iterations", "300", "--json")
	}
	unbroken, broken := t.TempDir(), t.TempDir()
	want := decode[activities.Evaluation](t, evaluate(unbroken).exits(0).stdout.String())

	finished := func() int { found, _ := filepath.Glob(broken + "/evaluations/*/lanes/*/plans/2*"); return len(found) }
	doomed := evaluate(broken)
	eventually(t, "a few days", func() bool { return finished() >= 4 })
	doomed.kill()
	if finished() == 14 {
		t.Fatal("it was not killed midway")
	}
	resumed := evaluate(broken).exits(0)
	if !strings.Contains(resumed.stderr.String(), "Resuming") {
		t.Error(resumed.stderr.String())
	}
	for i, got := range decode[activities.Evaluation](t, resumed.stdout.String()).Policies {
		diff := cmp.Diff(want.Policies[i], got, cmpopts.IgnoreFields(sim.Metrics{}, "SolveSeconds")) + cmp.Diff(visitRows(t, unbroken, want.Policies[i]), visitRows(t, broken, got))
		if diff != "" || got.Visits == 0 {
			t.Errorf("%s, %d visits: %s", got.Policy, got.Visits, diff)
		}
	}
}

func TestDaysPlannedWithoutHiGHSAreShownAndPlannedAgain(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	out, dir := r.onS3("out")
	args := []string{"evaluate", "--data", r.put("in", tiny()), "--out", out, "--from", tuesday, "--to", wednesday, "--policy", "paper", "--json"}
	evaluate := func() (activities.Evaluation, string) {
		cli := r.lpgplan(args...).exits(0)
		return decode[activities.Evaluation](t, cli.stdout.String()), cli.stderr.String()
	}
	// HiGHS crashes once Tuesday's plan is stored.
	r.solver.does("ls " + dir + "/evaluations/*/lanes/*/plans/" + tuesday + "* >/dev/null 2>&1 && exit 3")
	broken, _ := evaluate()
	if broken.Policies[0].DaysWithoutSolver != 1 {
		t.Fatalf("%d days were planned without HiGHS", broken.Policies[0].DaysWithoutSolver)
	}
	contains(t, broken.Verdict[2], "paper planned 1 day without HiGHS")

	r.solver.does("")
	mended, said := evaluate()
	contains(t, said, "Resuming: 1 of 2 days", "Stored days to plan again: 1")
	solves := len(r.solver.started())
	again, _ := evaluate()
	if mended.Policies[0].DaysWithoutSolver != 0 || mended.Policies[0].Visits != 3 || again.Folder != mended.Folder || len(r.solver.started()) != solves {
		t.Errorf("once HiGHS is back: %+v; repeated: %+v", mended, again)
	}
}

// m3 is read only every 30 days, so its customer's stock at a visit differs from draw to draw.
func TestRunsAndDrawsGiveRanges(t *testing.T) {
	t.Parallel()
	retailer := tiny().with("meters.csv", "m3,C,smart", "m3,C,conventional").with("replacements.csv", "C,2024-11-16", "C,2024-11-05\nC,2024-11-19")
	daily := regexp.MustCompile(`m3,.*\n`).ReplaceAllString(retailer["readings.csv"], "")
	retailer["readings.csv"] = "meter_id,date,usage_m3,index_m3\n" + strings.ReplaceAll(strings.SplitN(daily, "\n", 2)[1], "\n", ",\n") + "m3,2024-11-01,,100\nm3,2024-12-01,,130\n"
	cli := spawn(t, nil, "starter", "evaluate", "--data", retailer.folder(t), "--out", t.TempDir(), "--from", tuesday, "--to", tuesday,
		"--policy", "recorded", "--runs", "2", "--draws", "5", "--frictions", "pace_sd=0.2", "--iterations", "50", "--json")
	result := decode[activities.Evaluation](t, cli.exits(0).stdout.String())
	p := result.Policies[0]
	inside := func(least, mean, most float64) bool { return least < mean && mean < most }
	if p.Runs != 2 || p.Draws != 5 || result.Frictions.PaceSD != 0.2 ||
		!inside(p.Least.RateAverage, p.RateAverage, p.Most.RateAverage) || !inside(p.Least.PaidMinutes, p.PaidMinutes, p.Most.PaidMinutes) {
		t.Errorf("got %+v", result)
	}
	contains(t, result.Verdict[2], "2 runs, each with 5 draws")
}
