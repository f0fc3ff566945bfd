package systemtest

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"

	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// hold stalls the S3 requests that picks names, until their sender is gone or
// release is called. It returns a count of the names stalled so far.
func (r *rig) hold(picks func(*http.Request) string) (count func() int, release func()) {
	var (
		held     sync.Map
		released = make(chan struct{})
	)
	meddle := func(_ http.ResponseWriter, request *http.Request) bool {
		name := picks(request)
		if name == "" {
			return false
		}
		held.Store(name, true)
		select {
		case <-released:
			return false
		case <-request.Context().Done():
			return true
		}
	}
	r.meddle.Store(&meddle)
	release = sync.OnceFunc(func() { close(released) })
	r.t.Cleanup(release)
	return func() (n int) {
		held.Range(func(_, _ any) bool { n++; return true })
		return n
	}, release
}

// holdWrite stalls the write of a key that holds part. reached waits for it, and returns the way to let it go.
func (r *rig) holdWrite(part string) (reached func() (release func())) {
	count, release := r.hold(func(request *http.Request) string {
		if request.Method == http.MethodPut && strings.Contains(request.URL.Path, part) {
			return part
		}
		return ""
	})
	return func() func() {
		eventually(r.t, "the write of "+part, func() bool { return count() > 0 })
		return release
	}
}

func TestWorkerKilledDuringEachStep(t *testing.T) {
	r := newRig(t, devserver.Options{})
	touches := map[string]string{
		"Prepare": "lpgplan.yaml", "Snapshot": "/brief-", "Extrapolate": "/estimates-", "Forecast": "/outlooks-", "Risk": "/ratings-",
		"Shortlist": "/list-roads-", "List": "/list-", "Travel": "/route-roads-", "Route": "/routes-", "Check": "/plan-",
		"Report": "/stops.parquet", "Publish": tuesday + "/manifest.json",
	}
	// One run for each step stalls inside that step, and one kill catches them all.
	count, release := r.hold(func(request *http.Request) string {
		step := strings.Split(request.URL.Path+"//", "/")[2]
		touch, path := touches[step], request.URL.Path
		if step == "List" {
			path = strings.Replace(path, "/list-roads-", "", 1)
		}
		if touch == "" || !strings.Contains(path, touch) || request.Method != http.MethodPut && step != "Prepare" {
			return ""
		}
		return step
	})
	doomed, runs := r.worker("--cores", "30"), map[string]client.WorkflowRun{}
	for step := range touches {
		out, _ := r.onS3(step + "/out")
		runs[step] = r.start(r.put(step+"/in", tiny()), out, nil)
	}
	eventually(t, "every run to reach its step", func() bool { return count() == len(touches) })
	doomed.kill()
	killed := time.Now()
	release()
	r.worker("--cores", "30")

	for step, run := range runs {
		r.result(run)
		_, dir := r.onS3(step + "/out")
		visits(t, published(t, dir, tuesday), "007", "B")
		events, again := r.history(run.GetID(), "").Events, ""
		for _, event := range events {
			if started := event.GetActivityTaskStartedEventAttributes(); started.GetAttempt() > 1 {
				scheduled := events[started.GetScheduledEventId()-1].GetActivityTaskScheduledEventAttributes()
				again += scheduled.GetActivityType().GetName()
				t.Logf("%s resumed %.1f s after the kill: %s", again, event.GetEventTime().AsTime().Sub(killed).Seconds(), started.GetLastFailure().GetMessage())
				if timeout := scheduled.GetHeartbeatTimeout().AsDuration(); timeout == 0 || timeout > 20*time.Second {
					t.Errorf("%s notices a dead worker after %s", step, timeout)
				}
			}
		}
		// On a busy machine a later step may miss a heartbeat too. No earlier one may run again.
		if !strings.HasPrefix(again, step) || len(revisions(t, dir, tuesday)) != 1 {
			t.Errorf("killed in %s: ran %q again, and left %v", step, again, revisions(t, dir, tuesday))
		}
	}
}

func TestServerRestartsMidRun(t *testing.T) {
	_, text, _ := net.SplitHostPort(testkit.Address(t))
	port, _ := strconv.Atoi(text)
	options := devserver.Options{Port: port, Database: filepath.Join(t.TempDir(), "temporal.db")}
	r := newRig(t, options)
	out, dir := r.onS3("out")
	reached := r.holdWrite("/outlooks-")
	run := r.start(r.put("in", tiny()), out, nil)
	r.worker()
	release := reached()
	must(t, syscall.Kill(r.server.PID, syscall.SIGKILL))
	<-r.server.Exited
	release()
	r.startServer(options)
	r.result(run)
	visits(t, published(t, dir, tuesday), "007", "B")
}

func TestStorageFaults(t *testing.T) {
	r := newRig(t, devserver.Options{})
	worker, data := r.worker(), r.put("in", tiny())

	out, dir := r.onS3("outage")
	reached := r.holdWrite("/ratings-")
	run := r.start(data, out, nil)
	release := reached()
	r.s3.Stop()
	release()
	eventually(t, "a failed attempt", func() bool {
		state, err := r.DescribeWorkflow(t.Context(), run.GetID(), "")
		must(t, err)
		pending := state.RawResponse.GetPendingActivities()
		return len(pending) > 0 && pending[0].GetAttempt() > 1
	})
	r.s3.Start()
	r.result(run)
	visits(t, published(t, dir, tuesday), "007", "B")

	var refusals atomic.Int32
	r.refuse("/trips.parquet", http.StatusInsufficientStorage, "StorageFull", func() bool { return refusals.Add(1) <= 2 })
	out, dir = r.onS3("hiccup")
	r.result(r.start(data, out, nil))
	visits(t, published(t, dir, tuesday), "007", "B")

	for _, file := range []string{"/trips.parquet", "/manifest.json"} {
		r.refuse(file, http.StatusForbidden, "AccessDenied", always)
		out, dir = r.onS3("denied" + file)
		run = r.start(data, out, nil)
		_, err := r.outcome(run)
		contains(t, fmt.Sprint(err), file, "AccessDenied")
		nothingPublished(t, dir)
		r.history(run.GetID(), "")
		noSecrets(t, fmt.Sprint(err), worker.stderr.String())
	}

	r.meddle.Store(nil)
	out, dir = r.onS3("cancelled")
	reached = r.holdWrite("/stops.parquet")
	run = r.start(data, out, nil)
	reached()
	must(t, r.CancelWorkflow(t.Context(), run.GetID(), ""))
	if _, err := r.outcome(run); !temporal.IsCanceledError(err) {
		t.Errorf("got %v", err)
	}
	nothingPublished(t, dir)
}

func TestSolverFaults(t *testing.T) {
	r := newRig(t, devserver.Options{})
	worker, data := r.worker(), tiny().folder(t)
	fallsBack := func(run client.WorkflowRun, out string) {
		t.Helper()
		r.result(run)
		p := published(t, out, tuesday)
		visits(t, p, "007", "B")
		contains(t, ended(p, "list"), "heuristic")
		contains(t, strings.Join(p.Warnings, "\n"), "The list is the heuristic's")
		gone(t, r.solver.started()...)
	}
	hang := func(more fields) (run client.WorkflowRun, out string, pid int) {
		r.solver.does(miptest.Hang)
		out, before := t.TempDir(), len(r.solver.started())
		run = r.start(data, out, more)
		pid = r.solver.next(before)
		r.solver.does("")
		return run, out, pid
	}

	run, out, pid := hang(nil)
	must(t, syscall.Kill(pid, syscall.SIGKILL))
	fallsBack(run, out)

	run, out, _ = hang(fields{"time_limit": "1s"})
	fallsBack(run, out)

	run, out, pid = hang(fields{"time_limit": "1h"})
	must(t, r.CancelWorkflow(t.Context(), run.GetID(), ""))
	if _, err := r.outcome(run); !temporal.IsCanceledError(err) {
		t.Errorf("a cancelled run must not fall back: %v", err)
	}
	gone(t, pid)
	nothingPublished(t, out)

	run, out, pid = hang(fields{"time_limit": "1h"})
	worker.kill()
	if runtime.GOOS == "linux" { // elsewhere the solver's own time limit ends it
		gone(t, pid)
	}
	r.worker()
	r.result(run)
	contains(t, ended(published(t, out, tuesday), "list"), "mip optimal")
}

func TestInterruptLeavesNothing(t *testing.T) {
	t.Parallel()
	solver, out := newSolver(t), t.TempDir()
	solver.does(miptest.Hang)
	cli := spawn(t, map[string]string{"LPGPLAN_HIGHS": solver.path()}, "starter",
		"plan", "--data", tiny().folder(t), "--date", tuesday, "--out", out, "--policy", "paper", "--time-limit", "1h")
	solver.next(0)
	children := cli.children()
	if len(children) != 2 {
		t.Errorf("want a server and a solver, got %v", children)
	}
	cli.signal(syscall.SIGINT)
	contains(t, cli.exits(1).stderr.String(), "interrupted")
	gone(t, children...)
	nothingPublished(t, out)
}

func get(t *testing.T, url string) (status int, body string) {
	t.Helper()
	reply, err := http.Get(url)
	must(t, err)
	text, err := io.ReadAll(reply.Body)
	must(t, err)
	must(t, reply.Body.Close())
	return reply.StatusCode, string(text)
}

func TestWorkerDrainsOnSigterm(t *testing.T) {
	r := newRig(t, devserver.Options{})
	address := testkit.Address(t)
	out, dir := r.onS3("out")
	reached := r.holdWrite("/outlooks-")
	run := r.start(r.put("in", tiny()), out, nil)
	worker := r.worker("--listen", address)
	release := reached()
	if status, _ := get(t, "http://"+address+"/healthz"); status != http.StatusOK {
		t.Errorf("a working worker's health is %d", status)
	}
	worker.signal(syscall.SIGTERM)
	eventually(t, "the drain", func() bool { _, body := get(t, "http://"+address+"/healthz"); return body == "draining\n" })
	release()
	worker.exits(0)

	r.worker()
	r.result(run)
	visits(t, published(t, dir, tuesday), "007", "B")
	for _, event := range r.history(run.GetID(), "").Events {
		if event.GetActivityTaskStartedEventAttributes().GetAttempt() > 1 {
			t.Errorf("a step was cut short: %v", event)
		}
	}
}
