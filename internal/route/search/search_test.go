package search_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/pipeline/check"
	"github.com/lpgplan/lpgplan/internal/route/search"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
)

var brief = plan.Budget{Iterations: 1000}

func hours(from, to int) civil.Window {
	return civil.Window{Start: civil.NewClock(from, 0), End: civil.NewClock(to, 0)}
}

// day scatters visits, in pairs of neighbours, around a depot whose two trucks hold eight cylinders.
func day(seed uint64, visits int) *routing.Input {
	rng := rand.New(rand.NewPCG(seed, 0))
	in := &routing.Input{Date: civil.NewDate(2024, 11, 5), Depot: retailer.Depot{ID: "main", ReloadMin: 20, StopMin: 6}}
	in.Depot.Calendar.Workdays = civil.MondayToFriday
	for _, id := range []string{"t1", "t2"} {
		in.Depot.Trucks = append(in.Depot.Trucks, retailer.Truck{ID: id, Shift: hours(8, 17), PayloadKg: 900, MaxTrips: 3, Deck: make([]int, 9)})
	}
	points := []geo.Point{{}}
	for i := range visits {
		at := geo.Point{Lat: 0.1 * rng.Float64(), Lon: 0.1 * rng.Float64()}
		if i%2 == 1 {
			at = geo.Point{Lat: points[i].Lat + 0.0004, Lon: points[i].Lon} // 44 m on
		}
		c := &retailer.Customer{ID: fmt.Sprintf("c%02d", i), At: at, CylinderKg: 50, GrossKg: 88, Large: true, Cylinders: 1, ServiceMin: 10, Window: civil.AllDay}
		in.Visits, points = append(in.Visits, routing.Visit{Customer: c, Pick: plan.Pick{CustomerID: c.ID, Reason: "Due."}}), append(points, at)
	}
	in.Roads = geo.Straight{SpeedKmh: 30, Detour: 1.3}.Matrix(points)
	return in
}

// checked fails the test unless the result obeys every rule of a plan.
func checked(t *testing.T, in *routing.Input, r routing.Result, err error) routing.Result {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	rules := check.Rules{Depot: in.Depot, Roads: in.Roads}
	for _, v := range in.Visits {
		rules.Customers, rules.Places = append(rules.Customers, *v.Customer), append(rules.Places, v.Customer.ID)
	}
	rules.Due = rules.Places
	if broken := check.Plan(rules, &plan.Plan{Date: in.Date, Trips: r.Trips, Breaks: r.Breaks, Unplanned: r.Left}); len(broken) > 0 {
		t.Fatal(broken)
	}
	return r
}

func searched(t *testing.T, in *routing.Input, p search.Params, budget plan.Budget) routing.Result {
	t.Helper()
	r, err := search.Heuristic(t.Context(), in, p, budget)
	return checked(t, in, r, err)
}

func TestWindowsBreaksAndSharedParkingHold(t *testing.T) {
	for seed := range uint64(5) {
		in := day(seed, 48)
		in.Depot.ShareParkingM = 50 // the road between neighbours is longer than this
		for k := range in.Depot.Trucks {
			in.Depot.Trucks[k].BreakMin, in.Depot.Trucks[k].BreakWindow = 45, hours(11, 13)
		}
		in.Visits[0].Customer.Window, in.Visits[2].Customer.Window = hours(8, 10), hours(15, 17)
		r, shared := searched(t, in, search.DefaultParams(), brief), 0
		for _, trip := range r.Trips {
			for _, stop := range trip.Stops {
				if stop.SharedParking {
					shared++
				}
			}
		}
		if len(r.Left) > 0 || len(r.Breaks) == 0 || shared < 18 {
			t.Errorf("seed %d: %d left, %d breaks, %d of 24 pairs share a stop", seed, len(r.Left), len(r.Breaks), shared)
		}
	}
}

func TestTheLeastUrgentAreLeftWithTheirCause(t *testing.T) {
	in := day(1, 11)
	in.Depot.Trucks = in.Depot.Trucks[:1]
	in.Depot.Trucks[0].MaxTrips = 1
	for i := range in.Visits {
		in.Visits[i].Pick.Priority = float64(i)
	}
	in.Visits[0].Pick.Urgent = true
	in.Visits[10].Customer.Closures = []civil.Date{in.Date}
	causes := map[string]plan.Cause{}
	for _, u := range searched(t, in, search.DefaultParams(), brief).Left {
		causes[u.CustomerID] = u.Cause
	}
	if want := map[string]plan.Cause{"c01": plan.CauseFleetFull, "c02": plan.CauseFleetFull, "c10": plan.CauseClosed}; !reflect.DeepEqual(causes, want) {
		t.Errorf("left %v, want %v", causes, want)
	}
}

func TestEvenHoursNarrowsTheGapBetweenDrivers(t *testing.T) {
	gapMin := func(even float64) float64 {
		p, workMin := search.DefaultParams(), map[string]float64{}
		p.EvenHours = even
		in := day(2, 8) // one trip, and cheapest so
		for _, v := range in.Visits {
			v.Customer.ServiceMin = 40
		}
		for _, trip := range searched(t, in, p, brief).Trips {
			workMin[trip.Truck] += trip.WorkMin
		}
		return math.Abs(workMin["t1"] - workMin["t2"])
	}
	if plain, even := gapMin(0), gapMin(30); even > plain/4 {
		t.Errorf("the drivers differ by %.0f minutes, and by %.0f without the setting", even, plain)
	}
}

func TestIterationsRepeatOnAnyNumberOfCores(t *testing.T) {
	one := searched(t, day(3, 30), search.DefaultParams(), plan.Budget{Iterations: 200, Threads: 1})
	four := searched(t, day(3, 30), search.DefaultParams(), plan.Budget{Iterations: 200, Threads: 4})
	if !reflect.DeepEqual(one.Trips, four.Trips) {
		t.Error("the trips differ")
	}
}

func TestACrashingSolverLeavesTheSearchsTours(t *testing.T) {
	miptest.Script(t, miptest.Crash)
	in := day(4, 12)
	r, err := search.Solve(t.Context(), in, search.DefaultParams(), brief)
	if checked(t, in, r, err); r.Failure == "" || len(r.Left) > 0 {
		t.Errorf("failure %q, left %v", r.Failure, r.Left)
	}
}

func TestNoVisitsNoTrucksAndCancellation(t *testing.T) {
	if r := searched(t, day(5, 0), search.DefaultParams(), brief); len(r.Trips) > 0 || r.Failure != "" {
		t.Errorf("no visits gave %+v", r)
	}
	in := day(5, 3)
	in.Date += 4 // a Saturday
	if r := searched(t, in, search.DefaultParams(), brief); len(r.Left) != 3 || r.Failure != "" {
		t.Errorf("no trucks gave %+v", r)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := search.Solve(ctx, day(5, 9), search.DefaultParams(), brief); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestNobodyWaitsOnTheRoadForAnAfternoonWindow(t *testing.T) {
	in := day(6, 8)
	in.Visits[3].Customer.Window = hours(14, 16)
	r := searched(t, in, search.DefaultParams(), brief)
	for _, trip := range r.Trips {
		if idleMin := (trip.Return - trip.Depart).Minutes() - trip.WorkMin; idleMin > 1 {
			t.Errorf("out from %s to %s, %.0f minutes of it idle", trip.Depart, trip.Return, idleMin)
		}
	}
}

func stopAt(r routing.Result, customerID string) (stop plan.Stop, left civil.Clock) {
	firstDeparture := map[string]civil.Clock{}
	for _, trip := range r.Trips {
		if trip.Number == 1 {
			firstDeparture[trip.Truck] = trip.Depart
		}
		for _, s := range trip.Stops {
			if s.CustomerID == customerID {
				return s, firstDeparture[trip.Truck]
			}
		}
	}
	return stop, 0
}

func TestAMorningAndAnAfternoonWindowGoToTwoDrivers(t *testing.T) {
	idleMin := func(waitShare float64) (sum float64) {
		in, p := day(7, 2), search.DefaultParams()
		in.Visits[0].Customer.Window, in.Visits[1].Customer.Window = hours(8, 9), hours(15, 16)
		p.Pay.WaitShare, p.Pay.OvertimePremium = waitShare, 0
		for _, trip := range searched(t, in, p, brief).Trips {
			sum += (trip.Return - trip.Depart).Minutes() - trip.WorkMin
		}
		return sum
	}
	if free, paid := idleMin(0), idleMin(1); free < 300 || paid > 1 {
		t.Errorf("drivers wait %.0f minutes when that is free, and %.0f when it is paid", free, paid)
	}
}

func TestSlackGrowsWithTheDoubtInTheArrival(t *testing.T) {
	for _, share := range []float64{0.05, 0.2} {
		in, p := day(8, 8), search.DefaultParams()
		in.Depot.DelayShare, in.Depot.Trucks = share, in.Depot.Trucks[:1]
		in.Visits[2].Customer.Window, in.Visits[5].Customer.Window = hours(9, 11), hours(15, 17)
		stop, left := stopAt(searched(t, in, p, brief), "c02")
		slackMin, wantMin := (hours(9, 11).End - stop.Departure).Minutes(), p.Pay.WindowSlack*share*(stop.Departure-left).Minutes()
		if math.Abs(slackMin-wantMin) > 1.5 {
			t.Errorf("at a delay share of %v the slack is %.1f minutes, want %.1f", share, slackMin, wantMin)
		}
	}
}

func TestSlackNeverCostsAVisit(t *testing.T) {
	in, p := day(9, 2), search.DefaultParams()
	p.Pay.WindowSlack, p.Pay.SlackPriceMin = 5, 1000
	in.Depot.Trucks = in.Depot.Trucks[:1]
	end := civil.NewClock(8, 20) + civil.Clock(in.Drive(routing.Yard, 0)+in.Drive(0, 1))
	for _, v := range in.Visits {
		v.Customer.Window = civil.Window{Start: civil.NewClock(8, 0), End: end}
	}
	if r := searched(t, in, p, brief); len(r.Left) > 0 {
		t.Errorf("left %v", r.Left)
	}
}

func TestACustomerWithNoGasComesEarly(t *testing.T) {
	in := day(10, 24)
	in.Depot.Trucks = in.Depot.Trucks[:1]
	trips := searched(t, in, search.DefaultParams(), brief).Trips
	stops := trips[len(trips)-1].Stops
	last := stops[len(stops)-1].CustomerID
	for i := range in.Visits {
		in.Visits[i].Pick.Dry = in.Visits[i].Customer.ID == last
	}
	if stop, _ := stopAt(searched(t, in, search.DefaultParams(), brief), last); stop.Arrival == 0 || stop.Arrival > civil.NewClock(9, 45) {
		t.Errorf("it is served at %s", stop.Arrival)
	}
}

func TestOvertimeIsWeighedAgainstAnotherTruck(t *testing.T) {
	trucks := func(premium float64) int {
		in, p := day(11, 8), search.DefaultParams()
		p.Pay.RegularHours, p.Pay.OvertimePremium = 2, premium
		used := map[string]bool{}
		for _, trip := range searched(t, in, p, brief).Trips {
			used[trip.Truck] = true
		}
		return len(used)
	}
	if cheap, dear := trucks(0), trucks(5); cheap != 1 || dear != 2 {
		t.Errorf("%d trucks with no premium, and %d with a dear one", cheap, dear)
	}
}

func TestOnlyTheClockIsReportedAsATimeLimit(t *testing.T) {
	in, p := day(12, 10), search.DefaultParams()
	if s := searched(t, in, p, brief).Solves[0]; s.Status == plan.StatusTimeLimit || s.FellBack() {
		t.Errorf("a search that made all its steps: %+v", s)
	}
	p.StepsPerVisit = 1_000_000
	if s := searched(t, in, p, plan.Budget{Time: time.Millisecond}).Solves[0]; s.Status != plan.StatusTimeLimit {
		t.Errorf("a search that was cut short: %+v", s)
	}
}
