package sim_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
)

var monday = civil.NewDate(2024, 11, 4)

// shop is a depot whose customers each have a 20 kg bank and one meter, with a cubic metre to the kilogram.
type shop struct {
	retailer.Records
	table     []retailer.Meter
	frictions settings.Frictions
}

func newShop() *shop {
	depot := retailer.Depot{ID: "main", M3PerKg: 1, Trucks: []retailer.Truck{{ID: "t", Shift: civil.AllDay}}}
	depot.Calendar.Workdays = civil.MondayToFriday
	return &shop{Records: retailer.Records{Depot: depot}}
}

// add adds a customer who was filled some days before monday, and uses kg() a day.
func (s *shop) add(id string, filledAgo, reserve int, kg func() float64) *retailer.Customer {
	s.Customers = append(s.Customers, retailer.Customer{ID: id, CylinderKg: 20, Cylinders: 1, ReserveCylinders: reserve,
		ServiceMin: 8, Window: civil.AllDay, Replaced: []civil.Date{monday.Add(-filledAgo)}})
	meter := retailer.Meter{ID: "m" + id, CustomerID: id}
	s.Meters = append(s.Meters, meter)
	for day := monday - 20; day < monday+40; day++ {
		meter.Readings = append(meter.Readings, retailer.Reading{Date: day, Kind: retailer.Usage, M3: kg()})
	}
	s.table = append(s.table, meter)
	return &s.Customers[len(s.Customers)-1]
}

// world returns the shop's world over some days from monday.
func (s *shop) world(t *testing.T, days int, seed uint64) *sim.World {
	t.Helper()
	period, err := sim.NewPeriod(&s.Records, nil, s.table, monday, monday.Add(days-1))
	if err != nil {
		t.Fatal(err)
	}
	w := period.World(s.frictions, settings.Service{CylinderMin: 2}, seed)
	w.Truths = stored(t, w.Truths)
	return w
}

func play(t *testing.T, w *sim.World, plans ...plan.Plan) *sim.Run {
	t.Helper()
	run, err := w.Start()
	if err == nil {
		err = run.CarryOut(plans...)
	}
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func (s *shop) play(t *testing.T, days int, plans ...plan.Plan) ([]sim.Truth, []sim.Visit, []sim.Day) {
	t.Helper()
	w := s.world(t, days, 0)
	run := play(t, w, plans...)
	run.Finish()
	return w.Truths, stored(t, run.Visits), stored(t, run.Days)
}

func stored[T any](t *testing.T, rows []T) []T {
	t.Helper()
	data, err := columnar.Encode(rows)
	if err == nil {
		rows, err = columnar.Decode[T](data)
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func steady(kg float64) func() float64 { return func() float64 { return kg } }

// round is a plan of one trip of 10 km and 20 minutes' driving, with 8 minutes at each stop from 09:00.
func round(day civil.Date, ids ...string) plan.Plan {
	trip := plan.Trip{Depot: "main", Truck: "t", Number: 1, Km: 10, DriveMin: 20, WorkMin: 20 + 8*float64(len(ids))}
	trip.Depart, trip.Return = civil.NewClock(8, 50), civil.NewClock(9, 40)
	for _, id := range ids {
		trip.Stops = append(trip.Stops, plan.Stop{CustomerID: id, Arrival: civil.NewClock(9, 0), Departure: civil.NewClock(9, 8)})
	}
	return plan.Plan{Date: day, Trips: []plan.Trip{trip}}
}

// Stock at the start of each day, * marking a visit:
//
//	    Mon  Tue  Wed  Thu  Fri  Sat  Sun  end
//	a     2*  18   16   14   12   10    8    6
//	b     5    0   -5* 15   10    5    0   -5   out after Tue and Sun
//	c    12   11   10* 19   18   17   16   15
//	d     4    0   -4   -8  -12  -16  -20  -24  out from Tue; its reserve lasts until Sun
func TestAWeekWorkedByHand(t *testing.T) {
	s := newShop()
	s.add("a", 9, 0, steady(2))
	s.add("b", 3, 0, steady(5))
	s.add("c", 8, 0, steady(1)).Window = civil.Window{Start: civil.NewClock(8, 0), End: civil.NewClock(9, 5)}
	s.add("d", 4, 1, steady(4))
	first, second := round(monday, "a"), round(monday+2, "b", "c")
	first.Solves = []plan.Solve{
		{Stage: plan.StageList, Method: plan.MethodMIP, Status: plan.StatusInfeasible, Seconds: 1},
		{Stage: plan.StageList, Method: plan.MethodMIP, Status: plan.StatusOptimal, Seconds: 2, Gain: 0.04},
		{Stage: plan.StageRoute, Method: plan.MethodHeuristic, Status: plan.StatusError},
		{Stage: plan.StageRoute, Method: plan.MethodMIP, Depot: "other", Seconds: 9},
	}
	_, visits, days := s.play(t, 7, first, second)
	want := sim.Metrics{
		Days: 7, WorkingDays: 5, Visits: 3, RateAverage: (0.1 - 0.25 + 0.5) / 3, RateMedian: 0.1,
		FailOut: 1.0 / 3, FailOver: 1.0 / 3, Success: 1.0 / 3, FailTime: 1, SentBack: 12.0 / 60,
		RunOut: 8.0 / 7, RunOutEvents: 3, Dry: 3.0 / 7, Tonnes: 0.048, Trips: 2, Km: 20, Minutes: 64,
		MinutesPerCustomer: 64.0 / 3, KmPerCustomer: 20.0 / 3, MinutesPerTonne: 64 / 0.048, KmPerTonne: 20 / 0.048,
		DriveMinutesPerDay: 8, DriveMinutesPerCustomer: 40.0 / 3,
		WorkloadMeanMin: 12.8, WorkloadSDMin: math.Sqrt((28*28+36*36)/5.0 - 12.8*12.8), WorkloadMostMin: 36,
		ListSolves: 1, RouteSolves: 1, RouteFallbacks: 1, SolverErrors: 1, SolveSeconds: 3, DaysWithoutSolver: 1, ListGain: 0.04,
		SentBackOneBank: 12.0 / 60, LateShare: 1, WorstDry: 2, Calls: 3,
		PaidMinutes: 100, PaidMinutesPerTonne: 100 / 0.048, WaitingShare: 0.36, BusiestDayMin: 50, DayToDay: 150.0 / 4 / 20,
	}
	got := sim.Summarise(visits, days)
	if fmt.Sprintf("%.6v", got) != fmt.Sprintf("%.6v", want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	twice := sim.Summarise(slices.Concat(visits, visits), slices.Concat(days, days))
	if twice.Days != 7 || twice.RunOut != 2*got.RunOut || twice.KmPerTonne != got.KmPerTonne || twice.WorkloadMostMin != 72 {
		t.Errorf("two like depots give %+v", twice)
	}
}

func TestGasIsConserved(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 0))
		s, wantedKg, heldKg := newShop(), 0.0, 0.0
		for i := range 6 {
			s.add(fmt.Sprint(i), 1+rng.IntN(15), i%3, func() float64 { return 6 * rng.Float64() })
		}
		var plans []plan.Plan
		for day := monday; day < monday+30; day++ {
			p, i := round(day, ""), rng.IntN(6)
			p.Trips[0].Stops[0].CustomerID = fmt.Sprint(i)
			if s.Customers[i].CanSwapBoth() {
				p.Trips[0].Stops[0].Cylinders = 1 + rng.IntN(2)
			}
			plans = append(plans, p)
		}
		truths, visits, days := s.play(t, 30, plans...)
		for i, truth := range truths {
			heldKg += max(truth.StartKg+s.Customers[i].ReserveKg()-truth.StartDrawnKg, 0)
			for _, kg := range truth.UseKg {
				wantedKg += kg
			}
		}
		for i, d := range days {
			heldKg += visits[i].PutBackKg - d.BurntKg
			wantedKg -= d.BurntKg + d.UnmetKg
			if math.Abs(heldKg-d.HeldKg) > 1e-6 {
				t.Fatalf("seed %d, %s: the sites hold %v kg, the books say %v", seed, d.Date, d.HeldKg, heldKg)
			}
		}
		if math.Abs(wantedKg) > 1e-6 {
			t.Errorf("seed %d: %v kg of use were neither burnt nor unmet", seed, wantedKg)
		}
	}
}

func TestGasDrawnFromTheReserveIsMissingNextTime(t *testing.T) {
	s := newShop()
	c := s.add("a", 7, 1, steady(5)) // 35 kg used by Monday, 15 of them from the reserve
	c.Replaced = append(c.Replaced, monday)
	truths, _ := sim.TrueUse(&s.Records, nil, s.table, monday+1, monday+6)
	run := play(t, &sim.World{From: monday + 1, To: monday + 6, Records: s.Records, Truths: truths})
	run.Finish()
	if m := sim.Summarise(nil, run.Days); truths[0].StartDrawnKg != 15 || m.RunOut != 3.0/6 || m.Dry != 2.0/6 {
		t.Errorf("drawn %v kg, run_out %v, dry %v", truths[0].StartDrawnKg, m.RunOut, m.Dry)
	}
}

// A site of two 20 kg banks uses 5 kg a day, and has 5 kg left, all in its standby bank, on Monday.
func TestWhatComesBackFromTwoBanks(t *testing.T) {
	for name, c := range map[string]struct {
		cylinders             int
		putBackKg, returnedKg [2]float64
	}{
		"one bank, then what is left of the standby bank": {1, [2]float64{20, 20}, [2]float64{0, 0}},
		"both banks, then one with 15 kg in it":           {2, [2]float64{35, 5}, [2]float64{5, 15}},
	} {
		s := newShop()
		s.add("a", 7, 1, steady(5))
		first := round(monday, "a")
		first.Trips[0].Stops[0].Cylinders = c.cylinders
		_, visits, _ := s.play(t, 2, first, round(monday+1, "a"))
		for i, v := range visits {
			if v.PutBackKg != c.putBackKg[i] || v.ReturnedKg != c.returnedKg[i] || !v.TwoBanks || v.BothBanks != (i == 0 && c.cylinders == 2) {
				t.Errorf("%s: visit %d is %+v", name, i, v)
			}
		}
	}
}

func TestLaterReadingsStandInForTruth(t *testing.T) {
	s := newShop()
	s.add("a", 0, 0, steady(0))
	s.add("b", 0, 0, steady(0))
	read := []retailer.MeterUse{{ID: "ma"}, {ID: "mb", Use: []retailer.Interval{{From: monday, To: monday + 2, M3: 8}}}}
	for d, m3 := range []float64{1, 3, 2} {
		read[0].Use = append(read[0].Use, retailer.Interval{From: monday.Add(d), To: monday.Add(d + 1), M3: m3})
	}
	truths, err := sim.TrueUse(&s.Records, read, nil, monday, monday+2)
	if err != nil {
		t.Fatal(err)
	}
	if estimated, meters := sim.Interpolated(truths); estimated != 1 || meters != 2 || !slices.Equal(truths[1].UseKg, []float64{2, 6, 4}) {
		t.Errorf("%d of %d meters interpolated, to %v", estimated, meters, truths[1].UseKg)
	}
	for _, period := range [][2]civil.Date{{monday + 1, monday}, {monday, monday + 3}, {monday - 9, monday - 2}} {
		var bad *fault.Error
		if _, err := sim.TrueUse(&s.Records, read, nil, period[0], period[1]); !errors.As(err, &bad) {
			t.Errorf("period %v: got %v, want a fault", period, err)
		}
	}
}

func TestThePlannerSeesItsOwnReplacements(t *testing.T) {
	s := newShop()
	c := s.add("a", 3, 0, steady(1))
	c.Replaced, c.Forced, c.Held = append(c.Replaced, monday), []civil.Date{monday - 1, monday + 1}, []civil.Date{monday}
	seen := play(t, s.world(t, 5, 0), round(monday+2, "a")).Known(monday+3, forecast.DefaultParams()).Customers[0]
	if got, want := [][]civil.Date{seen.Replaced, seen.Forced, seen.Held}, [][]civil.Date{{monday - 3, monday + 2}, {monday - 1}, {}}; !reflect.DeepEqual(got, want) {
		t.Errorf("replaced, forced and held are %v, want %v", got, want)
	}
	if c.Replaced[1] != monday {
		t.Error("the records themselves were changed")
	}
}

func TestARecordedVisitCountsEvenOnADayOff(t *testing.T) {
	s, saturday := newShop(), monday+5
	c := s.add("a", 3, 0, steady(1))
	c.Replaced = append(c.Replaced, saturday)
	s.Depot.Trucks[0] = retailer.Truck{ID: "t", Shift: civil.AllDay, PayloadKg: 100, MaxTrips: 1, Deck: []int{2}}
	p, err := sim.Resolve(policy.Recorded, plan.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	for day, stops := range map[civil.Date]int{saturday: 1, monday: 0} {
		driven, err := sim.Retrace(t.Context(), &s.Records, day, p, travel.New(settings.Travel{}, nil), plan.Budget{Iterations: 10, Threads: 1})
		if err != nil || driven.Totals().Stops != stops {
			t.Fatalf("%s is retraced as %+v: %v", day, driven, err)
		}
	}
	_, visits, days := s.play(t, 7, plan.Plan{Date: saturday, Policy: policy.Recorded, Unplanned: []plan.Unplanned{{CustomerID: "a"}}})
	if m := sim.Summarise(visits, days); m.Visits != 1 || m.Unrouted != 1 || m.WorkingDays != 6 || m.Minutes != 8 {
		t.Errorf("got %+v", m)
	}
}

func TestNoRowsGiveNoNaN(t *testing.T) {
	if _, err := json.Marshal(sim.Summarise(nil, nil)); err != nil {
		t.Error(err)
	}
}
