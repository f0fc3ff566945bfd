package replan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// street has a to d eastward on t1, 20 km out, and e and f westward on t2. Each truck makes one trip.
// The first stops are at 08:52, and each later one 18 minutes on. x and y have no stop; y alone takes a small cylinder.
func street(t *testing.T) (town, *plan.Plan) {
	w := newTown(t, 2)
	for i, risk := range []float64{0.5, 0.6, 0.01, 0.05} {
		w.add(string(rune('a'+i)), float64(20+i), 0, risk, large)
	}
	w.add("e", -20, 0, 0.02, large)
	w.add("f", -21, 0, 0.03, large)
	w.add("x", 21, 1, 0, large)
	w.add("y", 21, -1, 0, small)
	return w, w.plan(picksOf("a", "b", "c", "d", "e", "f"), [][]int{{0, 1, 2, 3}}, [][]int{{4, 5}})
}

// brief writes a plan as "t1: a+ b | c; t2: d; left e", where + is done and ~ assumed.
func brief(p *plan.Plan) string {
	var text strings.Builder
	for _, trip := range p.Trips {
		if trip.Number == 1 {
			fmt.Fprintf(&text, "; %s:", trip.Truck)
		} else {
			text.WriteString(" |")
		}
		for _, stop := range trip.Stops {
			text.WriteString(" " + stop.CustomerID + map[plan.State]string{plan.StateDone: "+", plan.StateAssumed: "~"}[stop.State])
		}
	}
	for _, left := range p.Unplanned {
		fmt.Fprintf(&text, "; left %s %s", left.CustomerID, left.Cause)
		if left.Dropped {
			text.WriteString(" first")
		}
	}
	return strings.TrimPrefix(text.String(), "; ")
}

func oneTripEach(w town) {
	for k := range w.Depot.Trucks {
		w.Depot.Trucks[k].MaxTrips = 1
	}
}

func TestEachKindOfNews(t *testing.T) {
	onToday := []civil.Date{today}
	for name, c := range map[string]struct {
		at      string
		happen  func(w town)
		want    string
		changes plan.ChangeCounts
	}{
		"a record makes a stop done, and time makes it assumed": {
			"09:00", func(w town) { w.customer("a").Replace(retailer.Swap{Date: today}) },
			"t1: a+ b c d; t2: e~ f", plan.ChangeCounts{}},
		"a caller comes next, with the cylinder of the least urgent stop": {
			"09:00", func(w town) { oneTripEach(w); w.call("x") },
			"t1: a~ x b d; t2: e~ f; left c fleet_full first", plan.ChangeCounts{Added: 1, Dropped: 1}},
		"that stop gets a later trip if there is one": {
			"09:00", func(w town) { w.Depot.Trucks[1].MaxTrips = 1; w.call("x") },
			"t1: a~ x b d | c; t2: e~ f", plan.ChangeCounts{Added: 1, Moved: 1}},
		"a caller whose size is on no truck waits for a reload": {
			"09:00", func(w town) { w.Depot.Trucks[0].MaxTrips = 1; w.call("y") },
			"t1: a~ b c d; t2: e~ | y f", plan.ChangeCounts{Added: 1, Moved: 1}},
		"or is named if no truck may reload": {
			"09:00", func(w town) { oneTripEach(w); w.call("y") },
			"t1: a~ b c d; t2: e~ f; left y fleet_full", plan.ChangeCounts{}},
		"a caller who had a later stop comes first": {
			"09:00", func(w town) { w.call("d") },
			"t1: a~ d b c; t2: e~ f", plan.ChangeCounts{Moved: 1}},
		"a call undoes the assumption that its stop was made": {
			"09:15", func(w town) { w.call("a") },
			"t1: b~ a c d; t2: e~ f~", plan.ChangeCounts{Moved: 1}},
		"a stop not made is not tried again, and frees its cylinder": {
			"09:00", func(w town) { oneTripEach(w); w.customer("a").Missed = onToday; w.call("x") },
			"t1: x b c d; t2: e~ f; left a not_made", plan.ChangeCounts{Added: 1, Dropped: 1}},
		"unless an override asks for it": {
			"09:00", func(w town) { w.customer("a").Missed, w.customer("a").Forced = onToday, onToday },
			"t1: a b c d; t2: e~ f", plan.ChangeCounts{}},
		"more cylinders put in than planned leave a stop without": {
			"09:00", func(w town) { oneTripEach(w); w.customer("a").Replace(retailer.Swap{Date: today, Cylinders: 2}) },
			"t1: a+ b d; t2: e~ f; left c fleet_full first", plan.ChangeCounts{Dropped: 1}},
		"a held visit is dropped, and does not come first": {
			"09:00", func(w town) { w.customer("c").Held = onToday },
			"t1: a~ b d; t2: e~ f; left c held", plan.ChangeCounts{Dropped: 1}},
		"a pinned visit goes to its truck": {
			"09:00", func(w town) {
				w.customer("c").Forced, w.customer("c").Pins = onToday, []retailer.Pin{{Date: today, TruckID: "t2"}}
			},
			"t1: a~ b d; t2: e~ f | c", plan.ChangeCounts{Moved: 1}},
		"a visit pinned to a truck that is off names that": {
			"09:30", func(w town) {
				w.customer("x").Forced, w.customer("x").Pins = onToday, []retailer.Pin{{Date: today, TruckID: "t2"}}
				w.closeTruck(1, clock("10:30"), civil.EndOfDay)
			},
			"t1: a~ b~ c~ d; t2: e~ f~; left x truck_off", plan.ChangeCounts{}},
		"a breakdown hands over the urgent stop, and names the rest": {
			"09:30", func(w town) {
				w.Depot.Trucks[1].MaxTrips, w.Depot.Trucks[1].PayloadKg = 2, 100
				w.closeTruck(0, clock("09:00"), civil.EndOfDay)
			},
			"t1: a~; t2: e~ f~ | b; left d fleet_full first; left c fleet_full first", plan.ChangeCounts{Moved: 1, Dropped: 2}},
		"a truck that is mended goes on with its load": {
			"09:30", func(w town) { w.closeTruck(0, clock("09:00"), clock("10:00")) },
			"t1: a~ b c d; t2: e~ f~", plan.ChangeCounts{}},
		"a new reading adds a customer at real risk, and only names one who is barely due": {
			"07:00", func(w town) { w.setRisk("x", 0.8); w.setRisk("y", 0.11) },
			"t1: a b c d x; t2: e f; left y deferred", plan.ChangeCounts{Added: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			w, inForce := street(t)
			c.happen(w)
			p := w.replan(inForce, Order{At: clock(c.at)})
			if got, changes := brief(p), plan.CountChanges(p.Changes()); got != c.want || changes != c.changes {
				t.Errorf("got %q, %+v; want %q, %+v", got, changes, c.want, c.changes)
			}
		})
	}
}

func TestSpareCylindersOutlastAReplan(t *testing.T) {
	w, inForce := street(t)
	oneTripEach(w)
	w.customer("c").Held = []civil.Date{today}
	inForce = w.replan(inForce, Order{At: clock("08:30")})
	w.call("x")
	if got, want := brief(w.replan(inForce, Order{At: clock("09:00")})), "t1: a~ x b d; t2: e~ f; left c held"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestALateTruckIsNotCountedOnBeforeItIsFree(t *testing.T) {
	w, inForce := street(t)
	w.customer("a").Replace(retailer.Swap{Date: today, Time: clock("09:37")}) // half an hour late
	p := w.replan(inForce, Order{At: clock("09:40")})
	if late := p.Slots()["d"].Arrival - inForce.Slots()["d"].Arrival; late < 29*60 || late > 31*60 || len(p.Changes()) > 0 {
		t.Errorf("d is %g minutes later:\n%s", late.Minutes(), describe(p))
	}
}

func TestTheBreakWaitsForACaller(t *testing.T) {
	w, _ := street(t)
	w.Depot.Trucks[0].BreakMin, w.Depot.Trucks[0].BreakWindow = 30, civil.Window{Start: clock("09:00"), End: clock("10:15")}
	inForce := w.plan(picksOf("a", "b", "c", "d", "e", "f"), [][]int{{0, 1, 2, 3}}, [][]int{{4, 5}})
	w.call("x")
	p := w.replan(inForce, Order{At: clock("09:00")})
	if len(p.Breaks) != 1 || p.Breaks[0].Start < p.Slots()["x"].Arrival {
		t.Errorf("the driver rests first, or never:\n%s", describe(p))
	}
}

func TestKeepingTheLoads(t *testing.T) {
	for keep, wantReload := range map[bool][]string{true: nil, false: {"t1"}} {
		w, inForce := street(t)
		w.customer("y").Forced = []civil.Date{today}
		p := w.replan(inForce, Order{KeepLoads: keep})
		if onFirst := p.Slots()["y"].Trip == 1; onFirst == keep || p.Slots()["y"].Trip == 0 || !slices.Equal(p.Revised[0].Reload, wantReload) {
			t.Errorf("keep %t: reload %v\n%s", keep, p.Revised[0].Reload, describe(p))
		}
	}
}

func TestThePriceOfAChangeDecidesWhatIsMoved(t *testing.T) {
	for priceMin, wantMoved := range map[float64]bool{1: true, 500: false} {
		w, _ := street(t)
		crossed := w.plan(picksOf("a", "b", "c", "d", "e", "f"), [][]int{{0, 1, 2, 5}}, [][]int{{4, 3}})
		w.Policy.Repair.ChangePriceMin = priceMin
		w.customer("x").Forced = []civil.Date{today}
		if p := w.replan(crossed, Order{}); plan.CountChanges(p.Changes()).Moved > 0 != wantMoved {
			t.Errorf("at a price of %g: %s", priceMin, brief(p))
		}
	}
}

func TestTheCheckerRefusesWhatCannotBeDone(t *testing.T) {
	for want, spoil := range map[string]func(r *Repaired){
		"in the past":             func(r *Repaired) { r.Route.Trips[0].Stops[1].Arrival = clock("08:59") },
		"cannot make customer b":  func(r *Repaired) { r.Route.Trips[0].Stops[1].Arrival -= 120 },
		"no 20 kg cylinder":       func(r *Repaired) { r.Route.Trips[0].Stops[1].CylinderKg = 20 },
		"visited twice":           func(r *Repaired) { r.Route.Trips[1].Stops[1].CustomerID = "a" },
		"neither visited nor":     func(r *Repaired) { r.Route.Trips = r.Route.Trips[:1] },
		"against its records":     func(r *Repaired) { r.Route.Trips[0].Stops[0].State = plan.StateDone },
		"was not due on truck t1": func(r *Repaired) { r.Route.Trips[0].Stops[1].State = plan.StateAssumed },
		"outside its shift":       func(r *Repaired) { r.Route.Trips[0].Return = clock("17:01") },
	} {
		w, inForce := street(t)
		day := New(w.Day, inForce, Order{At: clock("09:00")})
		roads := w.roads(day.Places())
		repaired := day.Repair(t.Context(), roads, plan.Budget{Iterations: 1})
		spoil(&repaired)
		if _, err := day.Check(w.findings(), roads, repaired); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
