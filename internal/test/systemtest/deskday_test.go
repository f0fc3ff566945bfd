//go:build browser

package systemtest

import (
	"fmt"
	"image"
	"image/png"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/lpgplan/lpgplan/internal/desk/gate"
	"github.com/lpgplan/lpgplan/internal/temporal/devserver"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// newPerson opens a browser of a width, whose test fails on a script's error or a breach of the content policy.
func newPerson(t *testing.T, width int64) operator {
	o := operator{t, testkit.Browser(t)}
	var faults output
	must(t, chromedp.Listen(o.tab, func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			fmt.Fprintln(&faults, e.ExceptionDetails.Exception.Description)
		case *log.EventEntryAdded:
			if e.Entry.Source == "security" {
				fmt.Fprintln(&faults, e.Entry.Text)
			}
		}
	}))
	t.Cleanup(func() {
		if faults.String() != "" {
			t.Errorf("the browser says:\n%s", &faults)
		}
	})
	must(t, chromedp.Do(o.tab, chromedp.EmulateViewport(width, 800)))
	return o
}

func (o operator) opens(address string) { must(o.t, chromedp.Do(o.tab, chromedp.Navigate(address))) }

func (o operator) finds(selector string) {
	o.t.Helper()
	o.until("find "+selector, fmt.Sprintf(`!!document.querySelector(%q)`, selector))
}

// fits checks that the page needs no scrolling sideways, and that no name has become an element.
func (o operator) fits() {
	o.t.Helper()
	o.until("see the whole width", `[document.documentElement, ...document.querySelectorAll("dialog[open]")].every(e => e.scrollWidth <= e.clientWidth) && !document.querySelector("img[onerror]")`)
}

// ticks marks the stop that a phone shows next.
func (o operator) ticks(customer, kind string) {
	o.t.Helper()
	o.finds(fmt.Sprintf(`#stop[data-customer=%q]`, customer))
	o.clicks("#buttons:not([inert]) [data-tick="+kind+"]", "")
}

// mobileNetwork leads to the desk. While it is cut it loses every answer, though the first request gets through.
func mobileNetwork(t *testing.T, desk string) (address string, cut *atomic.Bool) {
	target, err := url.Parse(desk)
	must(t, err)
	cut, behind := new(atomic.Bool), httputil.NewSingleHostReverseProxy(target)
	var unanswered sync.Once
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !cut.Load() {
			behind.ServeHTTP(w, r)
			return
		}
		if r.Method == http.MethodPost {
			unanswered.Do(func() { behind.ServeHTTP(httptest.NewRecorder(), r) })
		}
		panic(http.ErrAbortHandler)
	}))
	t.Cleanup(server.Close)
	return server.URL, cut
}

// tileService serves blank tiles, and notes each one's path and referrer.
func tileService(t *testing.T) (address string, asked *output) {
	asked = &output{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(asked, r.URL.Path, r.Referer())
		_ = png.Encode(w, image.NewGray(image.Rect(0, 0, 1, 1)))
	}))
	t.Cleanup(server.Close)
	return server.URL, asked
}

func TestBrowserWorksAWholeDay(t *testing.T) {
	r := newRig(t, devserver.Options{})
	r.worker()
	tiles, askedTiles := tileService(t)
	data := r.put("in", village().add("lpgplan.yaml", `map: {tile_url: "`+tiles+`/{z}/{x}/{y}.png", attribution: "© The tile makers", max_zoom: 8}`))
	_, dataDir := r.onS3("in")
	out, outDir := r.onS3("out")
	r.result(r.start(data, out, nil))
	users := t.TempDir()
	must(t, gate.Folder(users).SetPassword("office", officePassword))
	desk := deskURL(t, r.lpgplan("desk", "--desk", testkit.Address(t), "--data", data, "--out", out, "--desk-dir", users, "--now", tuesday+"T09:10:00+09:00", "--iterations", "200"))

	// The dispatcher signs in, sees the day on its streets, and hands t1 its link.
	office := newPerson(t, 1280)
	office.opens(desk)
	office.types("[name=name]", "office")
	office.types("[name=password]", officePassword)
	office.clicks("button", "Sign in")
	office.sees("0 of 3 done")
	office.sees("© The tile makers")
	eventually(t, "the depot's tile", func() bool { return strings.Contains(askedTiles.String(), "/8/227/101.png "+desk+"/\n") })
	office.clicks("[data-truck=t1] button", "")
	office.finds("#driver-link")
	link, err := chromedp.Run(office.tab, chromedp.Evaluate[string](`document.getElementById("driver-link").href`))
	must(t, err)
	office.clicks("#close", "")

	// The driver makes one stop, loses the signal, misses the next and finds the last one empty.
	network, cut := mobileNetwork(t, desk)
	driver := newPerson(t, 360)
	driver.opens(strings.Replace(link, desk, network, 1))
	driver.ticks("007", "done")
	office.sees("1 of 3 done")
	cut.Store(true)
	driver.ticks("B", "not_made")
	driver.types("#stop[data-customer=E] input[data-meter=m5]", "125")
	driver.ticks("E", "found_empty")
	driver.finds(`body[data-waiting="2"]`)
	driver.fits()
	cut.Store(false)
	driver.until("regain the signal", `dispatchEvent(new Event("online")), document.body.dataset.waiting === "0"`)
	office.sees("2 of 3 done")
	office.sees("was found empty")

	// A customer calls with no gas. The replan sends a truck, but only once it is published.
	office.types("#caller", "café")
	office.clicks("#callers button", "C")
	office.finds("#history .band")
	office.types("#panel [name=note]", nameWithMarkup)
	office.clicks("#panel button", "No gas")
	office.sees("has no gas, and no truck is coming")
	office.fits()
	before := manifestOf(t, outDir, tuesday).Revision
	office.clicks("#panel button", "Replan")
	office.finds("#preview-changes .added")
	if manifestOf(t, outDir, tuesday).Revision != before {
		t.Fatal("the replan came into force before it was published")
	}
	office.clicks("#publish", "")
	office.sees("2 of 4 done")
	visits(t, published(t, outDir, tuesday), "007", "C", "E")
	driver.until("hear of the replan", `dispatchEvent(new Event("online")), document.getElementById("changes").checkVisibility()`)

	// A proxy answers in the desk's place, with an error and then with a page of its own. The page says so in its own words, and recovers.
	for _, status := range []int{http.StatusBadGateway, http.StatusOK} {
		office.until("lose the desk", fmt.Sprintf(`window.ownFetch ??= fetch, fetch = async () => new Response("<h1>Proxy</h1>", {status: %d, headers: {"Content-Type": "text/html"}}),
			document.dispatchEvent(new Event("visibilitychange")), stale.checkVisibility() && stale.innerText.trim().endsWith("keeps trying.")`, status))
		office.until("ask the desk again", `fetch = ownFetch, document.dispatchEvent(new Event("visibilitychange"))`)
		office.until("hear from the desk", `stale.hidden`)
	}

	// In the evening, at a phone's width and in Japanese, the office ticks that stop and drops the export.
	must(t, chromedp.Do(office.tab, chromedp.EmulateViewport(360, 800)))
	office.clicks("#other-tongue", "日本語")
	office.sees("2 / 4件 完了")
	office.fits()
	office.clicks("#rows [data-customer=C]", "")
	office.clicks("#panel button", "完了")
	office.sees("3 / 4件 完了")
	office.fits()
	office.clicks("#close", "")
	drops := func(text string) {
		office.clicks(".desk-bar button", "データ取込")
		office.finds("#export-files")
		file := filepath.Join(tables{"指示_20241119.csv": text}.folder(t), "指示_20241119.csv")
		must(t, chromedp.Do(office.tab, chromedp.SetUploadFiles("#export-files", []string{file})))
	}
	drops("date,customer_id,action\nsoon,F,visit\n")
	office.finds("#export-errors")
	office.sees(`"soon"`)
	office.fits()
	office.clicks("#close", "")
	drops("date,customer_id,action\n" + wednesday + ",F,visit\n")
	office.clicks("#accept", "取り込む")
	office.finds("#export-taken")
	office.clicks("#close", "")

	// Tomorrow's plan has D, who was closed, B, who was missed, and F from the export; and nobody who was served.
	office.clicks("#board a", "明日")
	office.clicks("#plan", "")
	office.finds("#map")
	tomorrow := published(t, outDir, wednesday)
	visits(t, tomorrow, "B", "D", "F")
	if len(tomorrow.Assumed)+len(tomorrow.SetAside) > 0 {
		t.Errorf("tomorrow's plan assumes %v, and sets aside %v", tomorrow.Assumed, tomorrow.SetAside)
	}
	sheets, err := filepath.Glob(filepath.Join(dataDir, "visits", "desk", "*", "*.csv"))
	must(t, err)
	if len(sheets) != 1 {
		t.Fatalf("the day's ticks are in %v", sheets)
	}
	rows := read(t, sheets[0])
	if ticked := regexp.MustCompile(`(?m)^`+tuesday+`,`).FindAllString(rows, -1); len(ticked) != 4 || !strings.Contains(rows, ",125,") {
		t.Errorf("four ticks and an index became:\n%s", rows)
	}
}
