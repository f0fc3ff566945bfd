package systemtest

import (
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
)

func TestTinyRetailerByHand(t *testing.T) {
	t.Parallel()
	data, out := tiny().folder(t), t.TempDir()
	cli := spawn(t, nil, "starter", "plan", "--data", data, "--date", tuesday, "--out", out, "--policy", "paper", "--json").exits(0)
	contains(t, cli.stderr.String(), "Snapshot", "Publish", "1 trips, 2 stops, 40.0 km", "Left out: 1")
	p := published(t, out, tuesday)
	if printed := decode[plan.Plan](t, cli.stdout.String()); !cmp.Equal(&printed, p) {
		t.Error("the printed plan is not the published one")
	}
	visits(t, p, "007", "B")
	// 007 must be done by 08:30 and B opens at 09:00; ten minutes there, and 1,201 s back.
	trip := p.Trips[0]
	got := fmt.Sprint(p.AsOf, " ", trip.Stops[0].CustomerID, " ", trip.Stops[1].Arrival, " ", trip.Return, " ", trip.LoadKg)
	if want := monday + " 007 09:00 09:30 176"; got != want || math.Abs(trip.Km-40.03) > 0.05 {
		t.Errorf("got %s and %g km, want %s", got, trip.Km, want)
	}
	if len(p.Unplanned) != 1 || leftOut(p)["D"] != plan.CauseClosed {
		t.Fatalf("left out: %v", p.Unplanned)
	}
	contains(t, p.Unplanned[0].Reason, "closed", wednesday)
	contains(t, ended(p, "list")+ended(p, "route"), "mip optimalmip optimal")

	stock := spawn(t, nil, "starter", "forecast", "--data", data, "--date", tuesday, "--policy", "paper").exits(0).stdout.String()
	contains(t, stock, "customer_id,date,remaining_kg,remaining_p05_kg,remaining_p95_kg,risk,class\n007,2024-11-19,0.000,", "\nB,2024-11-19,-2.000,", "\nC,2024-11-26,30.000,")
}

func TestWorkflowOnS3(t *testing.T) {
	r := newRig(t, devserver.Options{}) // nobody has registered search attributes here
	worker := r.worker()
	data := r.put("in", tiny())

	out, dir := r.onS3("normal")
	run := r.start(data, out, nil)
	r.result(run)
	visits(t, published(t, dir, tuesday), "007", "B")
	names, _ := r.steps(run.GetID())
	want := strings.Fields("Prepare Snapshot Extrapolate Forecast Risk Shortlist List Travel Route Check Report Publish")
	if diff := cmp.Diff(want, slices.Compact(names)); diff != "" {
		t.Error(diff)
	}
	r.keep("normal", run.GetID(), "")
	eventually(t, "the run in the list", func() bool {
		return strings.Contains(r.lpgplan("runs", "--date", tuesday, "--depot", "main", "--state", "published").exits(0).stdout.String(), run.GetID())
	})

	// Three customers cannot put 4 stops on a trip. The bound falls by one at a time.
	out, dir = r.onS3("lower")
	run = r.start(data, out, fields{"policy": "paper:lower_bound=4"})
	r.result(run)
	names, labels := r.steps(run.GetID())
	tries := labels[slices.Index(names, "List"):slices.Index(names, "Travel")]
	p := published(t, dir, tuesday)
	for i, label := range tries {
		if label != fmt.Sprint("LB=", 4-i) {
			t.Errorf("the tries are %v", tries)
		}
	}
	if len(tries) < 3 || len(p.Tries) != len(tries)-1 || *p.Solves[0].LowerBound != 5-len(tries) {
		t.Errorf("after %v the plan has %+v and %+v", tries, p.Tries, p.Solves)
	}
	r.keep("lower-bound", run.GetID(), "")

	// A time limit is not infeasibility: one try, and the heuristic's answer.
	r.solver.does(miptest.TimeOut + "; exit")
	out, dir = r.onS3("fallback")
	run = r.start(data, out, nil)
	r.result(run)
	p = published(t, dir, tuesday)
	visits(t, p, "007", "B")
	contains(t, ended(p, "list")+ended(p, "route"), "heuristic time_limitheuristic time_limit")
	if len(p.Tries) > 0 {
		t.Errorf("the bound fell for a time limit: %+v", p.Tries)
	}
	r.keep("fallback", run.GetID(), "")

	_, err := r.outcome(r.start(data, out, fields{"dat": wednesday}))
	contains(t, fmt.Sprint(err), `unknown field "dat"`)
	noSecrets(t, worker.stderr.String())
}

func TestAwkwardDaysEndInAPlan(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.env["MAPBOX_ACCESS_TOKEN"] = mapboxToken
	worker := r.worker()
	refusing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		http.Error(w, request.URL.String(), http.StatusUnauthorized)
	}))
	defer refusing.Close()
	type causes = map[string]plan.Cause
	for name, c := range map[string]struct {
		retailer tables
		visited  []string
		left     causes
		warning  string
	}{
		"nobody due":      {tiny().add("replacements.csv", "007,2024-11-18\nB,2024-11-18\nD,2024-11-18\n"), nil, causes{}, ""},
		"no smart meters": {tiny().with("meters.csv", "smart", "conventional"), []string{"007", "B"}, causes{"D": plan.CauseClosed}, ""},
		"fleet too small": {tiny().with("lpgplan.yaml", "900", "90").with("replacements.csv", "B,2024-10-24", "B,2024-10-14"), []string{"B"}, causes{"007": plan.CauseFleetFull}, "truck-hours short"},
		"too far":         {tiny().with("customers.csv", "B,35.18", "B,39.18"), []string{"007"}, causes{"B": plan.CauseUnreachable}, "Customer B cannot be served"},
		"too large":       {tiny().with("customers.csv", "C,35.27,140,50,1", "C,35.27,140,50,9").add("overrides.csv", "date,customer_id,action\n2024-11-19,C,visit\n"), []string{"007", "B"}, causes{"C": plan.CauseTooLarge}, ""},
		"overrides":       {tiny().add("overrides.csv", "date,customer_id,action\n2024-11-19,C,visit\n2024-11-19,B,hold\n"), []string{"007", "C"}, causes{"B": plan.CauseHeld}, ""},
		"no truck":        {tiny().add("closures.csv", "date,truck_id\n2024-11-19,t1\n"), nil, causes{"B": plan.CauseNoTruck}, "Urgent customers not in the plan: 3"},
		"bad meter":       {tiny().with("readings.csv", "m3,2024-11-10,1", "m3,2024-11-10,-5"), []string{"007", "B"}, causes{}, "-5"},
		"stale":           {tiny().with("readings.csv", "2024-11-1", "2025-11-1"), []string{"007", "B"}, causes{}, "readings"},
		"roads down":      {tiny().with("lpgplan.yaml", "provider: straight", "provider: mapbox, url: '"+refusing.URL+"'"), []string{"007", "B"}, causes{}, "straight"},
	} {
		for _, policy := range []string{"paper", "default"} {
			t.Run(name+"/"+policy, func(t *testing.T) {
				out := t.TempDir()
				run := r.start(c.retailer.folder(t), out, fields{"policy": policy})
				_, err := r.outcome(run)
				must(t, err)
				p := published(t, out, tuesday)
				visits(t, p, c.visited...)
				for id, cause := range c.left {
					if leftOut(p)[id] != cause {
						t.Errorf("%s should be left out as %s: %+v", id, cause, p.Unplanned)
					}
				}
				contains(t, strings.Join(p.Warnings, "\n"), c.warning)
				r.history(run.GetID(), "")
				noSecrets(t, strings.Join(p.Warnings, ""), worker.stderr.String())
			})
		}
	}
}

func TestPlansOverDays(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	data, out := tiny().folder(t), t.TempDir()
	first := r.result(r.start(data, out, nil))
	before := read(t, out, first.Folder, "plan.json")

	// Tuesday's truck is on the road when Wednesday is planned.
	r.result(r.start(data, out, fields{"date": wednesday}))
	visits(t, published(t, out, wednesday), "D")
	missed := tiny().with("replacements.csv", "\n", ",\n").with("replacements.csv", "date,", "date,done").with("replacements.csv", ",\n", ",yes\n").add("replacements.csv", "B,2024-11-19,no\n")
	r.result(r.start(missed.folder(t), out, fields{"date": wednesday}))
	visits(t, published(t, out, wednesday), "B", "D")
	// By Thursday's as_of, Tuesday's stop at 007 has no record, so it did not happen.
	r.result(r.start(data, out, fields{"date": "2024-11-21"}))
	visits(t, published(t, out, "2024-11-21"), "007")

	held := tiny().add("overrides.csv", "date,customer_id,action\n2024-11-19,B,hold\n").folder(t)
	one, other := r.start(data, out, nil), r.start(held, out, nil)
	winners := map[string][]string{r.result(one).Revision: {"007", "B"}, r.result(other).Revision: {"007"}}
	p := published(t, out, tuesday)
	visits(t, p, winners[p.Revision]...)
	if len(revisions(t, out, tuesday)) != 3 || read(t, out, first.Folder, "plan.json") != before {
		t.Errorf("revisions: %v", revisions(t, out, tuesday))
	}
}
