package forecast_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

// step returns a use that changes so many days before today.
func step(before, after float64, daysAgo int) func(civil.Date) float64 {
	return func(day civil.Date) float64 {
		if day < today.Add(-daysAgo) {
			return before
		}
		return after
	}
}

func TestNeighboursAreWeighedByInverseSquaredDistance(t *testing.T) {
	town := forecasttest.NewTown()
	town.Add(1, 0, step(1.1, 2, 10))
	town.Add(1, 0, step(0.8, 7, 10))
	town.Add(1, 0, steady(3))
	target, hotel := town.Add(29, 10, steady(1)), town.Add(29, 10, step(9, 12, 39))
	p := forecast.PaperParams()
	p.Neighbours = 2
	estimates, _ := forecast.Extrapolate(snapshotOf(town), p)
	e := estimates[target]
	if e.Rule != "knn" || !slices.Equal(e.Neighbours, []string{"M0000", "M0001"}) {
		t.Fatalf("rule %s with neighbours %v", e.Rule, e.Neighbours)
	}
	near(t, "the nearer one's weight", e.Weights[0], 0.8, 1e-9) // at half the distance
	near(t, "yesterday's use", e.DailyM3[len(e.DailyM3)-1], 0.8*2+0.2*7, 1e-9)
	if e = estimates[hotel]; e.Rule != "tq" {
		t.Fatalf("a meter far above all others has rule %s", e.Rule)
	}
	near(t, "the third quartile", e.DailyM3[len(e.DailyM3)-1], 12, 1e-9) // 29 of its 90 days
}

func TestProviderTakesItsHighestPeriod(t *testing.T) {
	town := forecasttest.NewTown()
	rising, falling := town.Add(1, 0, step(1, 3, 7)), town.Add(1, 0, step(4, 1, 30))
	p := method(forecast.Provider)
	p.ProviderTrend = 1.5
	outlooks, _ := predict(t, snapshotOf(town), p)
	near(t, "the last week's rate", outlooks[rising].DailyKg(), 1.5*3, 1e-9)
	near(t, "the last 90 days' rate", outlooks[falling].DailyKg(), 1.5*(60*4+30*1)/90, 1e-9)
}

func TestLearnersFindTheWeekAndVariancesAddUp(t *testing.T) {
	town := forecasttest.NewTown()
	town.Add(1, 0, forecasttest.Noisy(1, func(day civil.Date) float64 {
		if day.Weekday() == time.Friday {
			return 6
		}
		return 1
	}))
	for _, learner := range []string{forecast.SVR, forecast.Forest} {
		p := forecast.PaperParams()
		p.Learner = learner
		outlooks, _ := predict(t, snapshotOf(town), p)
		o, friday := outlooks[0], today+3
		near(t, learner+"'s Thursday", o.Expected(friday-1)-o.Expected(friday), 1, 0.5)
		near(t, learner+"'s Friday", o.Expected(friday)-o.Expected(friday+1), 6, 1.5)
		width := func(days int) float64 { return o.Quantile(today.Add(days), 0.9) - o.Expected(today.Add(days)) }
		near(t, "the widening over nine days", width(9)/width(1), math.Sqrt(9), 1)
	}
}

func TestASampleOfNeighboursIsToldOf(t *testing.T) {
	town := forecasttest.NewTown()
	town.Add(29, 10, steady(1))
	limits := func(p forecast.Params) (said []string) {
		_, flags := forecast.Extrapolate(snapshotOf(town), p)
		for _, flag := range flags {
			if flag.CustomerID == "" {
				said = append(said, flag.Text)
			}
		}
		return said
	}
	for range 2000 {
		town.Add(1, 0, steady(1))
	}
	if said := limits(forecast.PaperParams()); said != nil {
		t.Errorf("within the limit: %q", said)
	}
	town.Add(1, 0, steady(1))
	if said := limits(forecast.PaperParams()); len(said) != 1 || !strings.Contains(said[0], "at most 2000") || !strings.Contains(said[0], "of the 2001") {
		t.Errorf("beyond the limit: %q", said)
	}
}
