package main

import (
	"log/slog"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/temporal/host"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// evaluate runs the Evaluate workflow on a real server and worker.
func evaluate(t *testing.T, req activities.EvaluateRequest) (study activities.Study, result activities.Evaluation) {
	t.Helper()
	ctx, quiet := t.Context(), slog.New(slog.DiscardHandler)
	testkit.Tool(t, tools.HiGHS)
	testkit.Tool(t, tools.Temporal)
	server, err := devserver.Start(ctx, devserver.Options{})
	must(t, err)
	defer server.Stop()
	conn, err := connection.DialLocal(ctx, server.Address, quiet)
	must(t, err)
	defer conn.Close()
	worker, err := host.Start(conn, host.Options{Listen: host.ListenNowhere, Logger: quiet})
	must(t, err)
	defer worker.Stop()

	run, err := conn.ExecuteWorkflow(ctx, client.StartWorkflowOptions{TaskQueue: workflows.TaskQueue}, workflows.Evaluate, req)
	must(t, err)
	must(t, run.Get(ctx, &result))
	reply, err := conn.QueryWorkflow(ctx, run.GetID(), "", workflows.StudyQuery)
	must(t, err)
	must(t, reply.Get(&study))
	return study, result
}

// decided is all of a plan but its timings and its wording of the forecast's doubts.
func decided(t *testing.T, p plan.Plan) plan.Plan {
	t.Helper()
	p.Warnings, p.Notices, p.Flags = nil, nil, nil
	data, err := columnar.Encode([]plan.Plan{p})
	must(t, err)
	stored, err := columnar.Decode[plan.Plan](data)
	must(t, err)
	return stored[0]
}

// The trucks are cut down to one small load a day, so that the box list is
// infeasible at first and the routes leave customers out.
func TestTheLoopMakesThePlansOfEvaluate(t *testing.T) {
	ctx, data := t.Context(), retailerFolder(t)
	settingsFile := filepath.Join(data, "lpgplan.yaml")
	text, err := os.ReadFile(settingsFile)
	must(t, err)
	text = regexp.MustCompile(`payload_kg: \d+`).ReplaceAll(text, []byte("payload_kg: 400"))
	text = regexp.MustCompile(`max_trips: \d+`).ReplaceAll(text, []byte("max_trips: 1"))
	must(t, os.WriteFile(settingsFile, text, 0o600))
	o := options{
		data: data, from: civil.NewDate(2024, 11, 21), to: civil.NewDate(2024, 11, 26), seed: 3, seeds: 1, iterations: 100, mip: time.Minute,
		policies:  []string{"default", "paper:alpha_high=0.2,alpha_mdr=0.3", "default:route=nearest", "recorded"},
		frictions: "rough,missed=0.2,unrecorded=0.2,yield_mean=0.85,weighed=0.8",
	}
	study, result := evaluate(t, activities.EvaluateRequest{
		Input: activities.Input{Data: data}, Out: t.TempDir(), From: o.from, To: o.to, Policies: o.policies,
		Frictions: o.frictions, Limit: activities.Limit{Iterations: o.iterations, Seed: o.seed},
	})
	out, err := store.Open(ctx, study.Out)
	must(t, err)
	b, err := load(ctx, o)
	must(t, err)
	world := b.worlds()[0]
	for i, lane := range study.Lanes {
		run, plans, err := b.play(ctx, world, b.resolved[i])
		must(t, err)
		for _, p := range plans {
			stored, err := columnar.Get[plan.Plan](ctx, out, path.Join(lane.PlansFolder(), p.Date.String()+".parquet"))
			must(t, err)
			if diff := cmp.Diff(decided(t, stored[0]), decided(t, p), cmpopts.IgnoreFields(plan.Solve{}, "Seconds", "Detail")); diff != "" {
				t.Fatalf("%s on %s (-evaluate +loop): %s", lane.Policy, p.Date, diff)
			}
		}
		m := sim.Summarise(run.Visits, run.Days)
		if diff := cmp.Diff(result.Policies[i].Metrics, m, cmpopts.IgnoreFields(sim.Metrics{}, "SolveSeconds")); diff != "" || m.Visits == 0 || m.SolverErrors > 0 {
			t.Errorf("%s, with %d visits and %d solver errors: %s", lane.Policy, m.Visits, m.SolverErrors, diff)
		}
		overloaded := func(p plan.Plan) bool { return len(p.Tries) > 0 && p.Totals().Urgent > 0 }
		if isBox := i == 1; isBox && !slices.ContainsFunc(plans, overloaded) {
			t.Error("the box list met no overloaded day")
		}
	}
}
