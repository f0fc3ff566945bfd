package report

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

func TestDoubtsAreRankedByTheDryDaysAtStake(t *testing.T) {
	day := smallDay()
	flag := func(kind plan.FlagKind, customerID string, dryDays float64) plan.Flag {
		return plan.Flag{Kind: kind, CustomerID: customerID, DryDays: dryDays}
	}
	day.Plan.Flags = []plan.Flag{
		flag(plan.FlagSilentMeter, "full", 0.5),
		flag(plan.FlagSilentMeter, "tomorrow", 1),
		flag(plan.FlagStuckMeter, "tomorrow", 6),
		flag(plan.FlagStuckMeter, "closed", 0.01), // nothing much at stake
		flag(plan.FlagStuckMeter, "007", 20),      // visited in this plan
		flag(plan.FlagLeak, "7", 0),
	}
	var got []string
	for _, doubt := range newView(day).Doubts() {
		got = append(got, doubt.CustomerID+" "+string(doubt.Kind))
	}
	wantRows(t, got, "7 leak", "tomorrow stuck_meter", "full silent_meter")
}

func TestWhatPutsThePlanInDoubtComesFirst(t *testing.T) {
	day := smallDay()
	stopped := notice.Kind("fleet_short").With(notice.Fields{"hours": "9"})
	stopped.Grave = true
	day.Plan.Warn(stopped)
	day.Plan.SetAside = []plan.SetAside{
		{File: "readings.csv", Row: 1200, Column: "index_m3", Value: markup, CustomerID: "007", Problem: "this is not a number"},
		{File: "weather.csv", Row: 3, Problem: "the row is short"},
	}
	day.Plan.Assumed = []plan.Assumed{{CustomerID: "full", Date: tuesday - 1, Truck: "t2", MissedChance: 0.03}}

	page := file(t, day, PageName)
	wantInOrder(t, visibleText(page),
		"Read this before", "9 truck-hours", "2 bad rows", "007 サクラ食堂", "readings.csv row 1200 · index_m3", "this is not a number", "No one customer",
		"1 urgent customer", "Worth a phone call", "Possible leak", "1 earlier stop is assumed", "Mon 4 Nov, truck t2; 3% chance")
	if shown := newView(day).WarningsIn(words.English); len(shown) > 0 {
		t.Errorf("the alarm is repeated among the warnings: %q", shown)
	}
	if strings.Contains(string(page), markup) {
		t.Error("a cell's text became markup")
	}
}

func TestThePageLinksToEveryOtherFile(t *testing.T) {
	files, err := Files(smallDay())
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range files[1:] {
		if !strings.Contains(string(files[0].Data), `href="`+f.Name+`"`) {
			t.Errorf("no link to %s", f.Name)
		}
	}
}

func TestThePageCreditsTheRoads(t *testing.T) {
	day := smallDay()
	day.Credits = []Credit{{"© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright"}}
	wantInOrder(t, visibleText(file(t, day, PageName)), "Trips and risk", "© OpenStreetMap contributors", "Coming days")
}

func TestADrawnStandbyBankCountsAsDry(t *testing.T) {
	s := site{Known: true}
	s.Cylinders, s.ReserveCylinders, s.CylinderKg, s.RemainingKg = 1, 1, 50, -20
	if s.StandbyKg = 50; s.Dry() {
		t.Error("30 kg stand in the standby bank")
	}
	if s.StandbyKg = 15; !s.Dry() {
		t.Error("the standby bank held only 15 kg")
	}
}
