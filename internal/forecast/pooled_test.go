package forecast_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

func TestPooledBeatsThePaperAndKnowsItsError(t *testing.T) {
	for name, c := range map[string]struct {
		smart  int
		change func(*retailer.Snapshot)
	}{
		"everything":      {80, func(*retailer.Snapshot) {}},
		"no smart meters": {0, func(*retailer.Snapshot) {}},
		"no weather":      {80, func(s *retailer.Snapshot) { s.Weather = nil }},
		"two months of history": {80, func(s *retailer.Snapshot) {
			for i, m := range s.Meters {
				s.Meters[i].Use = slices.DeleteFunc(m.Use, func(in retailer.Interval) bool { return in.From < today-65 })
			}
		}},
	} {
		town := forecasttest.NewTown()
		town.AddHomes(c.smart, 1)
		town.AddHomes(120, 29)
		snap := snapshotOf(town)
		c.change(snap)
		score := func(p forecast.Params) (errorKg, outside float64) {
			outlooks, _ := predict(t, snap, p)
			for i, o := range outlooks {
				kg := town.StockKg(i, today+4)
				errorKg += math.Abs(o.Expected(today+4)-kg) / float64(len(outlooks))
				if kg < o.Quantile(today+4, 0.1) || kg > o.Quantile(today+4, 0.9) {
					outside += 1 / float64(len(outlooks))
				}
			}
			return errorKg, outside
		}
		paperKg, _ := score(forecast.PaperParams())
		pooledKg, outside := score(forecast.DefaultParams())
		if pooledKg > 0.7*paperKg || outside < 0.03 || outside > 0.4 {
			t.Errorf("%s: error %.2f kg against the paper's %.2f, and %.0f%% outside the 80%% band", name, pooledKg, paperKg, 100*outside)
		}
	}
}

func TestBoundsHoldWithTwoRoundsOfConventionalReadings(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(600, 29)
	snap := snapshotOf(town)
	for i, m := range snap.Meters {
		snap.Meters[i].Use = m.Use[len(m.Use)-2:]
	}
	outlooks, _ := predict(t, snap, forecast.DefaultParams())
	var below float64
	for i, o := range outlooks {
		if town.StockKg(i, today+4) < o.Quantile(today+4, 0.1) {
			below += 1 / float64(len(outlooks))
		}
	}
	if below > 0.12 {
		t.Errorf("the truth is below the 10%% bound for %.0f%% of the customers", 100*below)
	}
}

func TestAColdForecastMovesOnlyThoseWhoHeat(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(60, 1)
	cook := town.Add(29, 20, steady(0.5))
	restaurant := town.Add(1, 0, forecasttest.Noisy(98, func(day civil.Date) float64 {
		if day.Weekday() == time.Thursday {
			return 0
		}
		return 4
	}))
	snap := snapshotOf(town)
	mild, _ := predict(t, snap, forecast.DefaultParams())
	for i, w := range snap.Weather {
		if !w.Issued.IsZero() {
			snap.Weather[i].TempC -= 8
		}
	}
	cold, _ := predict(t, snap, forecast.DefaultParams())
	extraKg := func(c int) float64 { return mild[c].Expected(today+7) - cold[c].Expected(today+7) }
	near(t, "a heated home's extra use in a week", extraKg(4), 1.3*0.12*8*7, 2)
	near(t, "a cook's extra use", extraKg(cook), 0, 0.7)
	near(t, "a cook's stock", mild[cook].Expected(today+7), town.StockKg(cook, today+7), 1.5)
	o, thursday := mild[restaurant], today+2
	near(t, "a restaurant's closing day", o.Expected(thursday)-o.Expected(thursday+1), 0, 0.4)
	near(t, "a restaurant's open day", o.Expected(thursday+1)-o.Expected(thursday+2), 4, 0.8)
}

func TestOddUseIsFlaggedAndNormalUseIsNot(t *testing.T) {
	town := forecasttest.NewTown()
	town.AddHomes(60, 1)
	town.AddHomes(30, 29)
	leaks := []int{town.Add(1, 0, step(0.5, 4, 4)), town.Add(29, 2, step(0.5, 5, 31))}
	stuck := []int{town.Add(1, 0, step(1, 0, 25)), town.Add(29, 2, step(1, 0, 31))}
	swapped := town.Add(1, 0, steady(1))
	town.Customers[swapped].CylinderKg = 10
	town.Add(1, 0, step(0.5, 4, 1)) // a party
	town.Add(1, 0, step(1, 0, 8))   // a holiday, with gas to spare if it is none
	empty := town.Add(1, 0, steady(0))
	town.Customers[empty].Replaced = []civil.Date{today - 2*forecasttest.PastDays}
	outlooks, notices := predict(t, snapshotOf(town), forecast.DefaultParams())
	for kind, customers := range map[plan.FlagKind][]int{plan.FlagLeak: leaks, plan.FlagStuckMeter: stuck, plan.FlagUnrecordedSwap: {swapped}} {
		var want []string
		for _, c := range customers {
			want = append(want, town.Customers[c].ID)
		}
		if got := noticed(notices, kind); !slices.Equal(got, want) {
			t.Errorf("%s is flagged for %v, want %v", kind, got, want)
		}
	}
	if o := outlooks[stuck[0]]; o.Quantile(tomorrow, 0.05) > o.Expected(tomorrow)-15 {
		t.Errorf("a stuck meter's lower bound, %v kg, leaves out the gas that it may have missed", o.Quantile(tomorrow, 0.05))
	}
}
