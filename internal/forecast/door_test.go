package forecast_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/test/forecasttest"
)

// round is how a made-up retailer serves its sites, and what it writes down.
type round struct {
	draw, drawSd float64 // true kg for each metered kg, and its scatter between sites
	weighed      float64 // share of the swaps
	both         float64 // share of the swaps at two-bank sites that take both
}

// serve adds sites to a town and drives their history. Every other site has two
// banks, and is run into the second. It returns the true gas in both banks tomorrow.
func (r round) serve(town *forecasttest.Town, sites int) (heldKg []float64) {
	const bankKg = 40
	random := rand.New(rand.NewPCG(1, 2))
	for i := range sites {
		rate, every := 0.6+random.Float64(), []int{1, 1, 29}[i%3]
		use := forecasttest.Noisy(i, steady(rate))
		c := &town.Customers[town.Add(every, i%every, use)]
		c.CylinderKg, c.Cylinders, c.ReserveCylinders, c.Replaced = bankKg/2, 2, 2*(i%2), nil
		draw, standbyKg := r.draw+r.drawSd*random.NormFloat64(), c.ReserveKg()
		kg, swapAtKg := standbyKg, standbyKg
		for day := today - forecasttest.PastDays + civil.Date(i%30); day <= today; day++ {
			if kg <= swapAtKg {
				s := retailer.Swap{Date: day}
				backKg := max(kg-standbyKg, 0)
				if standbyKg > 0 && random.Float64() < r.both {
					s.Cylinders, backKg = 4, kg
				}
				if random.Float64() < r.weighed && len(c.Replaced) > 0 {
					s.Weighed, s.LeftKg = true, max(backKg+0.2*random.NormFloat64(), 0)
				}
				c.Replace(s)
				kg += c.PutKg(s) - backKg
				swapAtKg = 3 + (standbyKg+6)*random.Float64()
			}
			kg -= draw * use(day)
		}
		heldKg = append(heldKg, kg)
	}
	return heldKg
}

func TestBoundsHoldTheGasInBothBanks(t *testing.T) {
	const sites = 400
	for name, r := range map[string]round{
		"some returns are weighed":     {draw: 1.04, drawSd: 0.03, weighed: 0.3},
		"both banks are often swapped": {draw: 0.96, drawSd: 0.02, weighed: 0.3, both: 0.5},
		"nothing is weighed":           {draw: 1, drawSd: 0.012},
	} {
		town := forecasttest.NewTown()
		heldKg := r.serve(town, sites)
		outlooks, flags := predict(t, snapshotOf(town), forecast.DefaultParams())
		var below, above, errorKg float64
		for i, o := range outlooks {
			trueKg := heldKg[i] - o.ReserveKg
			errorKg += math.Abs(o.Expected(tomorrow)-trueKg) / sites
			if trueKg < o.Quantile(tomorrow, 0.05) {
				below += 1.0 / sites
			} else if trueKg > o.Quantile(tomorrow, 0.95) {
				above += 1.0 / sites
			}
		}
		if below < 0.01 || below > 0.08 || above < 0.01 || above > 0.09 || errorKg > 2 {
			t.Errorf("%s: the truth is below the bounds at %.3f of the sites and above at %.3f, and the error is %.2f kg", name, below, above, errorKg)
		}
		if doubted := slices.Concat(noticed(flags, plan.FlagSizeInDoubt), noticed(flags, plan.FlagGasMissing), noticed(flags, plan.FlagMayBeDry)); len(doubted) > sites/100 {
			t.Errorf("%s: sound sites are flagged: %v", name, doubted)
		}
	}
}
