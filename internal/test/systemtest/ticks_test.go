package systemtest

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/activities"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
	"github.com/lpgplan/lpgplan/workflows"
)

// sendTick sends a tick again and again, as a phone does. The channel is closed when the desk has confirmed it.
func sendTick(t *testing.T, link, id, kind, customer string) <-chan struct{} {
	base, token, _ := strings.Cut(link, "#")
	body := fmt.Sprintf(`[{"id": %q, "kind": %q, "customer_id": %q}]`, id, kind, customer)
	confirms := func() bool {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, base+"ticks", strings.NewReader(body))
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			return false
		}
		defer func() { _ = response.Body.Close() }()
		answer, _ := io.ReadAll(response.Body)
		return strings.TrimSpace(string(answer)) == `{"refused":{}}`
	}
	confirmed := make(chan struct{})
	go func() {
		for ; t.Context().Err() == nil; time.Sleep(300 * time.Millisecond) {
			if confirms() {
				close(confirmed)
				return
			}
		}
	}()
	return confirmed
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// holdBack keeps from S3 the next request of a method for the desk's visits. It
// returns a wait for that request, which in turn returns the way to deliver it late.
func (r *rig) holdBack(method string) (await func() (deliver func())) {
	held := make(chan *http.Request, 1)
	meddle := func(_ http.ResponseWriter, request *http.Request) bool {
		if request.Method != method || !strings.Contains(request.URL.Path, "/visits/desk/") || r.meddle.Swap(nil) == nil {
			return false
		}
		body, _ := io.ReadAll(request.Body)
		late := request.Clone(context.Background())
		late.RequestURI, late.URL.Scheme, late.URL.Host, late.Body = "", "http", r.s3.Address, http.NoBody
		if len(body) > 0 {
			late.Body = io.NopCloser(bytes.NewReader(body))
		}
		held <- late
		<-request.Context().Done() // its sender has died or given up
		return true
	}
	r.meddle.Store(&meddle)
	return func() func() {
		eventually(r.t, "the "+method, func() bool { return len(held) > 0 })
		return func() {
			response, err := http.DefaultClient.Do(<-held)
			must(r.t, err)
			if _ = response.Body.Close(); response.StatusCode >= http.StatusMultipleChoices {
				r.t.Fatalf("S3 answered the late %s with %s", method, response.Status)
			}
		}
	}
}

func TestKillingTheDeskOrTheWorkerLosesNoConfirmedTickAndDoublesNone(t *testing.T) {
	const key = "a key that must never be printed or stored"
	r := newRig(t, devserver.Options{})
	address, out := testkit.Address(t), t.TempDir()
	r.env[driverlink.URLVariable], r.env[driverlink.KeyVariable] = "http://"+address, key
	data := r.put("in", tiny().add("overrides.csv", "date,customer_id,action\n"+tuesday+",C,visit\n"))
	_, dir := r.onS3("in")
	startDesk := func() *process {
		return r.lpgplan("desk", "--desk", address, "--data", data, "--out", out, "--desk-dir", t.TempDir(), "--now", tuesday+"T10:00:00+09:00")
	}
	worker, desk := r.worker(), startDesk()
	planned := r.start(data, out, nil)
	r.result(planned)

	date, err := civil.ParseDate(tuesday)
	must(t, err)
	plans, err := store.Open(t.Context(), out)
	must(t, err)
	link, err := driverlink.New("http://"+address, []byte(key), plans).URL(t.Context(), "t1", date, time.FixedZone("Tokyo", 9*3600))
	must(t, err)
	code, err := driverlink.QR(link)
	must(t, err)
	if !strings.Contains(read(t, out, manifestOf(t, out, tuesday).Folder, "report.html"), string(code)) {
		t.Error("the printed sheet lacks the code of the link")
	}
	await := func(confirmed <-chan struct{}) {
		eventually(t, "a confirmation", func() bool { return isClosed(confirmed) })
	}
	await(sendTick(t, link, "first-tick", "done", "007"))

	// The worker dies with its write on the way. That write arrives after all the others.
	put := r.holdBack(http.MethodPut)
	second := sendTick(t, link, "second-tick", "not_made", "B")
	deliverLate := put()
	worker.kill()
	killed := []*process{worker, desk}
	worker = r.worker()
	await(second)

	// The desk dies when the row is written, and the worker before it has said so.
	removal := r.holdBack(http.MethodDelete)
	third := sendTick(t, link, "third-tick", "found_empty", "C")
	removal()
	desk.kill()
	worker.kill()
	killed = append(killed, worker, r.worker(), startDesk())
	await(third)
	await(sendTick(t, link, "fourth-tick", "done", "B"))
	await(sendTick(t, link, "second-tick", "not_made", "B")) // a phone that never heard the answer
	deliverLate()

	contains(t, r.lpgplan("validate", "--data", data).exits(0).stdout.String(), "No errors and 0 warnings")
	for folder, want := range map[string]string{"visits/desk": "first-tick third-tick fourth-tick", "sightings/desk": "third-tick", "_desk": "second-tick"} {
		files, err := filepath.Glob(filepath.Join(dir, folder, "2024-11", "*.csv"))
		must(t, err)
		var ids []string
		for _, line := range strings.Split(strings.TrimSpace(read(t, files[len(files)-1])), "\r\n")[1:] {
			ids = append(ids, line[strings.LastIndexByte(line, ',')+1:])
		}
		if got := strings.Join(ids, " "); got != want {
			t.Errorf("%s has %q, want %q", folder, got, want)
		}
	}
	wednesday := date.Add(1).String()
	r.result(r.start(data, out, fields{"date": wednesday}))
	if next := published(t, out, wednesday); len(next.Assumed) > 0 || strings.Join(visited(next), " ") != "D" {
		t.Errorf("the next plan assumes %v and visits %v", next.Assumed, visited(next))
	}

	book := workflows.DayBookID(activities.DepotDay{Data: data, Depot: "main", Date: date})
	written := r.history(book, "").String() + r.history(planned.GetID(), "").String()
	for _, p := range killed {
		written += p.stdout.String() + p.stderr.String()
	}
	if _, token, _ := strings.Cut(link, "#"); strings.Contains(written, token) || strings.Contains(written, key) {
		t.Error("the link or its key is in a log or a history")
	}
	r.keep("daybook", book, "")
}
