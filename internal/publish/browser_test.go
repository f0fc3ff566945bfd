//go:build browser

package publish

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

func TestBrowserGoesFromTheTopPageToADepotsPlan(t *testing.T) {
	out := emptyStore(t)
	runAt(out, "replaced", 0, "本社", "b").plans("本社", "b").publish(t)
	newer := runAt(out, "newer", 10, "本社", "b")
	newer.Run = "the report in force"
	newer.plans("本社").publish(t)
	tab := testkit.Browser(t)
	step := func(script, want string) {
		t.Helper()
		must(chromedp.Run(tab, chromedp.Evaluate[bool](script+"; true")))
		for { // until the next page has come; the browser's own time limit ends a wait in vain
			text, _ := chromedp.Run(tab, chromedp.Evaluate[string](`document.readyState == "complete" ? document.body.innerText : ""`))
			if strings.Contains(text, want) {
				return
			}
			if tab.Err() != nil {
				t.Fatalf("after %s the page lacks %q", script, want)
			}
		}
	}
	click := func(selector string) string {
		return `document.querySelector(".version:not([hidden]) ` + selector + `").click()`
	}
	must(0, chromedp.Do(tab, chromedp.Navigate("file://"+out.URL(IndexFile))))
	step("", "Tuesday 19 November 2024")
	step(click("button"), "2024年11月19日(火)")
	step(click(".last"), "Open the plan")
	step(click(".rows a"), newer.Run)
}
