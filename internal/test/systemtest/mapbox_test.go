package systemtest

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"

	"go.temporal.io/api/common/v1"
	"go.temporal.io/api/workflowservice/v1"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

// mapbox stands in for Mapbox's matrix service, and has no geometry.
type mapbox struct {
	sync.Mutex
	billed     map[[2]geo.Point]int
	departures map[string]bool
}

func (m *mapbox) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if !strings.HasPrefix(r.URL.Path, "/directions-matrix/") {
		http.NotFound(w, r)
		return
	}
	pick := func(option string) (points []geo.Point) {
		all := strings.Split(path.Base(r.URL.Path), ";")
		for text := range strings.SplitSeq(r.URL.Query().Get(option), ";") {
			var p geo.Point
			i, _ := strconv.Atoi(text)
			_, _ = fmt.Sscanf(all[i], "%f,%f", &p.Lon, &p.Lat)
			points = append(points, p)
		}
		return points
	}
	sources, destinations := pick("sources"), pick("destinations")
	seconds, metres := make([][]float64, len(sources)), make([][]float64, len(sources))
	m.Lock()
	defer m.Unlock()
	m.departures[r.URL.Query().Get("depart_at")] = true
	for row, from := range sources {
		for _, to := range destinations {
			m.billed[[2]geo.Point{from, to}]++
			seconds[row] = append(seconds[row], 60*geo.Km(from, to))
			metres[row] = append(metres[row], 1000*geo.Km(from, to))
		}
	}
	_ = json.NewEncoder(w).Encode(fields{
		"code": "Ok", "durations": seconds, "distances": metres,
		"sources": make([]struct{}, len(sources)), "destinations": make([]struct{}, len(destinations)),
	})
}

func filesUnder(t *testing.T, dir string) (names []string) {
	must(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, strings.TrimPrefix(path, dir))
		}
		return err
	}))
	return names
}

func TestMapboxIsAskedOnceCreditedAndNotKept(t *testing.T) {
	r := newRig(t, devserver.Options{})
	service := &mapbox{billed: map[[2]geo.Point]int{}, departures: map[string]bool{}}
	server := httptest.NewServer(service)
	defer server.Close()
	r.env["MAPBOX_ACCESS_TOKEN"] = mapboxToken
	r.worker()
	data := tiny().with("lpgplan.yaml", "provider: straight", "provider: mapbox, profile: driving-traffic, url: '"+server.URL+"'").folder(t)
	out := t.TempDir()
	tables{"left.parquet": ""}.in(t, filepath.Join(out, "work/transient/20240101T000000Z-killed/main"))
	nothingKept := func() {
		t.Helper()
		visits(t, published(t, out, tuesday), "007", "B")
		for _, name := range filesUnder(t, out) {
			if strings.Contains(name, "roads") || strings.Contains(name, "transient") {
				t.Errorf("%s is kept", name)
			}
		}
	}

	run := r.start(data, out, nil)
	result := r.result(run)
	nothingKept()
	contains(t, read(t, result.Report), "© Mapbox", "© OpenStreetMap")
	service.Lock()
	for ends, times := range service.billed {
		if times > 1 && ends[0] != ends[1] {
			t.Errorf("the leg %v was billed %d times", ends, times)
		}
	}
	if len(service.departures) != 1 || service.departures[""] {
		t.Errorf("departure times: %v", service.departures)
	}
	service.Unlock()

	// A run that is reset to a step that needs the answers asks for them again.
	var beforeList int64
	for _, event := range r.history(run.GetID(), run.GetRunID()).Events {
		if step := event.GetActivityTaskScheduledEventAttributes(); step.GetActivityType().GetName() == "List" {
			beforeList = step.GetWorkflowTaskCompletedEventId()
		}
	}
	reset, err := r.ResetWorkflowExecution(t.Context(), &workflowservice.ResetWorkflowExecutionRequest{
		Namespace: r.Namespace, WorkflowExecution: &common.WorkflowExecution{WorkflowId: run.GetID(), RunId: run.GetRunID()},
		WorkflowTaskFinishEventId: beforeList, Reason: "test",
	})
	must(t, err)
	r.result(r.GetWorkflow(t.Context(), run.GetID(), reset.GetRunId()))
	nothingKept()

	evaluation := r.lpgplan("evaluate", "--data", data, "--from", tuesday, "--to", wednesday, "--out", t.TempDir(), "--policy", "recorded")
	contains(t, evaluation.exits(0).stderr.String(), "Mapbox bills", "working days: 2, policies: 1, trucks: 1")
}
