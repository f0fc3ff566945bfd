package stock

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

func TestOutlookHoldsANormalExactly(t *testing.T) {
	o := Outlook{First: civil.NewDate(2024, 11, 5)}
	o.AppendNormal(10, 0)
	o.AppendNormal(7, 2)
	for _, p := range []float64{1e-4, 0.05, 0.3, 0.5, 0.95, 0.999} {
		kg := distuv.Normal{Mu: 7, Sigma: 2}.Quantile(p)
		if math.Abs(o.Quantile(o.First+1, p)-kg) > 1e-9 || math.Abs(o.Below(o.First+1, kg)-p) > 1e-9 {
			t.Errorf("at %g: quantile %g, probability %g", p, o.Quantile(o.First+1, p), o.Below(o.First+1, kg))
		}
	}
	if o.Below(o.First, 9.9) != 0 || o.Below(o.First, 10) != 1 {
		t.Error("a certain stock has an uncertain risk")
	}
	if o.Expected(o.First+3) != 1 || o.EmptyOn() != o.First+3 {
		t.Errorf("past its end: %g kg, empty on %s", o.Expected(o.First+3), o.EmptyOn())
	}
}
