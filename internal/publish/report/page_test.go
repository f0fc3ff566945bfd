package report

import (
	"bytes"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// visibleText returns what a page shows with no script running.
func visibleText(page []byte) string {
	hidden := regexp.MustCompile(`(?s)<style>.*?</style>|<template.*</script>|<[^>]*>`)
	return strings.Join(strings.Fields(hidden.ReplaceAllString(string(page), " ")), " ")
}

func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	rest := text
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", part, text)
		}
	}
}

func TestPageReadsFromTheMostPressingDown(t *testing.T) {
	wantInOrder(t, visibleText(file(t, smallDay(), PageName)),
		"1 urgent customer is not in the plan", "Closed on this day", "1 kg (-3 to 4)", "80%",
		"A warning about", "Possible leak", "A reading is long overdue",
		"Trips and risk", "256 of 2,900 kg", "t3 Not needed", "Wed 6 Nov 1 2",
		"Truck t1", "Load 2 × 50 kg 2 × 20 kg", "09:00 09:00-12:00 007 サクラ食堂 佐倉市鍋山町1-2 Map Side gate", "May be out of gas", "M007 0071",
		"09:30", "Break 12:00–13:00", "Trip 2", "13:20", "Truck t2")
}

func TestJapanesePageWordsCausesAndNotices(t *testing.T) {
	day := smallDay()
	day.Language = "ja"
	text := visibleText(file(t, day, PageName))
	wantInOrder(t, text, "2024年11月5日(火)", "緊急の顧客1件", "休業日のため", "ガス漏れの疑い", "配送表 車両 t1", "50kg × 2本")
	for _, english := range []string{day.Plan.Unplanned[0].Reason, day.Plan.Flags[0].Text} {
		if strings.Contains(text, english) {
			t.Errorf("the Japanese page says %q", english)
		}
	}
}

func TestEveryCustomerHasAReason(t *testing.T) {
	var got []string
	for _, s := range newView(smallDay()).Sites {
		got = append(got, s.why())
	}
	want := []string{"why.empty", "why.moderate", "why.forced", "why.high", "cause.closed", "why.listed", "why.enough"}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The package plan's source is read, so that a new cause or notice cannot go untranslated.
func TestEveryCauseAndNoticeHasAPhrase(t *testing.T) {
	prefixes, seen := map[string]string{"Cause": "cause.", "FlagKind": "flag."}, 0
	names, _ := filepath.Glob("../../model/plan/*.go")
	for _, name := range names {
		source, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(source) {
			spec, ok := node.(*ast.ValueSpec)
			if !ok {
				continue
			}
			if kind, ok := spec.Type.(*ast.Ident); ok && prefixes[kind.Name] != "" {
				seen++
				if key := prefixes[kind.Name] + strings.Trim(spec.Values[0].(*ast.BasicLit).Value, `"`); !words.Has(key) {
					t.Errorf("the phrases lack %s", key)
				}
			}
		}
	}
	if seen == 0 {
		t.Error("found no constants to check")
	}
}

func TestEveryPhraseThatTheAssetsNameExists(t *testing.T) {
	entries, err := assets.ReadDir("assets")
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		text, _ := assets.ReadFile("assets/" + entry.Name())
		for _, match := range regexp.MustCompile(`say[ (]"([^"]+)"`).FindAllSubmatch(text, -1) {
			if !words.Has(string(match[1])) {
				t.Errorf("%s: the phrases lack %s", entry.Name(), match[1])
			}
		}
	}
}

func TestOddDaysStillGetAReport(t *testing.T) {
	undescribed := Day{Plan: smallDay().Plan}
	unknownCause := smallDay()
	unknownCause.Plan.Unplanned[0].Cause = "new"
	notANumber := smallDay()
	notANumber.Statuses[0].RemainingKg, notANumber.Statuses[0].Risk = math.NaN(), math.Inf(1)
	for want, day := range map[string]Day{
		"No trips on this day.": emptyDay(1), "09:00 007": undescribed, "It is closed.": unknownCause, "サクラ食堂": notANumber,
	} {
		wantInOrder(t, visibleText(file(t, day, PageName)), want)
	}
}

func TestWrongDaysAreRefused(t *testing.T) {
	french, short := smallDay(), smallDay()
	french.Language, short.Statuses = "fr", nil
	for want, day := range map[string]Day{"use en or ja": french, "0 statuses for 7 customers": short} {
		if _, err := Files(day); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestSameDayGivesSameBytes(t *testing.T) {
	for _, name := range []string{PageName, WorkbookName, CSVName, GeoJSONName} {
		if first := file(t, smallDay(), name); !bytes.Equal(first, file(t, smallDay(), name)) {
			t.Errorf("%s differs between runs", name)
		}
	}
}

func TestIndexPutsFailuresFirst(t *testing.T) {
	p := smallDay().Plan
	p.Unplanned = append(p.Unplanned, plan.Unplanned{CustomerID: "N1", Cause: plan.CauseFleetFull, Urgent: true, Risk: 0.9})
	page, err := Index(p, []DepotLink{{ID: "main", Href: "main/report.html", Unplanned: p.Unplanned[:1]}, {ID: markup, Failure: "No answer."}}, "en")
	if err != nil {
		t.Fatal(err)
	}
	wantInOrder(t, visibleText(page), "1 depot was not planned", "No answer.", "2 urgent customers", "N1", "closed · Depot main", "main 1 4 8 3 33 km", "No plan")
	if !bytes.Contains(page, []byte(`href="main/report.html"`)) || bytes.Contains(page, []byte("<script")) {
		t.Error("the link is missing, or the page has a script")
	}
}

func TestABlockOfSmartMetersSharesOneBlank(t *testing.T) {
	flats := site{Meters: []Meter{{ID: "a", Smart: true}, {ID: "b"}, {ID: "c", Smart: true}, {ID: "d", Smart: true}}}
	wantRows(t, flats.Blanks(words.English), "b", "3 smart meters")
}

func TestLocalities(t *testing.T) {
	for address, want := range map[string][]string{
		"佐倉市西志津六丁目":                   {"佐倉市", "西志津"},
		"〒260-0013 千葉県千葉市中央区中央1-1":    {"千葉市中央区", "中央"},
		"印旛郡酒々井町大字中川":                 {"酒々井町", "中川"},
		"市川市八幡":                       {"市川市", "八幡"},
		"東京都港区":                       {"港区"},
		"12 Long Lane, Great Snoring": {"Great Snoring"},
		"Kerkstraat 1, 9000 Gent":     {"Gent"},
		"Plot 7, Village 08":          {"Village 08"},
		"12 Long Lane":                nil,
	} {
		var got []string
		for _, l := range localities(address) {
			got = append(got, l.name)
		}
		wantRows(t, got, want...)
	}
}

func TestTimelineShowsAWaitForAWindow(t *testing.T) {
	day := smallDay()
	day.Plan.Trips[0].Depart, day.Plan.Trips[0].DriveMin = at(7, 0), 36 // the first leg is 2.2 of 9 km
	v := newView(day)
	var got []string
	for _, s := range v.Timeline().Spans(v.Trucks[0], v.Date) {
		got = append(got, s.Kind+" "+s.String())
	}
	wantRows(t, got, "shift 07:00-19:00", "drive 07:00-10:00", "wait 07:08-09:00", "service 09:00-09:10", "service 09:30-09:40",
		"reload 10:00-10:20", "drive 13:00-13:50", "service 13:20-13:30", "rest 12:00-13:00")
}

func TestAReserveIsNotShownAsARunOut(t *testing.T) {
	day := smallDay()
	c, s := day.add("banked", 1, 1, -5, stock.Moderate)
	c.ReserveCylinders, s.EmptyOn = 2, tuesday
	s.StandbyKg = c.ReserveKg()
	v := newView(day)
	if banked := v.byID["banked"]; banked.Dry() || banked.why() != "why.reserve" || banked.Empties(words.English) != "On the reserve" {
		t.Errorf("dry %v, %s, %s", banked.Dry(), banked.why(), banked.Empties(words.English))
	}
	if today := v.Emptying()[0]; today.All != 3 || today.Lengths != [3]float64{33.33, 33.33, 33.33} {
		t.Errorf("got %+v, want one customer planned, one with a reserve and one with neither", today)
	}
}

func BenchmarkFiles(b *testing.B) {
	day := largeDay(10_000)
	for b.Loop() {
		b.ReportMetric(float64(len(file(b, day, PageName)))/1e6, "page-MB")
	}
}

func TestWarningsAreTranslatedAndNotRepeated(t *testing.T) {
	day := smallDay()
	day.Plan.Warnings = nil
	day.Plan.Warn(
		plan.UrgentLeftOut.With(notice.Fields{"count": "1"}),
		plan.AtDepot("main", notice.Kind("fleet_short").With(notice.Fields{"hours": "2.5"})),
		plan.AtDepot("main", day.Plan.Flags[0].Said()),
		notice.Verbatim("Something old."),
	)
	wantRows(t, newView(day).WarningsIn(words.Japanese), "拠点 main: 車両の稼働が約2.5時間不足しています。", "Something old.")
	wantRows(t, newView(day).WarningsIn(words.English), "Depot main: The fleet is about 2.5 truck-hours short.", "Something old.")
}
