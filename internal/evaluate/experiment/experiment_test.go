package experiment_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/evaluate/experiment"
	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

var (
	today    = forecasttest.Today
	oneDay   = experiment.Period{From: today, To: today}
	settings = forecast.PaperParams()
)

// steadyTown has smart meters that use 1, 1, 3 and 3 m3 a day, times surge from today on.
func steadyTown(surge float64) *forecasttest.Town {
	town := forecasttest.NewTown()
	for _, m3 := range []float64{1, 1, 3, 3} {
		town.Customers[town.Add(1, 0, func(day civil.Date) float64 {
			if day >= today {
				return surge * m3
			}
			return m3
		})].CylinderKg = 25
	}
	return town
}

func checkPage(t *testing.T, page charts.Page, want string) {
	t.Helper()
	if html, err := page.HTML(); err != nil || !strings.Contains(string(html), "<svg") || !strings.Contains(page.Text(), want) {
		t.Errorf("%v: the page lacks its chart or %q:\n%s", err, want, page.Text())
	}
}

func TestHideLeavesWholeRoundsOnly(t *testing.T) {
	snap, _ := snapshot.Take(&steadyTown(1).Records, today)
	ages := map[int]bool{}
	for phase := range 29 {
		m := experiment.Hide(snap.Meters[2], phase)
		ages[today.Sub(m.LastRead())] = true
		for _, in := range m.Use[1:] {
			if m.Smart || in.Days() != 29 || in.M3 != 3*29 {
				t.Fatalf("phase %d leaves %+v", phase, in)
			}
		}
	}
	if len(ages) != 29 || !ages[0] || !ages[28] {
		t.Errorf("the readings' ages are %v, want 0 to 28", ages)
	}
}

func TestConventionalWorkedByHand(t *testing.T) {
	// No model can see the surge: the true use is 1.5, 1.5, 4.5 and 4.5.
	result, err := experiment.Conventional(t.Context(), []retailer.Records{steadyTown(1.5).Records}, oneDay, settings)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range result.Models {
		want := []float64{1, 1, 1, 1.5, 0}
		if m.Name == "AllMean" { // it says 2
			want = []float64{1.5, 1.5, 2, 2.5, 0.5}
		}
		mean, median, iqr, maximum := m.Summary()
		for i, got := range []float64{mean, median, iqr, maximum, m.Upward} {
			if !(math.Abs(got-want[i]) < 1e-6 || m.Name == "Pooled" && math.Abs(got-want[i]) < 0.1) {
				t.Errorf("%s: figure %d is %v, want %v", m.Name, i, got, want[i])
			}
		}
	}
	checkPage(t, result.Page(), "4 smart meters")
}

func TestSensitivityFindsTheTrueDayUnlessUseSurges(t *testing.T) {
	for surge, wantDay := range map[float64]int{1: experiment.TrueDays, 1.3: 9} {
		town := steadyTown(surge)
		result, err := experiment.Sensitivity(t.Context(), []retailer.Records{town.Records}, oneDay, settings)
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range result.Settings {
			if even := s.Timings[1]; even.Count(wantDay, wantDay) != len(town.Customers) {
				t.Errorf("surge %v, %s, smart %v: cases by day %v, want all on day %d", surge, s.Forecast, s.Smart, even.Cases, wantDay)
			}
			if s.Forecast == forecast.Pooled && !s.Smart && s.Timings[4].Mode() >= wantDay {
				t.Errorf("q_high 0.01 does not move the day forward: %v", s.Timings[4].Cases)
			}
		}
		checkPage(t, result.Page(), "Conventional meters, pooled forecast")
	}
}

func TestPeriodsWithNothingToScoreAreBadInput(t *testing.T) {
	depots := []retailer.Records{steadyTown(1).Records}
	for _, period := range []experiment.Period{{From: today, To: today - 1}, {From: today + 100, To: today + 110}} {
		_, first := experiment.Conventional(t.Context(), depots, period, settings)
		_, second := experiment.Sensitivity(t.Context(), depots, period, settings)
		var bad *fault.Error
		if !errors.As(first, &bad) || !errors.As(second, &bad) {
			t.Errorf("%v gives %v and %v", period, first, second)
		}
	}
}

func TestStockAccuracyWorkedByHand(t *testing.T) {
	town := steadyTown(1.5)
	later, _ := snapshot.Take(&town.Records, today+10)
	truths, err := sim.TrueUse(&town.Records, later.Meters, nil, today, today+9)
	if err != nil {
		t.Fatal(err)
	}
	var accuracy experiment.StockAccuracy
	snap, _ := snapshot.Take(&town.Records, today)
	if err := accuracy.Add(t.Context(), &snap, truths, today+1, settings); err != nil {
		t.Fatal(err)
	}
	// The mean meter uses 1 kg a day more than forecast, for 1 to 4 days, and the bounds have no width.
	s := accuracy.Smart
	if s.Count != 16 || math.Abs(s.ErrorKg()-2.5) > 1e-9 || math.Abs(s.PinballKg()-1.25) > 1e-9 || s.Below() != 1 || s.Above() != 0 {
		t.Errorf("got %+v", s)
	}
}
