package systemtest

import (
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/publish/notify"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/workflows"
)

// withWaitingDepot starts a run of two depots whose first solve crashes, and
// returns once the other depot is published. It gives the depot that waits.
func (r *rig) withWaitingDepot(data, out, dir string) (run client.WorkflowRun, depot string) {
	r.solver.does(fmt.Sprintf("mkdir '%s/crashed' 2>/dev/null && exit 134", r.t.TempDir()))
	run = r.start(data, out, fields{"ops_wait": "1h"})
	eventually(r.t, "the other depot's plan", func() bool { found, _ := filepath.Glob(dir + "/plans/*/manifest.json"); return len(found) > 0 })
	for _, part := range manifestOf(r.t, dir, tuesday).Depots {
		if part.Folder == "" {
			depot = part.Depot
		}
	}
	return run, depot
}

func (r *rig) endsAs(run client.WorkflowRun, state string) workflows.PlanResult {
	r.t.Helper()
	result := r.result(run)
	if got := r.status(run.GetID()).State; got != state {
		r.t.Errorf("the run ended as %s, not %s", got, state)
	}
	return result
}

func TestThePlanInForceIsNeverLost(t *testing.T) {
	cluster := newRig(t, devserver.Options{})
	cluster.worker()
	data := cluster.put("in", twoDepots())
	each := func(name string, test func(t *testing.T, r *rig, out, dir string)) {
		t.Run(name, func(t *testing.T) {
			out, dir := cluster.onS3(strings.ReplaceAll(name, " ", "-"))
			test(t, cluster.within(t), out, dir)
		})
	}

	each("a depot that failed on Friday is tried over the weekend", func(t *testing.T, r *rig, out, dir string) {
		input := fields{"data": data, "out": out, "policy": "paper"}
		r.refuse("/east/outlooks-", http.StatusForbidden, "AccessDenied", always)
		friday := r.scheduled(r.evening("2024-11-15"), input)
		r.endsAs(friday, workflows.StatePartial)
		kept := manifestOf(t, dir, monday).Depots[0].Folder
		if _, err := r.outcome(r.scheduled(r.evening("2024-11-16"), input)); err == nil {
			t.Fatal("Saturday did not try the depot, which still fails")
		}
		r.meddle.Store(nil)
		r.endsAs(r.scheduled(r.evening("2024-11-17"), input), workflows.StatePublished)
		if after := manifestOf(t, dir, monday).Depots; after[0].Folder != kept || after[1].Folder == "" || after[1].Failure != "" {
			t.Errorf("Sunday left %+v", after)
		}
		r.endsAs(r.scheduled(r.evening("2024-11-17"), input), workflows.StateSkipped)
		contains(t, r.told(friday, notify.EventFailed).Text, "Planning failed at 1 depot for "+monday, "Depot east", "AccessDenied")
		r.keep("depot-failed", friday.GetID(), "")
	})

	each("settings that lose or rename a depot cost it no plan", func(t *testing.T, r *rig, out, dir string) {
		books := twoDepots().with("customers.csv", ",main\n", ",east\n").with("customers.csv", "08:30,,east", "08:30,,main")
		data := r.put("moved", books)
		r.result(r.start(data, out, nil))
		lost, renamed := tiny()["lpgplan.yaml"], strings.ReplaceAll(books["lpgplan.yaml"], "east", "west")
		for _, books["lpgplan.yaml"] = range []string{lost, renamed} {
			r.put("moved", books)
			result := r.endsAs(r.start(data, out, fields{"skip_bad_rows": true}), workflows.StatePublished)
			parts := manifestOf(t, dir, tuesday).Depots
			if len(parts) != 2 || parts[1].Depot != "east" || parts[1].Folder == "" || published(t, dir, tuesday).Revision != result.Revision {
				t.Errorf("the plan has %+v", parts)
			}
		}
		_, err := r.outcome(r.start(data, out, fields{"skip_bad_rows": true, "depots": []string{"west"}}))
		contains(t, fmt.Sprint(err), `none of ["west"]`)
	})

	each("a late whole plan fills a partial one", func(t *testing.T, r *rig, out, dir string) {
		r.result(r.start(data, out, fields{"depots": []string{"main"}}))
		kept := manifestOf(t, dir, tuesday).Depots[0].Folder
		r.endsAs(r.scheduled(r.evening(monday), fields{"data": data, "out": out, "policy": "paper"}), workflows.StatePublished)
		visits(t, published(t, dir, tuesday), "007", "B", "E")
		if manifestOf(t, dir, tuesday).Depots[0].Folder != kept {
			t.Error("the late run displaced a plan that the drivers may hold")
		}
	})

	each("a run that waited leaves newer plans alone", func(t *testing.T, r *rig, out, dir string) {
		slow, depot := r.withWaitingDepot(data, out, dir)
		newer := r.result(r.start(data, out, nil)).Revision
		must(t, r.update(slow.GetID()+"-"+depot, `{"action": "retry"}`))
		r.endsAs(slow, workflows.StateKept)
		if got := published(t, dir, tuesday).Revision; got != newer {
			t.Errorf("%s is in force, and not the newer %s", got, newer)
		}
	})

	each("a late reset publishes", func(t *testing.T, r *rig, out, dir string) {
		run := r.scheduled(r.evening(monday), fields{"data": r.put("lone", tiny()), "out": out, "policy": "paper"})
		r.result(run)
		first := run.GetRunID()
		for _, event := range r.history(run.GetID(), first).Events {
			step := event.GetActivityTaskScheduledEventAttributes()
			if name := step.GetActivityType().GetName(); name != "Prepare" && name != "Publish" {
				continue
			}
			result := r.endsAs(r.reset(run.GetID(), first, step.GetWorkflowTaskCompletedEventId()), workflows.StatePublished)
			if published(t, dir, tuesday).Revision != result.Revision {
				t.Errorf("the reset to %s is not in force", step.GetActivityType().GetName())
			}
		}
	})

	each("a run that has published is not cancelled", func(t *testing.T, r *rig, out, dir string) {
		run, depot := r.withWaitingDepot(data, out, dir)
		must(t, r.CancelWorkflow(t.Context(), run.GetID(), ""))
		result := r.endsAs(run, workflows.StatePartial)
		if p := published(t, dir, tuesday); p.Revision != result.Revision || p.Warnings[0] != "Depot "+depot+" has no plan: its run was cancelled." {
			t.Errorf("got %+v, with the warnings %q", result, p.Warnings)
		}
		r.keep("cancelled-after-publishing", run.GetID(), "")
	})

	each("a run that has published does not fail", func(t *testing.T, r *rig, out, dir string) {
		run, depot := r.withWaitingDepot(data, out, dir)
		eventually(t, "the end of publishing", func() bool { return !r.status(run.GetID()).InForceSince.IsZero() })
		r.refuse("/manifest.json", http.StatusForbidden, "AccessDenied", always)
		must(t, r.update(run.GetID()+"-"+depot, `{"action": "retry"}`))
		contains(t, fmt.Sprint(r.endsAs(run, workflows.StatePartial).Failed), depot, "AccessDenied")
		contains(t, r.told(run, notify.EventFailed).Text, "Depot "+depot, "AccessDenied")
		published(t, dir, tuesday)
	})
}
