package scorecard

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

var friday = civil.NewDate(2024, 11, 1)

// ran returns a policy with one run for each figure of dry.
func ran(name string, paidPerTonne, rate float64, dry ...float64) Policy {
	var samples []sim.Metrics
	for _, d := range dry {
		samples = append(samples, sim.Metrics{Visits: 10, Dry: d, PaidMinutesPerTonne: paidPerTonne, RateAverage: rate})
	}
	return Policy{Name: name, Spread: sim.SpreadOf(samples), Runs: len(dry), Draws: 1}
}

func TestSweepIsJoinedInTheOrderOfItsSetting(t *testing.T) {
	section := tradeOff(words.English, []Policy{
		ran("default:price=15", 200, 0.28, 1), ran("paper", 161, 0.02, 30),
		ran("default:price=2", 165, 0.08, 10), ran("default:horizon=5", 170, 0.05, 4),
	})
	chart := section.Charts[0].(charts.Scatter)
	want := []charts.Series{
		{Name: "default:price", Joined: true, Points: []charts.Point{{X: 165, Y: 10, Label: "2"}, {X: 200, Y: 1, Label: "15", Hollow: true}}},
		{Name: "paper", Joined: true, Points: []charts.Point{{X: 161, Y: 30, Label: "paper"}}},
		{},
		{Name: "default:horizon=5", Joined: true, Points: []charts.Point{{X: 170, Y: 4, Label: "default:horizon=5"}}},
	}
	if diff := cmp.Diff(want, chart.Series); diff != "" {
		t.Error(diff)
	}
	if chart.Y.Scale != charts.Log {
		t.Error("run-outs from 1 to 30 are not on a logarithmic axis")
	}
}

func TestPolicyWithNoRunOutStaysInTheChart(t *testing.T) {
	if dryScale([]Policy{ran("a", 1, 0, 0), ran("b", 1, 0, 50)}) == charts.Log {
		t.Error("a logarithmic axis cannot show zero")
	}
}

func TestTableMarksTheBest(t *testing.T) {
	idle := Policy{Name: "idle", Spread: sim.SpreadOf([]sim.Metrics{{Dry: 90}})}
	got := table(words.English, []Policy{ran("paper", 161, 0.016, 30.7), ran("default", 177, 0.19, 3), idle})
	for label, want := range map[string][]bool{
		"Customers with no gas, daily mean (dry)": {false, true, false},
		"Paid minutes per tonne":                  {true, false, false},
		"Gas left, mean (rate_average)":           {false, false, false},
		"Run-out events":                          {false, false, false},
	} {
		row := got.Rows[slices.IndexFunc(got.Rows, func(row []charts.Cell) bool { return row[0].String() == label })]
		if marked := []bool{row[1].Best, row[2].Best, row[3].Best}; !slices.Equal(marked, want) {
			t.Errorf("%s: marked %v, want %v", label, marked, want)
		}
	}
	if !regexp.MustCompile(`\(rate_average\) +1\.6% +19\.0% +0\.0%\n`).MatchString(got.Text()) {
		t.Errorf("the policies are not side by side:\n%s", got.Text())
	}
}

func TestDepotsAreAddedUpAndDaysOffHaveNoWorkload(t *testing.T) {
	p := ran("default", 1, 0, 1)
	p.Days = []sim.Day{
		{Date: friday, Depot: "a", Working: true, Dry: 1, PaidMin: 60},
		{Date: friday + 1, Depot: "a", Dry: 4},
		{Date: friday, Depot: "b", Working: true, Dry: 2, PaidMin: 90},
	}
	x := float64(friday)
	if diff := cmp.Diff([]charts.Point{{X: x, Y: 3}, {X: x + 1, Y: 4}}, withoutGas(words.English, []Policy{p}).Charts[0].(charts.Lines).Series[0].Points); diff != "" {
		t.Errorf("run-outs: %s", diff)
	}
	if diff := cmp.Diff([]charts.Point{{X: x, Y: 2.5}}, workload(words.English, []Policy{p}).Charts[0].(charts.Lines).Series[0].Points); diff != "" {
		t.Errorf("workload: %s", diff)
	}
	if got := (Card{Policies: []Policy{p}}).Page(words.English).Title; got != "Evaluation, 2024-11-01 to 2024-11-02" {
		t.Errorf("title %q", got)
	}
}

func TestEmptyResultsStillMakeAPage(t *testing.T) {
	for _, policies := range [][]Policy{nil, {{Name: "idle"}}} {
		page, err := Card{Policies: policies}.Page(words.English).HTML()
		if err != nil || bytes.Contains(page, []byte("NaN")) || !bytes.Contains(page, []byte("Daily workload")) {
			t.Errorf("%v: error %v, or a broken page", policies, err)
		}
	}
}

func TestTheVerdictClaimsNoMoreThanTheRunsShow(t *testing.T) {
	degraded := ran("paper", 190, 0, 9)
	degraded.Most.DaysWithoutSolver, degraded.Most.DaysWithoutRoads = 4, 1
	for name, c := range map[string]struct {
		policies []Policy
		want     []string
	}{
		"one run": {[]Policy{ran("default", 170, 0, 1), ran("paper", 160, 0, 9), ran("recorded", 200, 0, 3)}, []string{
			"The safest policy was default: 1.00 customers had no gas on an average day, against 3.00 under recorded and 9.00 under paper.",
			"The cheapest policy was paper: a tonne of gas took 160.0 paid minutes to deliver, against 170.0 under default and 200.0 under recorded.",
			"Each figure comes from one run, so a small difference may be chance: --runs 3 gives their ranges.",
		}},
		"ranges that meet": {[]Policy{ran("a", 170, 0, 1, 2, 3), ran("b", 160, 0, 2.5, 3, 3.5)}, []string{
			"The safest policy was a: 2.00 customers had no gas on an average day, against 3.00 under b.",
			"The cheapest policy was b: a tonne of gas took 160.0 paid minutes to deliver, against 170.0 under a.",
			"Over 3 runs, the difference in safety between a and b may be chance, and b led in cost every time.",
		}},
		"a tie": {[]Policy{ran("a", 170, 0, 2, 2), ran("b", 170, 0, 0, 0), ran("c", 180, 0, 0, 0)}, []string{
			"The safest policies were b and c: 0.00 customers had no gas on an average day, against 2.00 under a.",
			"The cheapest policies were a and b: a tonne of gas took 170.0 paid minutes to deliver, against 180.0 under c.",
			"Over 2 runs, the difference in safety between b and c may be chance, and the difference in cost between a and b may be chance.",
		}},
		"no solver": {[]Policy{ran("default", 190, 0, 9), degraded}, []string{
			"Under default and paper, 9.00 customers had no gas on an average day.",
			"Under default and paper, a tonne of gas took 190.0 paid minutes to deliver.",
			"Do not rely on these figures: paper planned 4 days without HiGHS and paper planned 1 day without the road service, so mend that and repeat the command.",
		}},
	} {
		if diff := cmp.Diff(c.want, Card{Policies: c.policies}.Verdict(words.English)); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestADifferenceWithinTheRangesIsSaidToBeSo(t *testing.T) {
	policies := []Policy{ran("a", 1, 0, 2, 3), ran("near", 1, 0, 1, 2.2), ran("far", 1, 0, 4, 5), ran("good", 1, 0, 0, 1.5)}
	var said []string
	for _, cell := range ranges(words.English, policies).Table.Rows[dryRow][1:] {
		said = append(said, cell.String())
	}
	if diff := cmp.Diff([]string{"2.00 to 3.00", "1.00 to 2.20 (within)", "4.00 to 5.00 (worse)", "0.00 to 1.50 (better)"}, said); diff != "" {
		t.Error(diff)
	}
	row := table(words.English, policies).Rows[dryRow]
	if marked := []bool{row[1].Best, row[2].Best, row[3].Best, row[4].Best}; !slices.Equal(marked, []bool{false, true, false, true}) {
		t.Errorf("marked as best: %v", marked)
	}
}

func TestUnequalTonnesAreSaidToCloudTheCosts(t *testing.T) {
	for tonnes, want := range map[float64]bool{95: false, 60: true} {
		a, b := ran("a", 1, 0, 0), ran("b", 1, 0, 0)
		a.Mean.Tonnes, b.Mean.Tonnes = 100, tonnes
		if notes := strings.Join(Card{Policies: []Policy{a, b}}.notes(words.English), " "); strings.Contains(notes, "longer period") != want {
			t.Errorf("with 100 and %v tonnes: %s", tonnes, notes)
		}
	}
}

func TestWithCostsTheCheapestIsTheCheapestInMoney(t *testing.T) {
	quick, near := ran("quick", 150, 0, 1), ran("near", 160, 0, 2)
	quick.Mean.KmPerTonne, near.Mean.KmPerTonne = 40, 20
	card := Card{Policies: []Policy{quick, near}, Costs: settings.Costs{PerHour: 3000, PerKm: 50, Currency: "JPY"}}
	for l, want := range map[words.Language]string{
		words.English:  "The cheapest policy was near: a tonne of gas cost ¥9,000 to deliver, against ¥9,500 under quick.",
		words.Japanese: "最も低コストの計画方式は near で、1トンあたりの配送費は9,000円でした（ほかは quick が9,500円）。",
	} {
		if got := card.Verdict(l)[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheJapanesePageHasNoEnglishSentence(t *testing.T) {
	card := Card{Policies: []Policy{ran("exp-a", 170, 0, 1, 2), ran("recorded", 160, 0, 3, 4)}, Interpolated: 1, Frictions: settings.Frictions{Missed: 0.1}}
	page, err := card.Page(words.Japanese).HTML()
	if err != nil {
		t.Fatal(err)
	}
	_, body, _ := strings.Cut(string(page), "<body>")
	text := regexp.MustCompile(`<[^>]*>|exp-a|recorded`).ReplaceAllString(body, "\n")
	if found := regexp.MustCompile(`score\.\w+|[A-Za-z]+ [a-z]+`).FindString(text); found != "" {
		t.Errorf("it has %q", found)
	}
}
