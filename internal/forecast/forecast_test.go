package forecast_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

var (
	today, tomorrow = forecasttest.Today, forecasttest.Today + 1
	steady          = forecasttest.Steady
)

func method(name string) forecast.Params {
	p := forecast.PaperParams()
	p.Method = name
	return p
}

func eachMethod(t *testing.T, test func(*testing.T, forecast.Params)) {
	forest := forecast.PaperParams()
	forest.Learner = forecast.Forest
	for _, p := range []forecast.Params{forecast.PaperParams(), forest, method(forecast.Pooled), method(forecast.Provider)} {
		t.Run(p.Method+"/"+p.Learner, func(t *testing.T) { test(t, p) })
	}
}

func snapshotOf(town *forecasttest.Town) *retailer.Snapshot {
	snap, _ := snapshot.Take(&town.Records, today)
	return &snap
}

// predict runs both steps for tomorrow, and checks what must hold of any outlook.
func predict(t *testing.T, snap *retailer.Snapshot, p forecast.Params) ([]stock.Outlook, []plan.Flag) {
	t.Helper()
	estimates, early := forecast.Extrapolate(snap, p)
	outlooks, late, err := forecast.Predict(t.Context(), snap, estimates, tomorrow, p)
	if err != nil || len(outlooks) != len(snap.Customers) {
		t.Fatalf("%d outlooks for %d customers: %v", len(outlooks), len(snap.Customers), err)
	}
	for i, o := range outlooks {
		if o.CustomerID != snap.Customers[i].ID || o.First != tomorrow || o.Days() != forecast.OutlookDays {
			t.Fatalf("outlook %d is of %s, with %d days from %s", i, o.CustomerID, o.Days(), o.First)
		}
		for _, kg := range slices.Concat(o.ExpectedKg, o.QuantileKg, []float64{o.ReserveKg}) {
			if math.IsNaN(kg) || math.IsInf(kg, 0) {
				t.Fatalf("%s has a stock of %v", o.CustomerID, kg)
			}
		}
		for quantiles := range slices.Chunk(o.QuantileKg, len(stock.Scores)) {
			if !slices.IsSorted(quantiles) {
				t.Fatalf("%s has crossing quantiles %v", o.CustomerID, quantiles)
			}
		}
		if slices.Reverse(o.ExpectedKg); !slices.IsSorted(o.ExpectedKg) {
			t.Fatalf("the stock of %s rises", o.CustomerID)
		}
		slices.Reverse(o.ExpectedKg)
	}
	return outlooks, append(early, late...)
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.Abs(got-want) > tolerance {
		t.Errorf("%s is %.3f, want %.3f within %g", what, got, want, tolerance)
	}
}

func noticed(notices []plan.Flag, kind plan.FlagKind) (customers []string) {
	for _, n := range notices {
		if n.Kind == kind {
			customers = append(customers, n.CustomerID)
		}
	}
	return customers
}

func TestSteadyUseWorkedByHand(t *testing.T) {
	town := forecasttest.NewTown()
	town.Depot.M3PerKg = 0.5
	for range 40 {
		town.Add(1, 0, steady(1))
	}
	monthly, shared, flat := town.Add(29, 10, steady(1)), town.Add(1, 0, steady(1)), town.Add(29, 3, steady(1))
	onTheRoad, leaving, longAgo := town.Add(1, 0, steady(1)), town.Add(1, 0, steady(1)), town.Add(29, 0, steady(1))
	town.Meters[flat].CustomerID = town.Customers[shared].ID
	town.Customers[leaving].ActiveTo = today + 2
	town.Customers[longAgo].Replaced = []civil.Date{today - 450}
	snap := snapshotOf(town)
	snap.Customers[onTheRoad].Replaced = append(snap.Customers[onTheRoad].Replaced, today)
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		outlooks, _ := predict(t, snap, p)
		for customer, usedKg := range map[int]float64{0: 80, monthly: 80, shared: 160, onTheRoad: 10, leaving: 76, longAgo: 910} {
			tolerance := 1e-6
			if p.Method == forecast.Pooled { // it expects a little of the coming winter
				tolerance = 0.3 + usedKg/200
			}
			near(t, outlooks[customer].CustomerID+"'s stock in five days", outlooks[customer].Expected(today+5), 1000-usedKg, tolerance)
		}
		if o := outlooks[shared]; o.Smart || o.Guessed || o.LastRead != today-3 || !outlooks[0].Smart {
			t.Errorf("a site with both kinds of meter is smart %v, guessed %v, last read %s", o.Smart, o.Guessed, o.LastRead)
		}
	})
}

func TestGasUsedBeforeTheSupplyBeganHasLeftTheCylinders(t *testing.T) {
	town := forecasttest.NewTown()
	for range 10 {
		town.Add(1, 0, steady(2))
	}
	town.Customers[0].ActiveFrom = today - 20
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		outlooks, _ := predict(t, snapshotOf(town), p)
		near(t, "the new tenant's stock", outlooks[0].Expected(tomorrow), 1000-2*36, 0.5)
	})
}

func TestUnknownCustomersAreNeverSilentlySafe(t *testing.T) {
	town := forecasttest.NewTown()
	for range 20 {
		town.Add(1, 0, steady(5))
	}
	unread, unreplaced, nothing, newcomer := town.Add(29, 0, steady(5)), town.Add(1, 0, steady(5)), town.Add(29, 0, steady(5)), town.Add(29, 0, steady(5))
	town.Meters[unread].Readings, town.Meters = nil, town.Meters[:nothing]
	for _, c := range []int{unreplaced, nothing, newcomer} {
		town.Customers[c].Replaced = nil
	}
	town.Customers[newcomer].ActiveFrom = today - 9
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		outlooks, notices := predict(t, snapshotOf(town), p)
		for customer, wantKg := range map[int]float64{unread: 820, unreplaced: -5, nothing: -5, newcomer: 950} {
			o := outlooks[customer]
			near(t, o.CustomerID+"'s stock", o.Expected(tomorrow), wantKg, 5)
			if !o.Guessed || o.Quantile(tomorrow, 0.05) > wantKg-5 {
				t.Errorf("%s is guessed %v, with a lower bound of %v", o.CustomerID, o.Guessed, o.Quantile(tomorrow, 0.05))
			}
		}
		got := [][]string{noticed(notices, plan.FlagNoReadings), noticed(notices, plan.FlagNoReplacement)}
		if diff := cmp.Diff([][]string{{"C0020", "C0022", "C0023"}, {"C0021", "C0022", "C0023"}}, got); diff != "" {
			t.Error(diff)
		}
	})
}

func TestThinRecordsStillGiveOutlooks(t *testing.T) {
	for name, change := range map[string]func(*retailer.Snapshot){
		"no customers": func(s *retailer.Snapshot) { s.Customers = nil },
		"no meters":    func(s *retailer.Snapshot) { s.Meters = nil },
		"no use": func(s *retailer.Snapshot) {
			for _, m := range s.Meters {
				for i := range m.Use {
					m.Use[i].M3 = 0
				}
			}
		},
		"one span each, long ago": func(s *retailer.Snapshot) {
			for i := range s.Meters {
				s.Meters[i].Use = s.Meters[i].Use[:1]
			}
		},
		"gaps": func(s *retailer.Snapshot) {
			for i, m := range s.Meters {
				s.Meters[i].Use = slices.DeleteFunc(m.Use, func(in retailer.Interval) bool { return in.From%3 == 0 })
			}
		},
		"odd dates": func(s *retailer.Snapshot) {
			s.Customers[0].ActiveFrom, s.Customers[1].ActiveTo, s.Customers[2].ActiveFrom = today+400, today-900, today+3
			s.Customers[3].Replaced, s.Customers[4].Replaced = []civil.Date{1}, []civil.Date{tomorrow}
		},
		"the south, with no weather": func(s *retailer.Snapshot) { s.Weather, s.Depot.At.Lat = nil, -40 },
	} {
		town := forecasttest.NewTown()
		town.AddHomes(3, 1)
		town.AddHomes(3, 29)
		snap := snapshotOf(town)
		change(snap)
		t.Run(name, func(t *testing.T) {
			eachMethod(t, func(t *testing.T, p forecast.Params) { predict(t, snap, p) })
		})
	}
}

func TestResultIsTheSameOnAnyCoresAndThroughParquet(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(20, 1)
	town.AddHomes(10, 29)
	snap := snapshotOf(town)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	eachMethod(t, func(t *testing.T, p forecast.Params) {
		runtime.GOMAXPROCS(1)
		want, _ := predict(t, snap, p)
		runtime.GOMAXPROCS(5)
		estimates, _ := forecast.Extrapolate(snap, p)
		file, err := columnar.Encode(estimates)
		if err != nil {
			t.Fatal(err)
		}
		if estimates, err = columnar.Decode[forecast.Estimate](file); err != nil {
			t.Fatal(err)
		}
		got, _, err := forecast.Predict(t.Context(), snap, estimates, tomorrow, p)
		if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
			t.Error(err, diff)
		}
	})
}

func TestAFutureServesLaterReplacements(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(10, 1)
	town.AddHomes(10, 29)
	p, snap := forecast.DefaultParams(), snapshotOf(town)
	estimates, _ := forecast.Extrapolate(snap, p)
	future, err := forecast.Foresee(t.Context(), snap, estimates, tomorrow, p)
	if err != nil {
		t.Fatal(err)
	}
	for i := range snap.Customers {
		snap.Customers[i].Replaced = append(snap.Customers[i].Replaced, today.Add(-i))
	}
	want, _ := predict(t, snap, p)
	got, _ := future.Outlooks(snap, estimates)
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestPredictRefusesWhatDoesNotFit(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(2, 1)
	p, snap := forecast.PaperParams(), snapshotOf(town)
	estimates, _ := forecast.Extrapolate(snap, p)
	failure := func(ctx context.Context, estimates []forecast.Estimate, date civil.Date, p forecast.Params) error {
		_, _, err := forecast.Predict(ctx, snap, estimates, date, p)
		return err
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := failure(ended, estimates, tomorrow, p); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled forecast gives %v", err)
	}
	for name, err := range map[string]error{
		"a past date":              failure(t.Context(), estimates, today-1, p),
		"too few estimates":        failure(t.Context(), estimates[:1], tomorrow, p),
		"another method's results": failure(t.Context(), estimates, tomorrow, forecast.DefaultParams()),
	} {
		if err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestCheckNamesEveryBadKey(t *testing.T) {
	if err := errors.Join(forecast.PaperParams().Check(), forecast.DefaultParams().Check()); err != nil {
		t.Error(err)
	}
	err := forecast.Params{}.Check()
	for _, key := range []string{"forecast", "learner", "neighbours", "similar_days", "provider_trend"} {
		if err == nil || !strings.Contains(err.Error(), key+" is") {
			t.Errorf("%v does not name %s", err, key)
		}
	}
}
