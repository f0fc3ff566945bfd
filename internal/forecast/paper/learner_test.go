package paper

import (
	"math/rand/v2"
	"testing"
)

// The homes' use wanders, so a forecast further ahead is further off.
func TestVariancesAreThoseOfTheErrorsToCome(t *testing.T) {
	const homes, days = 300, 7
	var claimed, found [days]float64
	rng := rand.New(rand.NewPCG(1, 0))
	for range homes {
		use, strayed := make([]float64, OwnDays+days), 0.0
		for d := range use {
			strayed = 0.85*strayed + rng.NormFloat64()
			use[d] = 10 + strayed
		}
		past, coming := use[:OwnDays], use[OwnDays:]
		forecast, variances := fit(past, false).forecast(past, days), heldOutVariances(past, past, days, false)
		for d := range days {
			claimed[d] += variances[d]
			miss := coming[d] - forecast[d]
			found[d] += miss * miss
		}
	}
	for d := range days {
		if share := claimed[d] / found[d]; share < 0.8 || share > 1.3 {
			t.Errorf("%d days ahead the variance is %.2f times the squared error", d+1, share)
		}
	}
	if claimed[days-1] < 1.5*claimed[0] {
		t.Errorf("the variances do not grow with the horizon: %.0f", claimed)
	}
}

func TestAShortOrUnreadHistoryStillHasVariances(t *testing.T) {
	use := []float64{1, 3, 1, 3, 1, 3, 1, 3, 1, 3, 1, 3}
	for _, v := range heldOutVariances(use, use, 12, false) {
		if v != variance(use) {
			t.Fatalf("with one error to go by the variance is %v, and that of the use %v", v, variance(use))
		}
	}
}
