//go:build browser

package report

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// tab is a browser tab that fails its test on any console message, and on any request but for the page.
type tab struct {
	testing.TB
	ctx context.Context
	url string

	mu     sync.Mutex
	faults []string
	loads  int
}

// openTab shows a day's page as a user opens it: from a file.
func openTab(t testing.TB, day Day) *tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), PageName)
	if err := os.WriteFile(path, file(t, day, PageName), 0o644); err != nil {
		t.Fatal(err)
	}
	b := &tab{TB: t, ctx: testkit.Browser(t), url: "file://" + path}
	if err := chromedp.Listen(b.ctx, b.watch); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		if len(b.faults) > 0 || b.loads == 0 {
			t.Errorf("saw the page load %d times, and these faults: %q", b.loads, b.faults)
		}
	})
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(b.url))
	return b
}

func (b *tab) watch(event any) {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if e.Request.URL == b.url {
			b.loads++
		} else if e.Request.URL != "data:," {
			b.faults = append(b.faults, "request for "+e.Request.URL)
		}
	case *runtime.EventExceptionThrown:
		b.faults = append(b.faults, e.ExceptionDetails.Exception.Description)
	case *runtime.EventConsoleAPICalled:
		b.faults = append(b.faults, fmt.Sprint("console.", e.Type))
	case *log.EventEntryAdded:
		b.faults = append(b.faults, e.Entry.Text)
	}
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	run(b, chromedp.Steps(steps...))
}

func run[T any](b *tab, action chromedp.Action[T]) T {
	b.Helper()
	result, err := chromedp.Run(b.ctx, action)
	if err != nil {
		b.Fatal(err)
	}
	return result
}

// value returns a script's result once the page has been drawn.
func value[T any](b *tab, script string) T {
	b.Helper()
	return run(b, chromedp.Evaluate[T](
		`new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn))).then(() => `+script+`)`, chromedp.EvalAwaitPromise))
}

// texts returns the text of each visible element that a selector finds.
func (b *tab) texts(selector string) []string {
	b.Helper()
	return value[[]string](b, fmt.Sprintf(`[...document.querySelectorAll(%q)].filter(e => e.checkVisibility()).map(e => e.innerText)`, selector))
}

// middle scrolls an element clear of the navigation bar, and returns its centre.
func (b *tab) middle(selector string) (x, y float64) {
	b.Helper()
	at := value[[2]float64](b, fmt.Sprintf(`{
		const e = document.querySelector(%q);
		e.scrollIntoView({block: "center"});
		const box = e.getClientRects()[0];
		return [box.x + box.width / 2, box.y + box.height / 2];
	}`, selector))
	return at[0], at[1]
}

func (b *tab) click(selector string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.middle(selector)))
}

// search types a query over the one before it, and returns the IDs listed.
func (b *tab) search(query string) []string {
	b.Helper()
	b.do(chromedp.Evaluate[chromedp.Void](`document.getElementById("search").select()`), chromedp.SendKeys(chromedp.CSS("#search"), query))
	return b.texts("#rows a b")
}
