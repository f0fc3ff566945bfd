package systemtest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

func (r *rig) update(id, payload string) error {
	update, err := r.UpdateWorkflow(r.t.Context(), client.UpdateWorkflowOptions{
		WorkflowID: id, UpdateName: "retry", Args: []any{json.RawMessage(payload)}, WaitForStage: client.WorkflowUpdateStageCompleted,
	})
	if err != nil {
		return err
	}
	return update.Get(r.t.Context(), nil)
}

func (r *rig) found(query string) (ids []string) {
	for run, err := range r.Runs(r.t.Context(), query) {
		must(r.t, err)
		ids = append(ids, run.ID)
	}
	return ids
}

func TestOpsMendAFailedSolve(t *testing.T) {
	r := newRig(t, devserver.Options{Attributes: connection.Attributes()})
	address := testkit.Address(t)
	r.worker("--listen", address)
	metrics := func(want string) { t.Helper(); awaitMetric(t, address, want) }
	metrics("lpgplan_last_plan_age_seconds +Inf")
	data := r.put("in", tiny())
	r.solver.does(miptest.Crash)

	out, dir := r.onS3("retried")
	run := r.start(data, out, fields{"ops_wait": "1h"})
	id := run.GetID()
	contains(t, r.waiting(id).Failure, "out of memory")
	metrics("lpgplan_runs_waiting 1")
	if got := r.found("PlanDate = '2024-11-19' AND Depot = 'main' AND PlanState = 'waiting'"); !slices.Equal(got, []string{id}) {
		t.Errorf("the search found %v", got)
	}
	for payload, want := range map[string]string{
		`{"timelimit": "5m"}`: "timelimit", `{"time_limit": "5 minutes"}`: "like 90s", `{"action": "again"}`: `"heuristic"`,
		`{"lower_bound": -1}`: "from 0", `"retry"`: "send an object", `{"time_limit": "99h"}`: "at most",
	} {
		contains(t, fmt.Sprint(r.update(id, payload)), want)
	}
	must(t, r.SignalWorkflow(t.Context(), id, "", "retry", fields{"lower_bound": "two"}))
	eventually(t, "the refusal", func() bool { return strings.Contains(r.waiting(id).Refused, "lower_bound") })

	// The first retry fails too, and the run waits again.
	must(t, r.SignalWorkflow(t.Context(), id, "", "retry", fields{"action": "retry"}))
	eventually(t, "the second failure", func() bool { return r.waiting(id).Refused == "" })
	r.solver.does("")
	r.lpgplan("retry", id, "--time-limit", "3m", "--lower-bound", "0").exits(0)
	r.result(run)
	contains(t, ended(published(t, dir, tuesday), "list"), "mip optimal")
	names, labels := r.steps(id)
	contains(t, strings.Join(names, " "), "Prepare Snapshot Extrapolate Forecast Risk Shortlist List List List Travel")
	if last := slices.Index(names, "Travel") - 1; labels[last] != "LB=0" {
		t.Errorf("the last try was %s", labels[last])
	}
	contains(t, r.history(id, "").String(), `\"time_limit\":\"3m0s\"`)
	contains(t, r.lpgplan("retry", id).exits(2).stderr.String(), "did not take")
	r.keep("retried", id, "")

	r.solver.does(miptest.Crash)
	out, dir = r.onS3("accepted")
	run = r.start(data, out, fields{"ops_wait": "1h", "policy": "paper:list=duedate"})
	contains(t, r.waiting(run.GetID()).Stage, "route")
	contains(t, fmt.Sprint(r.update(run.GetID(), `{"lower_bound": 1}`)), "belongs to the list")
	r.lpgplan("retry", run.GetID(), "--heuristic").exits(0)
	r.result(run)
	contains(t, ended(published(t, dir, tuesday), "route"), "heuristic error")

	out, dir = r.onS3("unanswered")
	run = r.start(data, out, fields{"ops_wait": "2s"})
	r.result(run)
	visits(t, published(t, dir, tuesday), "007", "B")
	r.keep("unanswered", run.GetID(), "")
	metrics(`lpgplan_fallbacks_total{stage="list",status="error"} 1`)
	metrics("lpgplan_unplanned_urgent_customers 1")
}

func TestResetToAnyStep(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	out := t.TempDir()
	run := r.start(tiny().folder(t), out, nil)
	seen := map[string]bool{r.result(run).Revision: true}
	for _, event := range r.history(run.GetID(), run.GetRunID()).Events {
		step := event.GetActivityTaskScheduledEventAttributes()
		if step == nil {
			continue
		}
		result := r.result(r.reset(run.GetID(), run.GetRunID(), step.GetWorkflowTaskCompletedEventId()))
		p := published(t, out, tuesday)
		visits(t, p, "007", "B")
		// Publish alone writes no files, so it puts the same revision in force again.
		if name := step.GetActivityType().GetName(); p.Revision != result.Revision || seen[p.Revision] != (name == "Publish") {
			t.Errorf("a reset to %s gave revision %s after %v", name, p.Revision, seen)
		}
		seen[p.Revision] = true
	}
}

func TestManyDepots(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	data, dir := r.onS3("in")
	synthetic(t, dir, 240, 3)
	out, dir := r.onS3("out")
	depots := func() (planned []string) {
		for _, solve := range published(t, dir, tuesday).Solves {
			planned = append(planned, solve.Depot)
		}
		return slices.Compact(planned)
	}
	args := []string{"plan", "--data", data, "--out", out, "--date", tuesday, "--iterations", "200"}

	r.refuse("/d2/outlooks-", http.StatusForbidden, "AccessDenied", always)
	contains(t, r.lpgplan(args...).exits(1).stderr.String(), "depot d2 was not planned", "AccessDenied")
	contains(t, published(t, dir, tuesday).Warnings[0], "Depot d2 has no plan")
	contains(t, fmt.Sprint(depots()), "[d1 d3]")
	before := manifestOf(t, dir, tuesday)

	r.meddle.Store(nil)
	r.lpgplan(append(args, "--depot", "d2")...).exits(0)
	contains(t, fmt.Sprint(depots()), "[d1 d2 d3]")
	after := manifestOf(t, dir, tuesday)
	if after.Depots[0] != before.Depots[0] || after.Depots[2] != before.Depots[2] {
		t.Errorf("planning d2 changed the others: %v, then %v", before.Depots, after.Depots)
	}
	link, err := filepath.Rel(after.Folder, after.Depots[1].Folder+"/report.html")
	must(t, err)
	contains(t, read(t, dir, after.Folder, "report.html"), link)

	// The first solve crashes. Its depot waits for ops, and the others go out without it.
	r.solver.does(fmt.Sprintf("mkdir '%s/crashed' 2>/dev/null && exit 134", t.TempDir()))
	out, dir = r.onS3("waiting")
	run := r.start(data, out, fields{"ops_wait": "1h", "iterations": 200})
	eventually(t, "the other depots' plans", func() bool { found, _ := filepath.Glob(dir + "/plans/*/manifest.json"); return len(found) > 0 })
	contains(t, published(t, dir, tuesday).Warnings[0], "waiting for ops")
	var waiting []connection.Run
	eventually(t, "the waiting depot", func() bool {
		waiting = decode[[]connection.Run](t, r.lpgplan("runs", "--state", workflows.StateWaiting, "--json").exits(0).stdout.String())
		return len(waiting) == 1
	})
	r.lpgplan("retry", "--depot", waiting[0].Depot).exits(0)
	if result := r.result(run); len(result.Failed) > 0 || len(depots()) != 3 {
		t.Errorf("got %+v", result)
	}
	r.keep("depots", run.GetID(), "")
	r.keep("depot-retried", waiting[0].ID, "")
}
