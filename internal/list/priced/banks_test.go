package priced_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

func pickOf(r list.Result, customerID string) plan.Pick {
	for _, p := range r.Picks {
		if p.CustomerID == customerID {
			return p
		}
	}
	return plan.Pick{}
}

func TestOneBankIsSwappedAfterTheChangeoverAndBeforeTheGasEnds(t *testing.T) {
	w := newTown(tuesday, 10, 2)
	w.add("empty", 8, 0, 0)
	w.addTwoBanks("before", 8, 0.1, 75)
	w.addTwoBanks("after", 8, 0.2, 40)
	w.addTwoBanks("nearly dry", -8, 0, 1)
	if dates, want := datesOf(w.search(t)), map[string]civil.Date{"empty": tuesday, "after": tuesday, "nearly dry": tuesday}; !reflect.DeepEqual(dates, want) {
		t.Errorf("listed %v, want %v", dates, want)
	}
}

func TestBothBanksAreSwappedOnlyWhereAllowedAndWorthIt(t *testing.T) {
	for _, allowed := range []bool{false, true} {
		w := newTown(tuesday, 10, 2)
		w.params.SwapBothBanks = allowed
		w.addTwoBanks("deep", 3, 0, 2)
		w.addTwoBanks("shallow", 3, 0.1, 48).Forced = []civil.Date{tuesday}
		w.add("one bank", 3, 0.2, 1)
		r := w.search(t)
		for id, want := range map[string]bool{"deep": allowed, "shallow": false, "one bank": false} {
			if p := pickOf(r, id); p.Date != tuesday || p.BothBanks != want {
				t.Errorf("allowed %v: %s has %+v", allowed, id, p)
			}
		}
	}
}

func TestASecondBankNeverCostsAnUrgentVisit(t *testing.T) {
	for name, narrow := range map[string]func(*town){
		"deck": func(w *town) { w.depot.Trucks[0].Deck = make([]int, 4) },
		"window": func(w *town) {
			w.customers[0].Window = civil.Window{Start: civil.NewClock(9, 0), End: civil.NewClock(9, 9)}
		},
	} {
		w := newTown(tuesday, 10, 1)
		w.params.SwapBothBanks = true
		for i := range 3 {
			w.addTwoBanks(fmt.Sprint(i), 3, float64(i)/10, 0)
		}
		narrow(w)
		if r := w.search(t); len(r.Left) > 0 || pickOf(r, "0").Date != tuesday || pickOf(r, "0").BothBanks {
			t.Errorf("a tight %s: picked %+v, left %+v", name, r.Picks, r.Left)
		}
	}
}

func TestACallOutranksAnOverride(t *testing.T) {
	w := newTown(tuesday, 1, 1)
	w.add("asked for", 1, 0, 0).Forced = []civil.Date{tuesday}
	w.add("called", 8, 0, 45).Sightings = []retailer.Sighting{{Date: tuesday - 1, Seen: retailer.NoGas}}
	if p := pickOf(w.search(t), "called"); p.Date != tuesday || !p.Dry || !strings.Contains(p.Reason, "no gas on Mon 4 Nov") {
		t.Errorf("got %+v", p)
	}
}

func TestASecondHumpIsPricedByItsChance(t *testing.T) {
	listed := func(chance float64) bool {
		w := newTown(tuesday, 10, 2)
		w.add("empty", 3, 0, 0)
		w.add("in doubt", 3, 0.1, 48).DryDayPriceMin = 200
		w.add("missed", 3, 0.1, 0)
		w.outlooks[1] = stock.Mix([]float64{1 - chance, chance}, w.outlooks[1:])
		w.customers, w.outlooks = w.customers[:2], w.outlooks[:2]
		return datesOf(w.search(t))["in doubt"] == tuesday
	}
	if slight, grave := listed(0.01), listed(0.09); slight || !grave {
		t.Errorf("a stop that was missed with a chance of 1%% is repeated: %v; of 9%%: %v", slight, grave)
	}
}

func TestMissedStopsBringTheVisitForward(t *testing.T) {
	visit := func(missedShare float64) civil.Date {
		w := newTown(tuesday, 10, 2)
		w.depot.MissedShare = missedShare
		w.add("a", 3, 0, 11).DryDayPriceMin = 60 // empty on Sunday
		return datesOf(w.search(t))["a"]
	}
	if sure, unsure := visit(0), visit(0.1); sure != friday || unsure != friday-1 {
		t.Errorf("visited on %s, and on %s if stops are missed", sure, unsure)
	}
}
