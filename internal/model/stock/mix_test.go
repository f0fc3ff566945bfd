package stock_test

import (
	"math"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var first = civil.NewDate(2024, 11, 19)

// falling returns 29 days of a stock that starts at kg, give or take sdKg.
func falling(kg, dailyKg, sdKg float64) stock.Outlook {
	o := stock.Outlook{First: first}
	for day := range 29 {
		o.AppendNormal(kg-dailyKg*float64(day), sdKg)
	}
	return o
}

func TestAMixtureKeepsBothHumps(t *testing.T) {
	o := stock.Mix([]float64{97, 3}, []stock.Outlook{falling(100, 1, 1), falling(5, 2, 1)})
	again := stock.Mix([]float64{1, 1}, []stock.Outlook{o, falling(200, 1, 1)})
	for name, c := range map[string]struct{ got, want float64 }{
		"the point forecast is the likely story's": {o.Expected(first), 100},
		"the chance between the humps":             {100 * o.Below(first, 50), 3},
		"the middle of the low hump":               {o.Quantile(first, 0.015), 5},
		"the middle of the high hump":              {o.Quantile(first, 0.515), 100},
		"each story goes on at its own rate":       {o.Quantile(first+40, 0.015), -75},
		"a mixture of a mixture":                   {100 * again.Below(first, 50), 1.5},
	} {
		if math.Abs(c.got-c.want) > 0.01 {
			t.Errorf("%s: %g, want %g", name, c.got, c.want)
		}
	}
}

func TestEachStoryRunsDryOnItsOwnReserve(t *testing.T) {
	full, drawn := falling(-20, 0, 1), falling(-21, 0, 1)
	full.ReserveKg, drawn.ReserveKg = 50, 10
	o := stock.Mix([]float64{0.7, 0.3}, []stock.Outlook{full, drawn})
	if dry := o.Below(first, -o.ReserveKg); math.Abs(dry-0.3) > 1e-6 {
		t.Errorf("the site is dry with a chance of %g, want 0.3", dry)
	}
}

func TestDryDaysAtStake(t *testing.T) {
	mix := func(a, b stock.Outlook) stock.Outlook { return stock.Mix([]float64{0.6, 0.4}, []stock.Outlook{a, b}) }
	for name, c := range map[string]struct {
		outlook stock.Outlook
		want    float64
	}{
		"certain":                  {falling(9, 2, 0), 0},
		"dry in every story":       {mix(falling(-1, 2, 0), falling(-30, 2, 0)), 0},
		"ample in every story":     {mix(falling(100, 1, 0), falling(60, 1, 0)), 0},
		"ten days sooner, perhaps": {mix(falling(29, 2, 0), falling(9, 2, 0)), 0.4 * 10},
	} {
		if got := c.outlook.DryDaysAtStake(); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: %g dry days, want %g", name, got, c.want)
		}
	}
}
