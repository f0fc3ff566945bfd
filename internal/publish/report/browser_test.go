//go:build browser

package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/lpgplan/lpgplan/internal/model/stock"
)

func TestBrowserSearchesFiltersAndSorts(t *testing.T) {
	b := openTab(t, smallDay())
	for query, id := range map[string]string{"さくら": "007", "鍋山 GATE": "007", "００７１": "007", "mfull": "full"} {
		wantRows(t, b.search(query), id)
	}
	b.search("tomorrow")
	wantInOrder(t, b.texts("#rows tr")[0], "12 kg (8 to 15)", "Mon 11 Nov", "4 days old", "Moderate 20%", "Visit intended for Wed 6 Nov")
	b.search("nobody")
	wantRows(t, b.texts("#count"), "No customer matches.")

	b.search(" ")
	b.click(`[data-filter="planned"]`)
	b.click(`[data-sort="visit"]`)
	wantRows(t, b.texts("#rows a b"), "007", "7", "forced", "unmetered")
	b.click(`[data-sort="left"]`)
	b.click(`[data-sort="left"]`)
	wantRows(t, b.texts("#rows a b"), "forced", "7", "unmetered", "007")
}

func TestBrowserGivesWhatIsLeftOfAReserveInUse(t *testing.T) {
	day := smallDay()
	_, status := day.add("banked", 1, 1, -15, stock.Moderate)
	status.StandbyKg = 100
	b := openTab(t, day)
	b.search("banked")
	wantInOrder(t, b.texts("#rows tr")[0], "On the reserve", "85 kg in reserve")
}

func TestBrowserMapZoomsPansAndNamesCustomers(t *testing.T) {
	b := openTab(t, smallDay())
	picture := func() string { return value[string](b, `document.getElementById("map").toDataURL()`) }
	whole := picture()
	wantRows(t, b.texts("#scale"), "2 km")
	b.click("#zoom-in")
	wantRows(t, b.texts("#scale"), "1 km")

	b.click(`#urgent [data-site="closed"]`)
	wantInOrder(t, b.texts("#popup")[0], "closed", "High 80%", "Closed on this day")
	x, y := b.middle("#map")
	b.do(
		chromedp.MouseEvent(chromedp.MousePressed, x, y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+90, y+40, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+90, y+40, chromedp.ButtonLeft),
		chromedp.MouseClickXY(x, y),
	)
	if got := b.texts("#popup"); len(got) > 0 {
		t.Errorf("the customer did not move with the map: %q", got)
	}
	b.do(chromedp.KeyEvent(kb.ArrowLeft), chromedp.MouseClickXY(x+150, y+40))
	wantRows(t, b.texts("#popup a b"), "closed")

	b.click(`[data-trip="1"]`)
	if picture() == whole || len(b.texts(`.trip[aria-pressed="true"]`)) != 1 {
		t.Error("choosing a trip changed nothing")
	}
	wantRows(t, b.texts("#stops .soft"), "13:20")
	b.click("#zoom-fit")
	if picture() != whole {
		t.Error("the whole view did not come back")
	}
}

func TestBrowserKeepsNamesAsTextInBothLanguages(t *testing.T) {
	day := smallDay()
	day.Depots[0].Trucks[0].ID, day.Plan.Trips[0].Truck = markup, markup
	b := openTab(t, day)
	b.search("onerror")
	for _, heading := range []string{"2024年11月5日(火)", "Tuesday 5 November 2024"} {
		b.click("#language")
		wantRows(t, b.texts("h1"), heading)
		wantRows(t, b.texts("#rows bdi"), markup, markup)
		b.click(`#rows [data-site="7"]`)
		wantRows(t, b.texts("#urgent bdi, #popup bdi"), markup, markup)
		if value[bool](b, `"ran" in window || document.images.length > 0 || document.scripts.length !== 2`) {
			t.Error("a name became markup")
		}
	}
}

func TestBrowserPrintsEachDriverOnAPageOfA4(t *testing.T) {
	b := openTab(t, smallDay())
	pages := func() int {
		pdf := run(b, chromedp.PrintToPDF(chromedp.PDFPreferCSSPageSize()))
		if !regexp.MustCompile(`/MediaBox \[0 0 59[45]\.?\d* 84[12]`).Match(pdf) {
			t.Error("the paper is not A4")
		}
		return len(regexp.MustCompile(`/Type /Page\b`).FindAll(pdf, -1))
	}
	b.do(chromedp.Evaluate[chromedp.Void](`window.print = () => {}`)) // there is no dialog to answer
	b.click("#sheet-1 [data-print]")
	if got := pages(); got != 1 {
		t.Errorf("one driver's sheet takes %d pages", got)
	}
	if got := pages(); got < 3 || got > 4 {
		t.Errorf("the whole report takes %d pages, want one or two for the dispatcher and one for each driver", got)
	}
}

func TestBrowserFitsAPhone(t *testing.T) {
	day := smallDay()
	day.Customers[0].Note = strings.Repeat("long", 60)
	b := openTab(t, day)
	b.do(chromedp.EmulateViewport(360, 740))
	for range 2 {
		if over := value[int](b, `document.documentElement.scrollWidth - document.documentElement.clientWidth`); over > 0 {
			t.Errorf("the page is %d pixels too wide", over)
		}
		if got := b.texts(`.sheet a[href*="query=35.708993,140.122148"]`); len(got) != 1 {
			t.Errorf("the first stop has the map links %q", got)
		}
		b.click("#language")
	}
}

func TestBrowserShowsTheSheetsWithoutScripts(t *testing.T) {
	b := openTab(t, smallDay())
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.Reload())
	wantInOrder(t, run(b, chromedp.Evaluate[string](`document.body.innerText`)), "1 urgent customer", "need JavaScript", "Truck t1", "Side gate")
}

func TestBrowserPagesThroughTenThousandCustomers(t *testing.T) {
	b := openTab(t, largeDay(10_000))
	b.click("#next")
	wantRows(t, b.texts("#count"), "16–30 of 10,000")
	wantRows(t, b.search("c09876"), "C09876")
}

// BenchmarkBrowser times what a user waits for with 10,000 customers, up to the next frame.
func BenchmarkBrowser(b *testing.B) {
	for _, c := range []struct {
		name, inSight string
		step          chromedp.Action[chromedp.Void]
	}{
		{"open", "h1", chromedp.Reload()},
		{"search", "#search", chromedp.Evaluate[chromedp.Void](`search.value = search.value ? "" : "lane 77"; search.oninput()`)},
		{"pan", "#map", chromedp.Evaluate[chromedp.Void](`document.getElementById("map").dispatchEvent(
			new KeyboardEvent("keydown", {key: (window.left = !window.left) ? "ArrowLeft" : "ArrowRight"}))`)},
	} {
		b.Run(c.name, func(b *testing.B) {
			page := openTab(b, largeDay(10_000))
			page.middle(c.inSight)
			for b.Loop() {
				page.do(c.step)
				value[bool](page, "true")
			}
		})
	}
}
