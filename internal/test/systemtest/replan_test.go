package systemtest

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

// states returns a plan's stops as "007 done, C planned".
func states(p *plan.Plan) string {
	var all []string
	for _, trip := range p.Trips {
		for _, stop := range trip.Stops {
			all = append(all, fmt.Sprint(stop.CustomerID, " ", stop.State))
		}
	}
	return strings.Join(all, ", ")
}

func (r *rig) runReplan(id, name string, input fields) (result workflows.ReplanResult, err error) {
	run, err := r.ExecuteWorkflow(r.t.Context(), client.StartWorkflowOptions{ID: id, TaskQueue: workflows.TaskQueue}, name, input)
	must(r.t, err)
	return result, run.Get(r.t.Context(), &result)
}

func TestACallDuringTheDay(t *testing.T) {
	r := newRig(t, devserver.Options{})
	address := testkit.Address(t)
	r.worker("--listen", address)
	books := twoDepots()
	data := r.put("in", books)
	out, dir := r.onS3("out")
	replan := func(code int, more ...string) *process {
		return r.lpgplan(append([]string{"replan", "--data", data, "--out", out, "--date", tuesday}, more...)...).exits(code)
	}
	contains(t, replan(2, "--at", "08:15").stderr.String(), "has no plan for "+tuesday)
	first := r.result(r.start(data, out, nil))
	morningSheet := read(t, dir, activities.PartOf(new(manifestOf(t, dir, tuesday)), "main").Folder, "stops.csv")

	// The truck has left with two cylinders and served 007 when C calls. It makes one trip, so B gives way.
	books["sightings.csv"] = "customer_id,date,seen\nC," + tuesday + ",no_gas\n"
	books["visits.csv"] = marked(t, morningSheet, "B")
	r.put("in", books)
	asked := fields{"data": data, "out": out, "date": tuesday, "at": "08:15", "draft": true}
	stale, err := r.runReplan(rand.Text(), "Replan", asked)
	must(t, err)
	if stale.Draft.Changes != (plan.ChangeCounts{Added: 1, Dropped: 1}) || manifestOf(t, dir, tuesday).Revision != first.Revision {
		t.Fatalf("the draft changes %+v, or is in force", stale.Draft.Changes)
	}

	delete(asked, "draft")
	id := rand.Text()
	second, err := r.runReplan(id, "Replan", asked)
	must(t, err)
	r.keep("replan", id, "")
	r.keep("publish-draft", workflows.PublishDraftID(second.Draft.DraftRef), "")
	p := published(t, dir, tuesday)
	if got := states(p); got != "007 done, C planned, E assumed" || p.Policy != "paper" || leftOut(p)["B"] != plan.CauseFleetFull {
		t.Errorf("%s under %s; left out %v", got, p.Policy, p.Unplanned)
	}
	folder := activities.PartOf(new(manifestOf(t, dir, tuesday)), "main").Folder
	contains(t, read(t, dir, folder, "report.html"), "Replanned from 08:15", "Do not go (was 09:00)", "08:15 以降を再計画しました")
	eventually(t, "the alarm for B", func() bool {
		return len(r.heard(func(m notify.Payload) bool {
			return m.Event == notify.EventUrgentUnplanned && strings.Contains(m.Text, "comes first")
		})) > 0
	})

	if first.Urgent == second.Urgent {
		t.Fatalf("the replan leaves out as many urgent customers as the plan: %d", first.Urgent)
	}
	awaitMetric(t, address, fmt.Sprint("lpgplan_unplanned_urgent_customers ", second.Urgent))
	runs := func(more ...string) string {
		return r.lpgplan(append([]string{"runs", "--date", tuesday, "--state", "published"}, more...)...).exits(0).stdout.String()
	}
	eventually(t, "the replan among the runs", func() bool { return strings.Contains(runs("--replans"), id) })
	if listed := runs(); strings.Contains(listed, id) {
		t.Errorf("a replan is listed unasked:\n%s", listed)
	}

	_, err = r.runReplan(workflows.PublishDraftID(stale.Draft.DraftRef), "PublishDraft", fields{"out": out, "date": tuesday, "id": stale.Draft.ID})
	if refusal, is := errors.AsType[*temporal.ApplicationError](err); !is || refusal.Type() != activities.PlanMovedOn {
		t.Errorf("a stale draft gives %v", err)
	}
	contains(t, replan(2, "--at", "08:00").stderr.String(), "was replanned from 08:15 already")
	contains(t, replan(2, "--publish", "../x").stderr.String(), "has no draft")

	// A draft with no more news is published just as it was shown.
	shown := decode[plan.Plan](t, replan(0, "--at", "08:20", "--depot", "main", "--draft", "--json").stdout.String())
	replan(0, "--publish", shown.Revision)
	if again := published(t, dir, tuesday); again.Revision != shown.Revision || states(again) != states(p) || len(again.Changes()) > 0 {
		t.Errorf("revision %s has %s, changes %v", again.Revision, states(again), again.Changes())
	}

	// Both sheets come back. B stands blank on the first, and is not taken for made.
	_, noonRows, _ := strings.Cut(marked(t, read(t, dir, folder, "stops.csv"), "007"), "\n")
	books.add("visits.csv", noonRows)
	r.put("in", books)
	r.result(r.start(data, out, fields{"date": wednesday, "policy": "default", "depots": []string{"main"}}))
	next := published(t, dir, wednesday)
	visits(t, next, "B", "D")
	if len(next.Assumed) > 0 {
		t.Errorf("assumed: %v", next.Assumed)
	}
	contains(t, fmt.Sprint(next.Trips), "was given up during that day")
}

func TestASecondRevisionOffersToKeepTheLoads(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	books, out := tiny(), t.TempDir()
	books["readings.csv"], _, _ = strings.Cut(books["readings.csv"], "m1,"+monday) // all that the evening knows
	first := r.result(r.start(books.folder(t), out, nil))
	data := books.add("overrides.csv", "date,customer_id,action\n"+tuesday+",C,visit\n").folder(t)
	day := []string{"--data", data, "--out", out, "--date", tuesday}
	contains(t, r.lpgplan(append([]string{"plan", "--policy", "paper"}, day...)...).exits(0).stdout.String(), "1 added", "--keep-loads --from "+first.Revision)

	r.lpgplan(append([]string{"replan", "--keep-loads", "--from", first.Revision}, day...)...).exits(0)
	p := published(t, out, tuesday)
	if len(visited(p)) != 2 || p.Slots()["C"].Truck == "" || len(p.Revised[0].Reload) > 0 {
		t.Errorf("with two cylinders on board: %s; %+v", states(p), p.Revised)
	}
	if slices.ContainsFunc(p.Notices, func(n notice.Notice) bool { return n.Grave }) {
		t.Errorf("readings that are not yet due raise an alarm: %q", p.Warnings)
	}
}

func TestWorkerKilledDuringAReplan(t *testing.T) {
	r := newRig(t, devserver.Options{})
	doomed, books := r.worker("--cores", "30"), tiny()
	out, planned := r.onS3("planned")
	r.result(r.start(r.put("in", books), out, nil))
	data := r.put("in", books.add("sightings.csv", "customer_id,date,seen\nC,"+tuesday+",no_gas\n"))

	// One replan for each step stalls in a write of that step, and one kill catches them all.
	writes := map[string]string{"Repair": "/repaired-", "Report": "/stops.parquet", "SaveDraft": "/draft.json", "Publish": tuesday + "/manifest.json"}
	count, release := r.hold(func(request *http.Request) string {
		step := strings.Split(request.URL.Path+"//", "/")[2]
		if request.Method != http.MethodPut || writes[step] == "" || !strings.Contains(request.URL.Path, writes[step]) {
			return ""
		}
		return step
	})
	runs := map[string]client.WorkflowRun{}
	for step := range writes {
		out, dir := r.onS3(step)
		must(t, os.CopyFS(dir, os.DirFS(planned)))
		input := fields{"data": data, "out": out, "date": tuesday, "at": "08:15"}
		run, err := r.ExecuteWorkflow(t.Context(), client.StartWorkflowOptions{TaskQueue: workflows.TaskQueue}, "Replan", input)
		must(t, err)
		runs[step] = run
	}
	eventually(t, "every replan to reach its step", func() bool { return count() == len(writes) })
	doomed.kill()
	release()
	r.worker("--cores", "30")

	for step, run := range runs {
		result := r.result(run)
		_, dir := r.onS3(step)
		p := published(t, dir, tuesday)
		if p.Revision != result.Revision || states(p) != "007 assumed, C planned" || len(revisions(t, dir, tuesday)) != 2 {
			t.Errorf("killed in %s: %s is in force with %s, among %v", step, p.Revision, states(p), revisions(t, dir, tuesday))
		}
	}
}
