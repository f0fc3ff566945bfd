package systemtest

import (
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

func TestBadInputExitsTwoAndPublishesNothing(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	good, out := tiny().folder(t), t.TempDir()
	broken := tiny().with("customers.csv", "35.18", "north").with("replacements.csv", "2024-10-24", "someday").folder(t)
	plan := func(data string, more ...string) []string {
		return append([]string{"plan", "--out", out, "--data", data, "--date", tuesday}, more...)
	}
	evaluate := func(from, to string, more ...string) []string {
		return append([]string{"evaluate", "--out", out, "--data", good, "--from", from, "--to", to}, more...)
	}
	_, err := r.ScheduleClient().Create(t.Context(), client.ScheduleOptions{ID: "payroll", Action: &client.ScheduleWorkflowAction{Workflow: "Payroll", TaskQueue: "office"}})
	must(t, err)
	cells := []string{`customers.csv, row 3, column lat, value "north"`, `replacements.csv, row 3, column date, value "someday"`}
	for _, c := range []struct{ args, want []string }{
		{plan(broken), cells},
		{[]string{"validate", "--data", broken}, cells},
		{[]string{"forecast", "--data", broken, "--date", tuesday}, cells},
		{plan(tiny().with("lpgplan.yaml", "workdays", "workdais").folder(t)), []string{"workdais", "workdays"}},
		{plan(filepath.Join(good, "absent")), []string{"absent"}},
		{plan(good, "--date", "2024-11-23"), []string{"Saturday", "2024-11-25"}},
		{plan(good, "--date", "19/11/2024"), []string{"YYYY-MM-DD"}},
		{plan(good, "--as-of", wednesday), []string{"as_of"}},
		{plan(good, "--policy", "papre"), []string{`"paper"`}},
		{plan(good, "--depot", "mian"), []string{`"main"`}},
		{plan(good, "--time-limit", "0s"), []string{"above zero"}},
		{plan("s3://KEY:SECRET@gas/in"), []string{"standard AWS settings"}},
		{[]string{"plan"}, []string{"required", "--help"}},
		{[]string{"plna"}, []string{"plan"}},
		{[]string{"schedule", "describe"}, []string{"no schedule"}},
		{[]string{"schedule", "create", "--data", good, "--out", out, "--time-limit", "3h"}, []string{"at most 2h"}},
		{[]string{"schedule", "create", "payroll", "--data", good, "--out", out}, []string{"not one of lpgplan's"}},
		{[]string{"retry"}, []string{"no such run is waiting"}},
		{evaluate(wednesday, monday), []string{"reversed"}},
		{evaluate("2031-01-06", "2031-01-10"), []string{"2031-01-06"}},
		{evaluate(monday, wednesday, "--policy", "best"), []string{"no such policy"}},
	} {
		stderr := r.lpgplan(c.args...).exits(2).stderr.String()
		contains(t, stderr, c.want...)
		if strings.Contains(stderr, "tried again") || strings.Contains(stderr, "SECRET") {
			t.Errorf("%v: %s", c.args, stderr)
		}
	}
	nothingPublished(t, out)
}

func TestMissingToolsNameTheRemedy(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	args := []string{"plan", "--data", tiny().folder(t), "--date", tuesday, "--out", out}
	noServer := spawn(t, map[string]string{"LPGPLAN_TEMPORAL": "", "PATH": ""}, "starter", args...).exits(1)
	contains(t, noServer.stderr.String(), "lpgplan setup")
	noSolver := spawn(t, map[string]string{"LPGPLAN_HIGHS": "", "PATH": ""}, "starter", args...).exits(0)
	contains(t, noSolver.stdout.String(), "heuristic", "lpgplan setup")
	visits(t, published(t, out, tuesday), "007", "B")
}

func TestForecastIgnoresTheFutureAndTheOrderOfRows(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	whole := tiny().with("meters.csv", "m3,C,smart", "m3,C,conventional").add("replacements.csv", "007,2024-11-19\nC,2024-11-25\n").
		add("weather.csv", "date,temp_c,issued\n2024-11-17,9,\n2024-11-18,-20,\n2024-11-20,4,2024-11-18\n2024-11-20,-30,2024-11-19\n")
	whole["readings.csv"] = regexp.MustCompile(`(?m),1$`).ReplaceAllStringFunc(whole["readings.csv"], func(string) string { return ",1." + string(rune('0'+random.IntN(10))) })
	unknown := regexp.MustCompile(`m\d,2024-11-(1[89]|[23]\d)|^(007|C),2024-11-(19|25)|,-[23]0,`)
	known := tables{}
	for name, text := range whole {
		lines := slices.DeleteFunc(slices.Collect(strings.Lines(text)), unknown.MatchString)
		if rows := lines[1:]; name != "lpgplan.yaml" {
			random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		}
		known[name] = strings.Join(lines, "")
	}
	for _, policy := range []string{"paper", "default"} {
		forecast := func(retailer tables, more ...string) string {
			return spawn(t, nil, "starter", append([]string{"forecast", "--data", retailer.folder(t), "--date", tuesday, "--policy", policy}, more...)...).exits(0).stdout.String()
		}
		if want := forecast(whole); forecast(known) != want || forecast(whole, "--as-of", "2024-11-15") == want {
			t.Errorf("%s: the table must depend on as_of, and on nothing after it", policy)
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	t.Parallel()
	for _, command := range strings.Split("demo,setup,init,generate,validate,plan,forecast,policies,serve,runs,retry,evaluate,rank-meters,version,schedule,schedule backfill,experiment planners", ",") {
		contains(t, spawn(t, nil, "starter", append(strings.Fields(command), "--help")...).exits(0).stdout.String(), "Examples:\n  lpgplan "+command)
	}
	contains(t, spawn(t, nil, "worker", "--help").exits(0).stdout.String(), "Examples:")
	contains(t, spawn(t, nil, "starter", "completion", "bash").exits(0).stdout.String(), "complete")
}
