package priced_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
)

func TestFridaySeesTheWeekend(t *testing.T) {
	for date, want := range map[civil.Date]bool{tuesday: false, friday: true} {
		w := newTown(date, 10, 2)
		w.add("a", 3, 0, 5.5) // empty during its third day
		if got := datesOf(w.search(t))["a"] == date; got != want {
			t.Errorf("%s: visited %v, want %v", date.Weekday(), got, want)
		}
	}
}

func TestARemoteVillageIsServedInOneTrip(t *testing.T) {
	w := newTown(tuesday, 10, 2)
	w.add("empty", 20, 0, 0)
	w.add("soon", 20, 0.5, 12)
	w.add("full", 20, 0.2, 48)
	r := w.search(t)
	if dates := datesOf(r); !reflect.DeepEqual(dates, map[string]civil.Date{"empty": tuesday, "soon": tuesday}) {
		t.Fatalf("listed %v", dates)
	}
	for _, p := range r.Picks {
		if want := map[string]string{"empty": "out of gas", "soon": "About 12 kg left"}[p.CustomerID]; !strings.Contains(p.Reason, want) {
			t.Errorf("%s: %q lacks %q", p.CustomerID, p.Reason, want)
		}
	}
}

func TestADearerDryDayBringsTheVisitForward(t *testing.T) {
	visit := func(policyMin, ownMin float64) civil.Date {
		w := newTown(tuesday, 10, 2)
		w.params.DryDayPriceMin = policyMin
		w.add("a", 3, 0, 5.6).DryDayPriceMin = ownMin
		return datesOf(w.search(t))["a"]
	}
	if cheap, dear, own := visit(10, 0), visit(1e5, 0), visit(10, 1e5); dear >= cheap || own >= cheap || own.IsZero() || dear.IsZero() {
		t.Errorf("visited on %s, at a dear price on %s, at its own on %s", cheap, dear, own)
	}
}

func TestAReserveBankLetsTheVisitWait(t *testing.T) {
	w := newTown(tuesday, 10, 2)
	w.add("one bank", 3, 0, 1)
	w.addTwoBanks("two banks", -3, 0, 51)
	if dates := datesOf(w.search(t)); dates["one bank"] != tuesday || dates["two banks"] == tuesday {
		t.Errorf("listed %v", dates)
	}
}

func TestASmallFleetServesTheDearestRisksFirst(t *testing.T) {
	w := newTown(tuesday, 3, 1)
	for i := range 4 {
		w.add(fmt.Sprint("likely", i), 1, float64(i)/10, 2)
	}
	w.add("dry", 8, 0, -3)
	w.add("clinic", -8, 0, 3).DryDayPriceMin = 1000
	w.add("asked for", 0, 8, 45).Forced = []civil.Date{tuesday}
	w.add("shut", 1, 1, 0).Closures = []civil.Date{tuesday}
	r := w.search(t)
	if d := datesOf(r); d["dry"] != tuesday || d["clinic"] != tuesday || d["asked for"] != tuesday || d["shut"] != tuesday+1 {
		t.Errorf("listed %v", d)
	}
	causes := map[plan.Cause]int{}
	for _, u := range r.Left {
		causes[u.Cause]++
	}
	if !reflect.DeepEqual(causes, map[plan.Cause]int{plan.CauseFleetFull: 4, plan.CauseClosed: 1}) || r.MissingTruckHours < 4*8.0/60 {
		t.Errorf("left %+v, with %v hours missing", r.Left, r.MissingTruckHours)
	}
}

func TestOverridesAndTheEndOfSupply(t *testing.T) {
	w := newTown(tuesday, 10, 2)
	w.add("empty", 3, 0, 0)
	w.add("asked for", 3, 0.1, 9).Forced = []civil.Date{tuesday + 2}
	w.add("held", 3, 0.2, 0).Held = []civil.Date{tuesday, tuesday + 1}
	w.add("leaving", 3, 0.3, 8).ActiveTo = tuesday + 1
	w.add("gone", 3, 0.4, 0).ActiveTo = tuesday - 1
	w.add("vacant", 3, 0.5, 0)
	w.outlooks[5] = stock.Outlook{First: tuesday}
	for range 29 {
		w.outlooks[5].AppendNormal(25, 0)
	}
	if dates, want := datesOf(w.search(t)), map[string]civil.Date{"empty": tuesday, "asked for": tuesday + 2, "held": tuesday + 2}; !reflect.DeepEqual(dates, want) {
		t.Errorf("listed %v, want %v", dates, want)
	}
}

func shortestTrip(r list.Result) int {
	stops, least := map[string]int{}, math.MaxInt
	for _, p := range r.Picks {
		stops[fmt.Sprint(p.Date, p.Truck, p.Trip)]++
	}
	for _, n := range stops {
		least = min(least, n)
	}
	return least
}

func TestTheMIPKeepsTheLowerBoundOrCallsItInfeasible(t *testing.T) {
	miptest.Ample(t)
	w := newTown(tuesday, 10, 2)
	w.params.Pay.TruckDayPriceMin, w.params.EvenDays = 0, 0
	w.add("empty", 3, 0, 0)
	w.add("far", -9, 0, 13)
	w.add("farther", -9, 1, 14)
	if free := w.solve(t, 0); shortestTrip(free) != 1 || free.Solve.Status != plan.StatusOptimal || free.Solve.Method != plan.MethodHeuristic || free.Solve.Gain != 0 {
		t.Errorf("with no bound: %+v", free)
	}
	if bound := w.solve(t, 3); shortestTrip(bound) != 3 || *bound.Solve.LowerBound != 3 || bound.Solve.Method != plan.MethodMIP {
		t.Errorf("with a bound of 3: %+v", bound)
	}
	if r := w.solve(t, 4); r.Solve.Status != plan.StatusInfeasible || len(r.Picks) > 0 {
		t.Errorf("with a bound of 4: %+v", r)
	}
	w.params.LeastStops = 50
	if try := priced.Start(w.input(), w.params); try.LowerBound != 3 {
		t.Errorf("three candidates start from %+v", try)
	}
}

func TestEveryHighRiskIsVisitedAndNobodyTwice(t *testing.T) {
	miptest.Ample(t)
	for seed := range uint64(3) {
		w := newTown(friday, 12, 3).scatter(seed, 100)
		r := w.solve(t, 1)
		dates := datesOf(r)
		if len(dates) != len(r.Picks) || r.Failure != "" || r.MissingTruckHours > 0 {
			t.Errorf("seed %d: %d picks of %d customers, %q, %v hours missing", seed, len(r.Picks), len(dates), r.Failure, r.MissingTruckHours)
		}
		for _, c := range w.input().All {
			if _, class := c.Rating.On(friday); class == stock.High && dates[c.Customer.ID] != friday {
				t.Errorf("seed %d: %s is passed over", seed, c.Customer.ID)
			}
		}
	}
}

func TestWithoutHiGHSTheSearchAnswers(t *testing.T) {
	miptest.Script(t, miptest.Crash)
	w := newTown(tuesday, 12, 2).scatter(1, 60)
	one := w.solve(t, 1)
	if one.Failure == "" || len(one.Picks) == 0 || one.Solve.Method != plan.MethodHeuristic || one.Solve.Status != plan.StatusError {
		t.Fatalf("got %q, %+v and %d picks", one.Failure, one.Solve, len(one.Picks))
	}
	budget := brief
	budget.Threads = 4
	if four, _ := priced.Solve(t.Context(), w.input(), w.params, list.Try{LowerBound: 1}, budget); !reflect.DeepEqual(one.Picks, four.Picks) {
		t.Error("four cores gave another list for the same iterations")
	}
}

func TestNobodyDueAndCancellation(t *testing.T) {
	w := newTown(tuesday, 10, 2)
	w.add("full", 3, 0, 50)
	if r := w.solve(t, 0); len(r.Picks) > 0 || r.Failure != "" || r.Solve.Status != plan.StatusOptimal {
		t.Errorf("got %+v", r)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := priced.Solve(ctx, w.scatter(1, 20).input(), w.params, list.Try{}, brief); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCheckNamesEachBadSetting(t *testing.T) {
	p := priced.DefaultParams()
	if err := p.Check(); err != nil {
		t.Fatal(err)
	}
	p.DryDayPriceMin, p.HorizonDays = math.NaN(), -1
	if err := fmt.Sprint(p.Check()); !strings.Contains(err, "dry_day_price_min") || !strings.Contains(err, "priced_horizon_days") {
		t.Errorf("got %s", err)
	}
}
