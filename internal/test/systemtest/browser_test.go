//go:build browser

package systemtest

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/lpgplan/lpgplan/internal/test/miptest"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

var screenshots = flag.String("screenshots", "", "the folder to save the runbook's pictures in")

// operator is a person at the Temporal UI, who goes by what the page says.
type operator struct {
	t   *testing.T
	tab context.Context
}

func (o operator) until(what, script string) {
	o.t.Helper()
	for end := time.Now().Add(patience / 2); ; time.Sleep(200 * time.Millisecond) {
		if holds, _ := chromedp.Run(o.tab, chromedp.Evaluate[bool](script)); holds {
			return
		}
		if time.Now().After(end) {
			o.picture("stuck")
			text, _ := chromedp.Run(o.tab, chromedp.Evaluate[string]("document.body.innerText"))
			o.t.Fatalf("could not %s on this page:\n%s", what, text)
		}
	}
}

func (o operator) sees(text string) {
	o.t.Helper()
	o.until("see "+text, fmt.Sprintf(`[document, ...[...document.querySelectorAll("iframe")].map(f => f.contentDocument)].some(d => d?.body?.innerText.includes(%q))`, text))
}

const visible = `(selector => [...document.querySelectorAll(selector)].filter(e => e.checkVisibility() && !e.disabled))`

func (o operator) clicks(selector, label string) {
	o.t.Helper()
	o.until("click "+label, fmt.Sprintf(`(e => (e?.click(), !!e))(%s(%q).find(e => e.innerText.trim().startsWith(%q)))`, visible, selector, label))
}

// types replaces what a field holds.
func (o operator) types(selector, text string) {
	o.t.Helper()
	o.until("type into "+selector, fmt.Sprintf(`(e => !!e && (e.focus(), document.execCommand("selectAll"), document.execCommand("insertText", false, %q)))(%s(%q)[0])`, text, visible, selector))
}

func (o operator) picture(name string) {
	if *screenshots == "" {
		return
	}
	time.Sleep(time.Second) // for the page's transitions
	png, err := chromedp.Run(o.tab, chromedp.CaptureScreenshot())
	must(o.t, err)
	must(o.t, os.WriteFile(filepath.Join(*screenshots, "ops-"+name+".png"), png, 0o644))
}

func TestBrowserRetriesAFailedSolve(t *testing.T) {
	s := newServed(t)
	s.s3 = testkit.StartS3(t)
	maps.Copy(s.env, s.s3.Env())
	s.serve()
	retailer, tomorrow := everyDay()
	out, dir := s.onS3("out")
	s.schedule("create", "--data", s.put("in", retailer), "--out", out, "--policy", "paper", "--at", "03:00")
	s.solver.does(miptest.Crash)
	s.schedule("trigger")
	id := s.awaitWaiting(1)[0]
	s.solver.does("")

	ops := operator{t, testkit.Browser(t)}
	must(t, chromedp.Do(ops.tab, chromedp.EmulateViewport(1440, 1000), chromedp.Navigate("http://"+s.ui+"/namespaces/default/workflows?query="+url.QueryEscape("`PlanState`=\"waiting\""))))
	ops.sees(id)
	ops.clicks("a", id)
	ops.clicks("a", "User Metadata")
	ops.sees("out of memory")
	const answer = `{"action": "retry", "time_limit": "5m"}`
	ops.sees(answer)
	ops.picture("waiting")

	send := func(payload string) {
		ops.types("dialog[open] .cm-content", payload)
		time.Sleep(500 * time.Millisecond) // the editor hands its text to the form a moment later
	}
	ops.clicks("button", "More Actions")
	ops.clicks("[role=menuitem]", "Send an Update")
	ops.clicks("dialog[open] button[aria-haspopup]", "")
	ops.clicks("dialog[open] [role=option]", "retry")
	send(strings.Replace(answer, "time_limit", "timelimit", 1))
	ops.clicks("dialog[open] button", "Submit")
	ops.sees(`unknown field "timelimit"`)
	ops.picture("refused")
	s.waiting(id)

	send(answer)
	ops.clicks("dialog[open] button", "Submit")
	s.result(s.GetWorkflow(t.Context(), id, ""))
	contains(t, ended(published(t, dir, tomorrow), "list"), "mip optimal")
	must(t, chromedp.Do(ops.tab, chromedp.Reload()))
	ops.sees("COMPLETED")
	ops.clicks("a", "Timeline")
	ops.sees("in_force")
	ops.picture("done")
}
