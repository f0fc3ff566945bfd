package systemtest

import (
	"context"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// solver is HiGHS behind a script that a test can make misbehave.
type solver struct {
	t   *testing.T
	dir string
}

func newSolver(t *testing.T) solver {
	s := solver{t, t.TempDir()}
	script := fmt.Sprintf("#!/bin/sh\ncase \"$*\" in *--model_file*) fault=$(cat '%[1]s/fault'); echo $$ >> '%[1]s/pids'; eval \"$fault\";; esac\nLD_LIBRARY_PATH='%[2]s/../lib' exec '%[3]s' \"$@\"\n", s.dir, filepath.Dir(highs), highs)
	must(t, os.WriteFile(s.path(), []byte(script), 0o755))
	s.does("")
	return s
}

func (s solver) path() string { return filepath.Join(s.dir, "highs") }

// does sets the shell commands that run before each solve. None leaves HiGHS as it is.
func (s solver) does(fault string) {
	must(s.t, os.WriteFile(filepath.Join(s.dir, "fault"), []byte(fault+"\n"), 0o644))
}

func (s solver) started() (pids []int) {
	text, _ := os.ReadFile(filepath.Join(s.dir, "pids"))
	for _, field := range strings.Fields(string(text)) {
		pid, _ := strconv.Atoi(field)
		pids = append(pids, pid)
	}
	return pids
}

// next waits for the solve after the first n to start.
func (s solver) next(n int) int {
	eventually(s.t, "a solve", func() bool { return len(s.started()) > n })
	return s.started()[n]
}

// rig is a cluster as production has it: a server, an S3 store and worker processes.
type rig struct {
	*connection.Conn
	t      *testing.T
	env    map[string]string
	server *devserver.Server
	s3     *testkit.S3
	solver solver
	hook   *testkit.Webhook
	// meddle sees each S3 request first, and reports whether it has answered it.
	meddle *atomic.Pointer[meddler]
}

type meddler = func(http.ResponseWriter, *http.Request) bool

// within returns the rig for a subtest, at whose end S3 and the solver behave again.
func (r *rig) within(t *testing.T) *rig {
	inner := *r
	inner.t = t
	t.Cleanup(func() {
		r.meddle.Store(nil)
		r.solver.does("")
	})
	return &inner
}

func newRig(t *testing.T, options devserver.Options) *rig {
	t.Parallel()
	r := &rig{t: t, s3: testkit.StartS3(t), solver: newSolver(t), hook: testkit.StartWebhook(t), meddle: new(atomic.Pointer[meddler])}
	r.startServer(options)
	t.Cleanup(func() { r.server.Stop() })
	var err error
	r.Conn, err = connection.DialLocal(t.Context(), r.server.Address, slog.New(slog.DiscardHandler))
	must(t, err)
	t.Cleanup(r.Close)

	behind := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: r.s3.Address})
	behind.ErrorLog = log.New(io.Discard, "", 0)
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if meddle := r.meddle.Load(); meddle == nil || !(*meddle)(w, request) {
			behind.ServeHTTP(w, request)
		}
	}))
	t.Cleanup(proxy.Close)
	r.env = r.s3.Env()
	r.env["AWS_ENDPOINT_URL"], r.env["AWS_ENDPOINT_URL_S3"] = proxy.URL, proxy.URL
	r.env["TEMPORAL_ADDRESS"], r.env["LPGPLAN_HIGHS"], r.env["TMPDIR"] = r.server.Address, r.solver.path(), t.TempDir()
	r.env["LPGPLAN_WEBHOOK_URL"] = r.hook.URL
	return r
}

func (r *rig) startServer(options devserver.Options) {
	var err error
	r.server, err = devserver.Start(context.Background(), options)
	must(r.t, err)
}

func (r *rig) worker(args ...string) *process {
	p := spawn(r.t, r.env, "worker", append([]string{"--listen", "none", "--cores", "2"}, args...)...)
	eventually(r.t, "a worker", func() bool { return strings.Contains(p.stderr.String(), "polling") })
	return p
}

func (r *rig) lpgplan(args ...string) *process { return spawn(r.t, r.env, "starter", args...) }

// onS3 returns a prefix's URL, and the folder in which the server keeps it.
func (r *rig) onS3(prefix string) (url, dir string) {
	return "s3://" + testkit.S3Bucket + "/" + prefix, filepath.Join(r.s3.Dir, testkit.S3Bucket, prefix)
}

func (r *rig) put(prefix string, retailer tables) string {
	url, dir := r.onS3(prefix)
	retailer.in(r.t, dir)
	return url
}

// refuse makes S3 answer with an error code to the writes whose key holds part, while more says so.
func (r *rig) refuse(part string, status int, code string, more func() bool) {
	meddle := func(w http.ResponseWriter, request *http.Request) bool {
		if request.Method != http.MethodPut || !strings.Contains(request.URL.Path, part) || !more() {
			return false
		}
		_, _ = io.Copy(io.Discard, request.Body)
		w.WriteHeader(status)
		fmt.Fprintf(w, "<Error><Code>%s</Code><Message>key %s</Message></Error>", code, testkit.S3AccessKey)
		return true
	}
	r.meddle.Store(&meddle)
}

func always() bool { return true }

// refuseAll makes S3 deny every request, reads too.
func (r *rig) refuseAll() {
	meddle := func(w http.ResponseWriter, _ *http.Request) bool {
		w.WriteHeader(http.StatusForbidden)
		fmt.Fprint(w, "<Error><Code>AccessDenied</Code></Error>")
		return true
	}
	r.meddle.Store(&meddle)
}

// awaitMetric waits for the metrics of the worker at address to hold some text.
func awaitMetric(t *testing.T, address, want string) {
	t.Helper()
	eventually(t, want, func() bool { _, body := get(t, "http://"+address+"/metrics"); return strings.Contains(body, want) })
}
