package systemtest

import (
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"go.temporal.io/api/workflowservice/v1"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/nightly"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

// served is `lpgplan serve`, and the commands that find it by its database.
type served struct {
	rig
	process *process
	ui      string
	front   string
}

func newServed(t *testing.T) *served {
	t.Parallel()
	s := &served{ui: testkit.Address(t), front: testkit.Address(t)}
	s.t, s.solver = t, newSolver(t)
	s.env = map[string]string{"HOME": t.TempDir(), "LPGPLAN_HIGHS": s.solver.path()}
	return s
}

func (s *served) serve() {
	_, port, _ := net.SplitHostPort(s.front)
	_, uiPort, _ := net.SplitHostPort(s.ui)
	s.process = s.lpgplan("serve", "--port", port, "--ui-port", uiPort, "--listen", "none")
	eventually(s.t, "serve", func() bool { return strings.Contains(s.process.stdout.String(), "Temporal UI: http://"+s.ui) })
	var err error
	s.Conn, err = connection.DialLocal(s.t.Context(), s.front, slog.New(slog.DiscardHandler))
	must(s.t, err)
	s.t.Cleanup(s.Close)
}

func (s *served) schedule(args ...string) string {
	s.t.Helper()
	return s.lpgplan(append([]string{"schedule"}, args...)...).exits(0).stdout.String()
}

func (s *served) awaitWaiting(n int) (ids []string) {
	eventually(s.t, "waiting runs", func() bool { ids = s.found("PlanState = 'waiting'"); return len(ids) == n })
	return ids
}

// middayZone returns a zone where it is now midday, so that a run started now
// is well before its deadline, whenever the test runs.
func middayZone() (zone *time.Location, tomorrow string) {
	for _, name := range strings.Fields("UTC Asia/Dhaka Pacific/Auckland America/Chicago") {
		zone, _ := time.LoadLocation(name)
		if now := time.Now().In(zone); now.Hour() >= 8 && now.Hour() < 17 {
			return zone, civil.DateOf(now).Add(1).String()
		}
	}
	panic("it is midday nowhere")
}

// everyDayIn moves a retailer to a zone, and leaves it no days off.
func (r tables) everyDayIn(zone *time.Location) tables {
	return r.with("lpgplan.yaml", "Asia/Tokyo", zone.String()).with("lpgplan.yaml", "fri]", "fri, sat, sun]")
}

// everyDay is tiny at midday, with no days off.
func everyDay() (retailer tables, tomorrow string) {
	zone, tomorrow := middayZone()
	return tiny().everyDayIn(zone), tomorrow
}

func TestScheduleBackfill(t *testing.T) {
	s := newServed(t)
	data, out := tiny().add("closures.csv", "date\n2024-11-04\n").folder(t), t.TempDir()
	// 05:00 in Tokyo is the day before in UTC. The schedule is made before serve has ever run.
	create := []string{"create", "--data", data, "--out", out, "--policy", "paper", "--paused", "--at"}
	contains(t, s.schedule(append(create, "18:00")...), "Created")
	s.serve()
	contains(t, s.schedule(append(create, "05:00")...), "Updated")
	eventually(t, "the update", func() bool { return strings.Contains(s.schedule("describe"), "05:00 Asia/Tokyo") })
	eventually(t, "the list", func() bool { return len(decode[[]nightly.Daily](t, s.schedule("list", "--json"))) == 1 })
	raw, err := s.ScheduleClient().GetHandle(t.Context(), "lpgplan-daily").Describe(t.Context())
	must(t, err)
	if window := raw.Schedule.Policy.CatchupWindow; window == 0 || window >= 24*time.Hour {
		t.Errorf("an outage would replay %s", window)
	}

	given := s.result(s.start(data, out, nil)).Revision
	contains(t, s.schedule("backfill", "--from", "2024-11-01", "--to", "2024-11-20", "--wait"), "2024-11-19  kept", "skipped")
	days, err := os.ReadDir(filepath.Join(out, "plans"))
	must(t, err)
	if len(days) != 13 { // 14 weekdays, less the holiday
		t.Errorf("planned %v", days)
	}
	for date, asOf := range map[string]string{"2024-11-01": "2024-10-31", "2024-11-05": "2024-11-01", monday: "2024-11-15", wednesday: tuesday} {
		if got := published(t, out, date).AsOf.String(); got != asOf {
			t.Errorf("%s was planned as of %s, not %s", date, got, asOf)
		}
	}
	if published(t, out, tuesday).Revision != given || len(revisions(t, out, tuesday)) != 2 {
		t.Error("the backfill displaced the drivers' plan, or made none of its own")
	}
	s.schedule("resume")
	eventually(t, "the resumption", func() bool { return !decode[nightly.Daily](t, s.schedule("describe", "--json")).Paused })
	s.schedule("pause")
	contains(t, s.schedule("describe"), "paused")
	s.schedule("delete")
	s.lpgplan("schedule", "trigger").exits(2)
}

func TestServeCarriesOnAfterARestart(t *testing.T) {
	s := newServed(t)
	s.serve()
	if status, _ := get(t, "http://"+s.ui); status != http.StatusOK {
		t.Errorf("the UI answers %d", status)
	}
	contains(t, s.lpgplan("serve").exits(1).stderr.String(), "in use")
	retailer, tomorrow := everyDay()
	out := t.TempDir()
	s.schedule("create", "--data", retailer.folder(t), "--out", out, "--policy", "paper", "--at", "03:00")
	s.solver.does(miptest.Crash)
	s.schedule("trigger")
	s.awaitWaiting(1)
	time.Sleep(time.Second) // a run's ID has its time to the second
	s.schedule("trigger")   // is not suppressed by the run that waits
	s.awaitWaiting(2)

	children := s.process.children()
	s.process.signal(syscall.SIGTERM)
	s.process.exits(0)
	gone(t, children...)
	s.solver.does("")
	s.serve()
	namespace, err := s.WorkflowService().DescribeNamespace(t.Context(), &workflowservice.DescribeNamespaceRequest{Namespace: s.Namespace})
	must(t, err)
	if kept := namespace.GetConfig().GetWorkflowExecutionRetentionTtl().AsDuration(); kept != 30*24*time.Hour {
		t.Errorf("history is kept for %s", kept)
	}
	contains(t, s.lpgplan("retry").exits(2).stderr.String(), "2 runs are waiting")
	for _, id := range slices.Sorted(slices.Values(s.awaitWaiting(2))) { // the older first, which would else be kept
		s.lpgplan("retry", id).exits(0)
		s.result(s.GetWorkflow(t.Context(), id, ""))
		contains(t, s.status(id).State, workflows.StatePublished)
	}
	contains(t, published(t, out, tomorrow).Warnings[0], "readings") // they stop in 2024
}
