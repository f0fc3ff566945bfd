//go:build browser

package phone

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

var screenshots = flag.String("screenshots", "", "a `folder` for pictures of the phone")

// phone is a browser at a phone's width, which has scanned t1's code.
type phone struct {
	*depot
	tab context.Context
}

func scan(t *testing.T) *phone {
	p := &phone{newDepot(t), testkit.Browser(t)}
	err := chromedp.Listen(p.tab, func(event any) {
		if thrown, is := event.(*runtime.EventExceptionThrown); is {
			t.Error(thrown.ExceptionDetails.Exception.Description)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	p.do(chromedp.EmulateViewport(360, 740), chromedp.Navigate(p.link("t1")))
	p.awaitStop("A")
	return p
}

func (p *phone) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.tab, steps...); err != nil {
		p.Fatal(err)
	}
}

// await waits for a script to give true. The page may be loading meanwhile.
func (p *phone) await(script string) {
	p.Helper()
	for end := time.Now().Add(time.Minute); time.Now().Before(end); time.Sleep(30 * time.Millisecond) {
		if holds, _ := chromedp.Run(p.tab, chromedp.Evaluate[bool]("Boolean("+script+")")); holds {
			return
		}
	}
	p.Fatalf("gave up waiting for %s on:\n%s", script, must(chromedp.Run(p.tab, chromedp.Evaluate[string]("document.body.innerText"))))
}

func (p *phone) awaitText(selector, text string) {
	p.Helper()
	p.await(fmt.Sprintf(`document.querySelector(%q)?.checkVisibility() && document.querySelector(%[1]q).innerText.includes(%q)`, selector, text))
}

func (p *phone) awaitStop(customer string) {
	p.Helper()
	p.await(fmt.Sprintf(`document.querySelector('#stop[data-customer=%q]') && !document.querySelector("[inert]")`, customer))
}

func (p *phone) awaitRecorded(want string) {
	p.Helper()
	p.await(`document.body.dataset.waiting === "0"`)
	if got := p.recorded(); got != want {
		p.Fatalf("%q is recorded, want %q", got, want)
	}
}

func (p *phone) tap(selector string) {
	p.Helper()
	p.awaitText(selector, "")
	p.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`document.querySelector(%q).click()`, selector)))
}

func (p *phone) enter(selector, text string) {
	p.Helper()
	p.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`{const e = document.querySelector(%q); e.value = %q; e.dispatchEvent(new Event("input"))}`, selector, text)))
}

// wake has the phone ask the desk now, and not at its next turn.
func (p *phone) wake() {
	p.do(chromedp.Evaluate[chromedp.Void](`void dispatchEvent(new Event("online"))`))
}

// look checks that the page fits the phone and has all its phrases, in each language.
func (p *phone) look(name string) {
	p.Helper()
	for _, language := range []string{"en", "ja"} {
		p.await(fmt.Sprintf(`document.documentElement.lang === %q && document.documentElement.scrollWidth <= 360 && !/\b(phone|sheet|head|unit)\.|undefined|NaN/.test(document.body.innerText) && !window.ran`, language))
		if *screenshots != "" {
			if err := os.WriteFile(filepath.Join(*screenshots, "phone-"+name+"-"+language+".png"), must(chromedp.Run(p.tab, chromedp.CaptureScreenshot())), 0o644); err != nil {
				p.Fatal(err)
			}
		}
		p.tap("#language")
	}
}

func TestBrowserDrivesADay(t *testing.T) {
	p := scan(t)
	for _, step := range []func(*phone){questionsAnIndex, undoesAWrongTap, keepsTicksWithNoSignal, showsAReplan, outlastsARevokedLink} {
		step(p)
	}
	p.await(`location.href.endsWith("/drive/")`)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, request := range p.requests {
		if address, referrer, _ := strings.Cut(request, " "); len(address) > len("/drive/offline.js") || strings.Contains(referrer, "#") {
			t.Errorf("a request was for %s", request)
		}
	}
}

func questionsAnIndex(p *phone) {
	p.look("stop")
	for typed, question := range map[string]string{"9890.4": "lower than the last index, 9980.4 on Wed 16 Oct", "99915": "4 digits", "12..": "not a number", "300": "lower"} {
		p.enter("[data-meter]", typed)
		p.tap("[data-tick=done]")
		p.awaitText("#question", question)
		if typed == "9890.4" {
			p.look("question")
		}
		p.tap("[data-answer=correct]")
	}
	p.enter("[data-meter]", "12,5") // the dial has rolled over
	p.tap(`[data-kg="50"] [data-step="-1"]`)
	p.tap("summary")
	p.tap(`[data-kg="20"] [data-step="1"]`)
	p.tap("[data-tick=done]")
	p.awaitRecorded("A done")
	if e := p.entries()[0]; e.Indexes[0] != (entry.Index{MeterID: "MA", M3: 12.5}) || e.Bank != "50x1+20x1" {
		p.Errorf("got %+v", e)
	}
}

func undoesAWrongTap(p *phone) {
	p.awaitStop("B")
	p.enter("[data-meter]", "9000")
	p.tap("[data-tick=found_empty]")
	p.tap("[data-answer=stand]")
	p.awaitRecorded("A done, B found_empty")
	p.awaitStop("C")
	p.look("ticked")
	p.tap("#last [data-undo]")
	p.awaitRecorded("A done")
	p.awaitStop("B")
	p.await(`document.querySelector("[data-meter]").value === "9000"`)
	p.enter("[data-meter]", "")
}

func keepsTicksWithNoSignal(p *phone) {
	p.await(`navigator.serviceWorker.controller`)
	p.unreachable.Store(true)
	p.tap("[data-tick=not_made]")
	p.awaitStop("C")
	p.tap("[data-tick=done]")
	p.do(chromedp.Reload())
	p.awaitStop("D")
	p.awaitText("#signal", "2 kept on this phone")
	p.look("offline")

	p.losesReplies.Store(true)
	p.unreachable.Store(false)
	p.wake()
	p.awaitText("#signal", "The desk does not answer")
	p.awaitText("#signal", "2 kept on this phone")
	p.losesReplies.Store(false)
	p.wake()
	p.awaitRecorded("A done, B not_made, C done")
}

func showsAReplan(p *phone) {
	moved := plan.Change{Kind: plan.Moved, CustomerID: "D", Was: plan.Slot{Truck: "t1"}, Now: plan.Slot{Truck: "t2"}}
	p.publish("ACE", "XD", plan.Revised{Depot: "main", Replanned: true, Changes: []plan.Change{moved}, NotMade: []plan.NotMade{{CustomerID: "B", Truck: "t1"}}})
	p.wake()
	p.awaitText("[data-change=added]", names["E"])
	p.awaitText("[data-change=dropped]", "Goes to truck t2")
	p.await(`document.querySelectorAll("[data-change]").length === 2`)
	p.look("replan")
	p.tap("[data-agree]")
	p.await(`document.querySelector("#changes").hidden`)
}

func outlastsARevokedLink(p *phone) {
	p.awaitStop("E")
	if err := p.links.Revoke(p.Context(), "t1", tuesday); err != nil {
		p.Fatal(err)
	}
	p.tap("[data-tick=done]")
	p.awaitText("#problem", "1 not sent yet")
	p.await(`!(document.body.innerText + JSON.stringify(localStorage)).includes("佐倉")`)
	p.look("revoked")
	p.do(chromedp.Evaluate[chromedp.Void](fmt.Sprintf(`void location.replace(%q)`, p.link("t1"))))
	p.awaitRecorded("A done, B not_made, C done, E done")
	p.awaitText("#stop", "The office has it all")
	p.look("finished")
}
