package systemtest

import (
	"fmt"
	"io"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"

	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
)

func TestDepotsPlannedAtOnceAreAllInForce(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker("--cores", "3")
	depots := []string{"main", "east", "west"}
	retailer := tiny().
		with("lpgplan.yaml", "depots: [", "depots: [{id: east, lat: 35, lon: 141}, {id: west, lat: 35, lon: 139}, ").
		with("customers.csv", "closed_days\n", "closed_days,depot\n").with("customers.csv", ",\n", ",,main\n").with("customers.csv", "tue\n", "tue,main\n")
	for _, depot := range depots[1:] {
		retailer.with("lpgplan.yaml", "trucks: [", fmt.Sprintf(`trucks: [{id: %s-1, depot: %[1]s, start: "08:00", end: "17:00", payload_kg: 900, max_trips: 1, deck: [9, 8]}, `, depot))
	}
	data := r.put("in", retailer)
	out, dir := r.onS3("out")

	// Each run is held at its first write of a revision's manifest, so that none has seen another's.
	count, release := r.hold(func(request *http.Request) string {
		if request.Method == http.MethodPut && path.Base(request.URL.Path) == "manifest.json" {
			return request.URL.Path
		}
		return ""
	})
	var runs []client.WorkflowRun
	for _, depot := range depots {
		runs = append(runs, r.start(data, out, fields{"depots": []string{depot}}))
	}
	eventually(t, "every run to publish", func() bool { return count() == len(depots) })
	release()
	for _, run := range runs {
		if result := r.result(run); !result.InForce {
			t.Errorf("not in force: %+v", result)
		}
	}

	visits(t, published(t, dir, tuesday), "007", "B")
	m, page := manifestOf(t, dir, tuesday), read(t, dir, "plans", tuesday, "index.html")
	for _, part := range m.Depots {
		if part.Folder == "" || !slices.Contains(depots, part.Depot) {
			t.Errorf("depot %s has no plan", part.Depot)
		}
		contains(t, page, strings.TrimPrefix(part.Folder, "plans/"+tuesday+"/")+"/report.html")
	}
	contains(t, read(t, dir, "index.html"), m.Folder+"/report.html")
}

func TestPlanReportsASilentStoreAndGoesOnWhenItAnswers(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.env["LPGPLAN_S3_TIMEOUT"] = "3s"
	r.worker()
	silent := func(_ http.ResponseWriter, request *http.Request) bool {
		_, _ = io.Copy(io.Discard, request.Body)
		<-request.Context().Done()
		return true
	}
	r.meddle.Store(&silent)
	out := t.TempDir()
	cli := r.lpgplan("plan", "--data", r.put("in", tiny()), "--date", tuesday, "--out", out, "--policy", "paper")
	eventually(t, "word of the silence", func() bool { return strings.Contains(cli.stderr.String(), "the S3 server went silent for 3s") })
	r.meddle.Store(nil)
	contains(t, cli.exits(0).stderr.String(), "is being tried again", "LPGPLAN_S3_TIMEOUT")
	visits(t, published(t, out, tuesday), "007", "B")
}
