package systemtest

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/history/v1"
	"go.temporal.io/api/temporalproto"
	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

var record = flag.Bool("record", false, "add the histories that workflows/testdata lacks")

// fields is workflow input as a person would type it.
type fields map[string]any

// start begins a DailyPlan for Tuesday under the paper's policy, unless more says otherwise.
func (r *rig) start(data, out string, more fields) client.WorkflowRun {
	input := fields{"data": data, "out": out, "date": tuesday, "policy": "paper"}
	for key, value := range more {
		input[key] = value
	}
	run, err := r.ExecuteWorkflow(r.t.Context(), client.StartWorkflowOptions{ID: rand.Text(), TaskQueue: "lpgplan"}, "DailyPlan", input)
	must(r.t, err)
	return run
}

func (r *rig) outcome(run client.WorkflowRun) (result workflows.PlanResult, err error) {
	ctx, cancel := context.WithTimeout(r.t.Context(), patience)
	defer cancel()
	return result, run.Get(ctx, &result)
}

func (r *rig) result(run client.WorkflowRun) workflows.PlanResult {
	r.t.Helper()
	result, err := r.outcome(run)
	must(r.t, err)
	return result
}

func (r *rig) status(id string) (status workflows.Status) {
	if reply, err := r.QueryWorkflow(r.t.Context(), id, "", workflows.StatusName); err == nil {
		must(r.t, reply.Get(&status))
	}
	return status
}

func (r *rig) waiting(id string) (status workflows.Status) {
	r.t.Helper()
	eventually(r.t, "the wait for ops", func() bool { status = r.status(id); return status.State == workflows.StateWaiting })
	return status
}

// history returns a run's events, and checks that no key is among them.
func (r *rig) history(id, runID string) *history.History {
	var all history.History
	for events := r.GetWorkflowHistory(r.t.Context(), id, runID, false, enums.HISTORY_EVENT_FILTER_TYPE_ALL_EVENT); events.HasNext(); {
		event, err := events.Next()
		must(r.t, err)
		all.Events = append(all.Events, event)
	}
	raw, err := all.Marshal()
	must(r.t, err)
	noSecrets(r.t, string(raw))
	return &all
}

const mapboxToken = "pk.token-that-must-never-be-printed"

func noSecrets(t *testing.T, texts ...string) {
	t.Helper()
	for _, secret := range []string{testkit.S3AccessKey, testkit.S3SecretKey, mapboxToken, testkit.WebhookSecret, testkit.MailPassword} {
		if strings.Contains(strings.Join(texts, "\n"), secret) {
			t.Errorf("%s leaked", secret)
		}
	}
}

// steps returns a run's activities in order, each with the label that the UI shows.
func (r *rig) steps(id string) (names, labels []string) {
	for _, event := range r.history(id, "").Events {
		if step := event.GetActivityTaskScheduledEventAttributes(); step != nil {
			names = append(names, step.GetActivityType().GetName())
			labels = append(labels, strings.Trim(string(event.GetUserMetadata().GetSummary().GetData()), `"`))
		}
	}
	return names, labels
}

// keep records a history for the replay test. One that is there is never replaced.
func (r *rig) keep(name, id, runID string) {
	path := filepath.Join("..", "..", "..", "workflows", "testdata", name+".json")
	if _, err := os.Stat(path); !*record || err == nil {
		return
	}
	text, err := temporalproto.CustomJSONMarshalOptions{}.Marshal(r.history(id, runID))
	must(r.t, err)
	host, err := os.Hostname()
	must(r.t, err)
	must(r.t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(r.t, os.WriteFile(path, []byte(strings.NewReplacer("@"+host+"@", "@host@", `"`+host+":", `"host:`).Replace(string(text))), 0o644))
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(text), &value))
	return value
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(text)
}

func manifestOf(t *testing.T, out, date string) publish.Manifest {
	t.Helper()
	return decode[publish.Manifest](t, read(t, out, "plans", date, "manifest.json"))
}

// published returns the plan in force under the folder out, having checked that it is whole.
func published(t *testing.T, out, date string) *plan.Plan {
	t.Helper()
	m := manifestOf(t, out, date)
	var names []string
	for _, f := range m.Files {
		if names = append(names, filepath.Base(f.Key)); int64(len(read(t, out, f.Key))) != f.Bytes {
			t.Errorf("%s is not the size that the manifest gives", f.Key)
		}
	}
	contains(t, strings.Join(names, " "), "plan.json", "report.html", "stops.parquet", "trips.parquet", "stock.parquet", "unplanned.parquet")
	p := decode[plan.Plan](t, read(t, out, m.Folder, "plan.json"))
	rows, err := columnar.Decode[publish.StopRow]([]byte(read(t, out, m.Folder, "stops.parquet")))
	must(t, err)
	same := slices.EqualFunc(rows, visited(&p), func(row publish.StopRow, id string) bool { return row.CustomerID == id })
	if !same || p.Revision != m.Revision || m.FormatVersion != plan.FormatVersion {
		t.Errorf("the files of revision %s do not agree", m.Revision)
	}
	return &p
}

// nothingPublished checks that no file at all stands under plans/.
func nothingPublished(t *testing.T, out string) {
	t.Helper()
	_ = filepath.WalkDir(filepath.Join(out, "plans"), func(path string, entry os.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			t.Errorf("%s was left behind", path)
		}
		return nil
	})
}

func revisions(t *testing.T, out, date string) []string {
	found, err := filepath.Glob(filepath.Join(out, "plans", date, "2*"))
	must(t, err)
	return found
}

func visited(p *plan.Plan) (ids []string) {
	for _, trip := range p.Trips {
		for _, stop := range trip.Stops {
			ids = append(ids, stop.CustomerID)
		}
	}
	return ids
}

func visits(t *testing.T, p *plan.Plan, want ...string) {
	t.Helper()
	if got := visited(p); !slices.Equal(slices.Sorted(slices.Values(got)), want) {
		t.Errorf("%s visits %v, want %v; left out %v", p.Date, got, want, p.Unplanned)
	}
}

// ended returns how a stage's solves ended, as "mip optimal".
func ended(p *plan.Plan, stage string) string {
	return plan.Describe(slices.DeleteFunc(slices.Clone(p.Solves), func(s plan.Solve) bool { return s.Stage != stage }))
}

func leftOut(p *plan.Plan) map[string]plan.Cause {
	causes := map[string]plan.Cause{}
	for _, left := range p.Unplanned {
		causes[left.CustomerID] = left.Cause
	}
	return causes
}
