package sim_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// town is a shop of many like customers, who use 1 kg a day and were filled 15 and 5 days before monday.
func town(customers int, f settings.Frictions) (s *shop, ids []string) {
	s = newShop()
	s.frictions = f
	for i := range customers {
		ids = append(ids, fmt.Sprintf("%04d", i))
		s.add(ids[i], 15, 0, steady(1)).Replace(retailer.Swap{Date: monday - 5})
	}
	return s, ids
}

func nearShare(t *testing.T, what string, count, of int, want float64) {
	t.Helper()
	if got, sd := float64(count)/float64(of), math.Sqrt(want*(1-want)/float64(of)); math.Abs(got-want) > 4*sd {
		t.Errorf("%s: a share of %.3f, want %.3f", what, got, want)
	}
}

func TestStopsFailAndRecordsLieAtTheirRates(t *testing.T) {
	s, ids := town(2000, settings.Frictions{Missed: 0.1, Phantom: 0.05, Unrecorded: 0.2, Weighed: 0.5})
	run := play(t, s.world(t, 5, 1), round(monday, ids...), round(monday+1))
	made := map[string]bool{}
	for _, v := range run.Visits {
		made[v.CustomerID] = true
	}
	var missed, phantom, unrecorded, done, weighed, weighedBefore int
	for _, c := range run.Known(monday+2, forecast.PaperParams()).Customers {
		recorded, swap := c.LastReplaced(monday) == monday, c.SwapOn(monday)
		switch {
		case slices.Contains(c.Missed, monday) && !recorded && !made[c.ID]:
			missed++
		case recorded && !made[c.ID]:
			phantom++
		case !recorded && made[c.ID]:
			unrecorded++
		default:
			done++
		}
		if swap.Weighed && math.Abs(swap.LeftKg-15) < 1.5 {
			weighed++
		}
		if earlier := c.SwapOn(monday - 5); earlier.Weighed && math.Abs(earlier.LeftKg-10) < 1.5 {
			weighedBefore++
		}
	}
	nearShare(t, "missed", missed, len(ids), 0.1)
	nearShare(t, "phantom", phantom, len(ids), 0.05)
	nearShare(t, "unrecorded", unrecorded, len(ids), 0.2)
	nearShare(t, "weighed", weighed, done, 0.5)
	nearShare(t, "weighed before the period", weighedBefore, len(ids), 0.5)
	if m := sim.Summarise(run.Visits, run.Days); m.NotMade != missed+phantom || m.Visits != done+unrecorded {
		t.Errorf("%d visits and %d stops not made", m.Visits, m.NotMade)
	}
}

func TestEveryPolicyMeetsTheSameLuck(t *testing.T) {
	s, ids := town(200, settings.Frictions{Missed: 0.5})
	madeAmongFirst := func(seed uint64, plans ...plan.Plan) (made []string) {
		for _, v := range play(t, s.world(t, 5, seed), plans...).Visits {
			if v.Date == monday+1 && v.CustomerID < ids[50] {
				made = append(made, v.CustomerID)
			}
		}
		return slices.Sorted(slices.Values(made))
	}
	backward := slices.Clone(ids)
	slices.Reverse(backward)
	few := madeAmongFirst(1, round(monday+1, ids[:50]...))
	if many := madeAmongFirst(1, round(monday, ids...), round(monday+1, backward...)); !slices.Equal(few, many) {
		t.Errorf("one policy's stops were made at %v, and another's at %v", few, many)
	}
	if slices.Equal(few, madeAmongFirst(2, round(monday+1, ids[:50]...))) {
		t.Error("another seed has the same luck")
	}
}

func TestSitesAndMetersAreRoughenedAndTheRecordsLeftAlone(t *testing.T) {
	s, ids := town(2000, settings.Frictions{TwoBanks: 0.6, YieldMean: 0.9, YieldSD: 0.03, Misread: 0.2})
	for i := range s.Meters {
		s.Meters[i].Smart, s.Meters[i].Readings = i%2 == 0, []retailer.Reading{{Date: monday, M3: 50}}
	}
	w := s.world(t, 2, 1)
	var twoBanks, misread int
	var yields []float64
	for i, c := range w.Records.Customers {
		if c.CanSwapBoth() && c.SecondBankMin == 2 {
			twoBanks++
		}
		yields = append(yields, 1/w.Truths[i].UseKg[0])
		if m := w.Records.Meters[i]; m.Readings[0].M3 != 50 {
			misread++
			if m.Smart || m.Readings[0].M3 < 0 {
				t.Fatalf("meter %+v was misread", m)
			}
		}
		if s.Customers[i].ReserveCylinders != 0 || s.Meters[i].Readings[0].M3 != 50 {
			t.Fatal("the retailer's own records were changed")
		}
	}
	nearShare(t, "two banks", twoBanks, len(ids), 0.6)
	nearShare(t, "misread", misread, len(ids)/2, 0.2)
	if mean, sd := stat.MeanStdDev(yields, nil); math.Abs(mean-0.9) > 0.003 || math.Abs(sd-0.03) > 0.003 {
		t.Errorf("the yields are %.3f, give or take %.3f", mean, sd)
	}
}

func TestTheShutdownIsKnownAhead(t *testing.T) {
	for from, want := range map[string]civil.Date{"": monday + 26, "2024-11-13": monday + 9} {
		s, _ := town(1, settings.Frictions{ShutdownDays: 3, ShutdownFrom: from})
		known := play(t, s.world(t, 35, 1)).Known(monday, forecast.DefaultParams())
		if got := known.Depot.Calendar.Holidays; !slices.Equal(got, []civil.Date{want, want + 1, want + 2}) {
			t.Errorf("shutdown_from %q gives %v", from, got)
		}
	}
}

// The gas ends on Monday, the customer phones on Tuesday, and Wednesday's stop is recorded but never made.
func TestACallerKeepsAskingUntilSomebodyComes(t *testing.T) {
	s := newShop()
	s.frictions = settings.Frictions{Calls: true, Phantom: 1}
	s.add("a", 3, 0, steady(6))
	run := play(t, s.world(t, 5, 1), round(monday))
	for _, day := range []struct {
		date          civil.Date
		stops         []string
		owed, forced  bool
		knownSighting int
	}{
		{date: monday + 1},
		{date: monday + 2, stops: []string{"a"}, owed: true, forced: true, knownSighting: 1},
		{date: monday + 3, forced: true, knownSighting: 1},
	} {
		c := run.Known(day.date, forecast.DefaultParams()).Customers[0]
		if c.Owed(day.date) != day.owed || slices.Contains(c.Forced, day.date) != day.forced || len(c.Sightings) != day.knownSighting {
			t.Errorf("for %s the office knows %+v", day.date, c)
		}
		if err := run.CarryOut(round(day.date, day.stops...)); err != nil {
			t.Fatal(err)
		}
	}
	if m := sim.Summarise(run.Visits, run.Days); m.Calls != 1 || m.Dry != 1 {
		t.Errorf("%d calls, and %v dry", m.Calls, m.Dry)
	}
}

// timetable is a day of two trips, with a wait for b's window, a break, and no slack at c.
func timetable(s *shop) plan.Plan {
	at := civil.NewClock
	for i, id := range []string{"a", "b", "c"} {
		s.add(id, 1, 0, steady(1)).At = geo.Point{Lat: 0.1 * float64(i+1)}
	}
	s.Customers[1].Window = civil.Window{Start: at(10, 0), End: at(12, 0)}
	s.Customers[2].Window = civil.Window{Start: at(8, 0), End: at(12, 10)}
	s.Depot.ReloadMin = 20
	s.Depot.Trucks[0].Shift = civil.Window{Start: at(8, 0), End: at(12, 30)}
	stop := func(id string, arrival civil.Clock) plan.Stop {
		return plan.Stop{CustomerID: id, Arrival: arrival, Departure: arrival + at(0, 10)}
	}
	return plan.Plan{Date: monday, Breaks: []plan.Break{{Truck: "t", Start: at(10, 10), End: at(10, 40)}}, Trips: []plan.Trip{
		{Truck: "t", Number: 1, Depart: at(8, 0), Return: at(11, 10), DriveMin: 60, WorkMin: 80, Stops: []plan.Stop{stop("a", at(8, 15)), stop("b", at(10, 0))}},
		{Truck: "t", Number: 2, Depart: at(11, 30), Return: at(12, 40), DriveMin: 60, WorkMin: 90, Stops: []plan.Stop{stop("c", at(12, 0))}},
	}}
}

func TestAnEvenPaceKeepsTheTimetable(t *testing.T) {
	for _, pace := range []float64{0, 1e-9} {
		s := newShop()
		s.frictions.PaceSD = pace
		p := timetable(s)
		run := play(t, s.world(t, 1, 1), p)
		day := run.Days[0]
		got := []float64{day.PaidMin, day.WaitingMin, day.OvertimeMin, float64(day.WindowStops), float64(day.LateStops)}
		if diff := cmp.Diff([]float64{280, 80, 10, 2, 0}, got, cmpopts.EquateApprox(0, 1e-3)); diff != "" || run.Visits[2].Arrival != "12:00" {
			t.Errorf("pace_sd %v, c at %s: %s", pace, run.Visits[2].Arrival, diff)
		}
	}
}

func TestAnUnevenPaceMissesAWindowWithNoSlackAboutHalfTheTime(t *testing.T) {
	const runs = 400
	s := newShop()
	s.frictions = settings.Frictions{PaceSD: 0.2, DaySD: 0.05}
	p := timetable(s)
	late, paidMin := 0, 0.0
	for seed := range uint64(runs) {
		w := s.world(t, 1, 0)
		w.Seed = seed
		run := play(t, w, p)
		m := sim.Summarise(run.Visits, run.Days)
		late += m.FailTime
		paidMin += m.PaidMinutes / runs
		if run.Visits[1].Arrival != "10:00" || m.LateShare != float64(m.FailTime)/2 {
			t.Fatalf("seed %d: b at %s, and a late share of %v", seed, run.Visits[1].Arrival, m.LateShare)
		}
	}
	nearShare(t, "late at c", late, runs, 0.48)
	if math.Abs(paidMin-280) > 2 {
		t.Errorf("the mean day is %.1f minutes", paidMin)
	}
}

func TestARunGoesOnFromItsStoredState(t *testing.T) {
	rough, err := settings.Frictions{}.With("rough,missed=0.2,unrecorded=0.2,shutdown_days=0")
	if err != nil {
		t.Fatal(err)
	}
	s, ids := town(40, rough)
	w := s.world(t, 40, 1)
	early, late := round(monday+17, ids[:20]...), round(monday+37, ids[10:]...)
	unbroken, resumed := play(t, w, early, late), play(t, w)
	resumed.State = stored(t, []sim.State{play(t, w, early).State})[0]
	if err := resumed.CarryOut(late); err != nil {
		t.Fatal(err)
	}
	known := func(r *sim.Run) retailer.Snapshot { return r.Known(monday+38, forecast.DefaultParams()) }
	if !reflect.DeepEqual(unbroken.State, resumed.State) || !reflect.DeepEqual(known(unbroken), known(resumed)) {
		t.Errorf("unbroken: %+v\nresumed:  %+v", unbroken.State, resumed.State)
	}
	if resumed.CarryOut(late) == nil {
		t.Error("a day was carried out twice")
	}
}
