package stock

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Story is one of several accounts of a stock, of which only one is true: the
// house is empty, or its meter is stuck.
type Story struct {
	Chance     float64
	ExpectedKg []float64 // as in an Outlook
	QuantileKg []float64
}

// Mix returns the outlook of a stock that follows one of several outlooks of the
// same days, each with a probability in proportion to its chance. The point
// forecast and the reserve are those of the outlook in the middle, which keeps
// the absolute error least. The other fields are the first outlook's.
func Mix(chances []float64, outlooks []Outlook) Outlook {
	mixed := outlooks[0]
	var total float64
	for _, chance := range chances {
		total += chance
	}
	if len(outlooks) == 1 || total <= 0 {
		return mixed
	}
	middle := &outlooks[median(chances, total, outlooks)]
	mixed.ExpectedKg, mixed.ReserveKg = middle.ExpectedKg, middle.ReserveKg
	mixed.QuantileKg, mixed.Stories = middle.QuantileKg, nil
	for i := range outlooks {
		for _, s := range outlooks[i].stories() {
			if s.Chance *= chances[i] / total; s.Chance > 0 {
				s.QuantileKg = alignReserve(s.QuantileKg, outlooks[i].ReserveKg, mixed.ReserveKg)
				mixed.Stories = append(mixed.Stories, s)
			}
		}
	}
	return mixed
}

// median returns the index of the outlook that has half the chance below it on its first day.
func median(chances []float64, total float64, outlooks []Outlook) int {
	order := make([]int, len(outlooks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(outlooks[a].ExpectedKg[0], outlooks[b].ExpectedKg[0]) })
	var passed float64
	for _, i := range order {
		if passed += chances[i]; passed >= total/2 {
			return i
		}
	}
	return order[len(order)-1]
}

// alignReserve moves the quantiles below zero of a story whose reserve is ownKg,
// so that the site is dry at -commonKg, as in the other stories.
func alignReserve(quantileKg []float64, ownKg, commonKg float64) []float64 {
	if ownKg == commonKg {
		return quantileKg
	}
	aligned := slices.Clone(quantileKg)
	for k, kg := range aligned {
		switch {
		case kg >= 0:
		case kg > -ownKg:
			aligned[k] = kg * commonKg / ownKg
		default:
			aligned[k] = kg + ownKg - commonKg
		}
	}
	return aligned
}

// stories returns the outlook's stories, or the one that it is itself.
func (o *Outlook) stories() []Story {
	if len(o.Stories) > 0 {
		return o.Stories
	}
	return []Story{{1, o.ExpectedKg, o.QuantileKg}}
}

// mixedBelow is Below for an outlook with stories.
func (o *Outlook) mixedBelow(day civil.Date, kg float64) float64 {
	var chance float64
	for i := range o.Stories {
		s := &o.Stories[i]
		index, fallKg := locate(s.ExpectedKg, day.Sub(o.First))
		chance += s.Chance * below(quantilesOn(s.QuantileKg, index), kg+fallKg)
	}
	return min(chance, 1)
}

// mixedQuantile is Quantile for an outlook with stories. The answer lies
// between the stories' own quantiles, and is found there by bisection.
func (o *Outlook) mixedQuantile(day civil.Date, p float64) float64 {
	const toleranceKg, mostSteps = 0.005, 60
	z := distuv.UnitNormal.Quantile(p)
	lowKg, highKg := math.Inf(1), math.Inf(-1)
	for i := range o.Stories {
		s := &o.Stories[i]
		index, fallKg := locate(s.ExpectedKg, day.Sub(o.First))
		kg := quantileAt(quantilesOn(s.QuantileKg, index), z) - fallKg
		lowKg, highKg = min(lowKg, kg), max(highKg, kg)
	}
	for step := 0; step < mostSteps && highKg-lowKg > toleranceKg; step++ {
		if kg := (lowKg + highKg) / 2; o.mixedBelow(day, kg) < p {
			lowKg = kg
		} else {
			highKg = kg
		}
	}
	if p < 0.5 { // the outer end, so that a bound holds a story that has no spread
		return lowKg
	}
	return highKg
}

// credibleChance is the least chance of a story that somebody might act on.
const credibleChance = 0.05

// DryDaysAtStake returns the days without gas to be expected if the doubts about
// this stock were ignored: if no visit came until the most hopeful of its credible
// stories runs dry, or else until the outlook ends. It is 0 for a stock that is
// certain, and for one that is dry in every story, as nothing is left to find out.
func (o *Outlook) DryDaysAtStake() float64 {
	var dryDays float64
	stories := o.stories()
	for i := range o.Days() {
		hasGas := func(s Story) bool {
			return s.Chance >= credibleChance && quantilesOn(s.QuantileKg, i)[medianScore] > -o.ReserveKg
		}
		if !slices.ContainsFunc(stories, hasGas) {
			break
		}
		dryDays += o.Below(o.First.Add(i), -o.ReserveKg)
	}
	return dryDays
}
