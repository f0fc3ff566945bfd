package systemtest

import (
	"crypto/rand"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

const (
	officePassword = "the office's own password"
	// nameWithMarkup would run, or make a request, if it were ever taken for HTML.
	nameWithMarkup = `<img src=x onerror=alert(1)>Café`
)

// village is the tiny retailer with a second truck, and two more customers: E is empty on Tuesday, and F is full.
func village() tables {
	r := tiny().with("lpgplan.yaml", "5]}]", `5]}, {id: t2, depot: main, start: "10:00", end: "18:00", payload_kg: 900, max_trips: 2, deck: [9, 8, 7, 6, 5]}]`).
		add("meters.csv", "m5,E,conventional\nm6,F,smart\n").
		add("replacements.csv", "E,2024-10-25\nF,2024-11-16\n").
		add("readings.csv", "m6,2024-11-16,1\nm6,2024-11-17,1\n")
	r["readings.txt"] = "meter_id,date,index_m3\nm5,2024-09-25,70\nm5,2024-10-25,100\nm5,2024-11-15,121\n"
	r["customers.csv"] = `customer_id,name,lat,lon,cylinder_kg,cylinders,window_start,window_end,closed_days,trucks
007,Aoki,35.09,140,50,1,08:00,08:30,,
B,Baba,35.18,140,50,1,09:00,09:30,,
C,` + nameWithMarkup + `,35.27,140,50,1,,,,
D,Doi,35.36,140,50,1,,,tue,
E,Endo,35.2,140.05,50,1,09:30,12:00,,t1
F,Fujii,35.1,140.1,50,1,,,,
`
	return r
}

// deskURL waits for a process to say where its desk is.
func deskURL(t *testing.T, p *process) (address string) {
	eventually(t, "the desk", func() bool {
		_, address, _ = strings.Cut(p.stdout.String(), "Desk: ")
		return strings.HasSuffix(address, "\n")
	})
	return strings.TrimSpace(address)
}

// clerk is somebody of the office, without a browser.
type clerk struct {
	t      *testing.T
	client *http.Client
	desk   string
}

// asks sends a form, if there is one, and returns the answer's text, which must have a status.
func (c clerk) asks(status int, address, form string) string {
	c.t.Helper()
	method := http.MethodGet
	if form != "" {
		method, form = http.MethodPost, form+"&entry="+rand.Text()
	}
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.desk+address, strings.NewReader(form))
	must(c.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	answer, err := c.client.Do(request)
	must(c.t, err)
	defer func() { _ = answer.Body.Close() }()
	text, err := io.ReadAll(answer.Body)
	must(c.t, err)
	if answer.StatusCode != status {
		c.t.Fatalf("%s %s gave %d, want %d: %.2000s", address, form, answer.StatusCode, status, text)
	}
	return string(text)
}

func firstMatch(t *testing.T, pattern, text string) string {
	t.Helper()
	found := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if found == nil {
		t.Fatalf("%s is missing from:\n%s", pattern, text)
	}
	return found[1]
}

func TestServeHasADeskOnWhichTheOfficeWorksADay(t *testing.T) {
	s := newServed(t)
	data, out, users := village().folder(t), t.TempDir(), t.TempDir()
	s.env["LPGPLAN_DESK_DIR"] = users
	contains(t, s.lpgplan("serve", "--desk", "0.0.0.0:0", "--data", data, "--out", out).exits(2).stderr.String(), "--tls-cert")
	must(t, gate.Folder(users).SetPassword("office", officePassword))
	_, port, _ := net.SplitHostPort(s.front)
	_, uiPort, _ := net.SplitHostPort(s.ui)
	served := s.lpgplan("serve", "--port", port, "--ui-port", uiPort, "--listen", "none", "--desk", testkit.Address(t),
		"--data", data, "--out", out, "--now", tuesday+"T07:00:00+09:00", "--iterations", "200")
	jar, err := cookiejar.New(nil)
	must(t, err)
	office := clerk{t, &http.Client{Jar: jar}, deskURL(t, served)}
	const day = "/day/" + tuesday + "/main/"
	contains(t, office.asks(200, "/sign-in", "name=office&password="+url.QueryEscape(officePassword)), "This day has no plan")

	// A run whose solver fails waits, and is answered on the desk.
	s.env["TEMPORAL_ADDRESS"] = s.front
	s.solver.does(miptest.Crash)
	planning := s.lpgplan("plan", "--data", data, "--out", out, "--date", tuesday, "--policy", "paper", "--ops-wait", "10m")
	eventually(t, "the waiting run", func() bool { return strings.Contains(office.asks(200, day+"live", ""), "waits for an answer") })
	s.solver.does("")
	office.asks(204, "/runs", "action=retry&run="+firstMatch(t, `name="run" value="([^"]+)"`, office.asks(200, day, "")))
	planning.exits(0)
	first := manifestOf(t, out, tuesday)
	contains(t, read(t, out, first.Folder, publish.ReportFile), `class="qr"`)

	// The page is whole for a revision of an earlier release too, and may reach nothing but the desk.
	stored := filepath.Join(out, first.Folder, publish.DayFile)
	must(t, os.Rename(stored, stored+".away"))
	page := office.asks(200, "/", "")
	must(t, os.Rename(stored+".away", stored))
	contains(t, page, "0 of 3 done", "Endo", `class="qr"`, "img-src data:;", "default-src &#39;none&#39;")
	contains(t, office.asks(200, day+"history?id=E", ""), `class="band" d="M`, "121.0 m³")
	contains(t, office.asks(200, day+"stops.csv", ""), "Endo")

	// A revoked link is replaced, and an entry can be taken back.
	const linkPattern = `href="([^"]+/drive/#[^"]+)"`
	link := firstMatch(t, linkPattern, office.asks(200, day+"truck?truck=t1", ""))
	if firstMatch(t, linkPattern, office.asks(200, day+"revoke", "truck=t1")) == link {
		t.Error("the revoked link is still handed out")
	}
	held := office.asks(200, day+"entries", "kind=hold&customer=B")
	contains(t, held, "Not in the plan yet")
	office.asks(204, day+"entries", "kind=undo&date="+tuesday+"&undoes="+firstMatch(t, `name="undoes" value="([^"]+)"`, held))

	// Of two drafts only one comes into force, and neither before it is published.
	office.asks(200, day+"entries", "kind=visit&customer=F&truck=t2")
	const draftPattern = `name="draft" value="([^"]+)"`
	older := firstMatch(t, draftPattern, office.asks(200, day+"replan", "any=1"))
	office.asks(200, day+"entries", "kind=off_road&truck=t1")
	contains(t, office.asks(409, day+"entries", "kind=visit&customer=C&truck=t1"), "off the road")
	newer := firstMatch(t, draftPattern, office.asks(200, day+"replan", "any=1"))
	if manifestOf(t, out, tuesday).Revision != first.Revision {
		t.Fatal("a draft came into force by itself")
	}
	office.asks(205, day+"publication", "draft="+newer)
	contains(t, office.asks(409, day+"publication", "draft="+older), "Replan again")
	if p := published(t, out, tuesday); len(p.Trips) != 1 || p.Trips[0].Truck != "t2" {
		t.Errorf("with t1 off the road the trips are %+v", p.Trips)
	}
	visits(t, published(t, out, tuesday), "F")

	// Nor does one that would take away a stop which has been made since.
	office.asks(200, day+"entries", "kind=hold&customer=F")
	overtaken := firstMatch(t, draftPattern, office.asks(200, day+"replan", "any=1"))
	office.asks(200, day+"entries", "kind=done&customer=F")
	contains(t, office.asks(409, day+"publication", "draft="+overtaken), "have gone on")
	office.asks(200, day+"entries", "kind=no_gas&customer=C")
	contains(t, office.asks(409, day+"entries", "kind=hold&customer=C"), "called with no gas")
	contains(t, office.asks(200, day+"customer?id=B", ""), ">None<")
	contains(t, office.asks(200, "/review?lang=ja", ""), `lang="ja"`, "今月")

	s.lpgplan("desk", "user", "remove", "office").exits(0)
	office.asks(401, day+"live", "")
	served.signal(syscall.SIGTERM)
	_, token, _ := strings.Cut(link, "#")
	if log := served.exits(0).stderr.String(); strings.Contains(log, token) || strings.Contains(log, officePassword) {
		t.Errorf("the log holds a secret:\n%s", log)
	}
}
