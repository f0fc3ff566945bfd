package forecast

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// gas is what is believed of a site at one moment: the gas in both its banks,
// and how fast its meters' m3 draw that down. The two are jointly normal, as in
// a Kalman filter, so that evidence of the one corrects the other.
type gas struct {
	kg, variance float64 // negative kg are use that the site could not meet
	// draw is the kg that leave the cylinders for each kg that the meters show at the setting m3_per_kg.
	draw, drawVariance float64
	covariance         float64
}

const (
	// strayShare of the evidence has nothing to do with the yield: a weight is
	// mistyped, a swap was never recorded, a pipe leaks before the meter.
	strayShare = 0.03
	// A stray sighting of an empty bank says that the gas is below a bound, but not
	// how far. It is taken to be strayDepth of the surprise further down, give or take as much.
	strayDepth = 0.3
	// leastVariance keeps a gas that is known exactly from dividing by zero.
	leastVariance = 1e-9
)

func (g gas) sd() float64 { return math.Sqrt(max(g.variance, leastVariance)) }

// leastDraw returns a draw that the true one exceeds with a probability of 95%.
func (g gas) leastDraw() float64 {
	return distuv.Normal{Mu: g.draw, Sigma: math.Sqrt(g.drawVariance)}.Quantile(0.05)
}

// chanceBelow returns the probability that the gas is at most kg.
func (g gas) chanceBelow(kg float64) float64 { return distuv.UnitNormal.CDF((kg - g.kg) / g.sd()) }

// after returns the gas once the meters have shown meteredKg more, with an error of that variance.
func (g gas) after(meteredKg, variance float64) gas {
	g.kg -= meteredKg * g.draw
	g.variance += meteredKg*meteredKg*g.drawVariance - 2*meteredKg*g.covariance + variance*g.draw*g.draw
	g.variance = max(g.variance, 0)
	g.covariance -= meteredKg * g.drawVariance
	return g
}

// set replaces the gas by an amount that owes nothing to what was there before.
func (g *gas) set(kg, variance float64) { g.kg, g.variance, g.covariance = kg, variance, 0 }

// clamp cuts the gas off below 0 and above mostKg, and keeps the mean and variance of the result.
func (g *gas) clamp(mostKg float64) {
	sd := g.sd()
	low, high := -g.kg/sd, (mostKg-g.kg)/sd
	below, above := distuv.UnitNormal.CDF(low), distuv.UnitNormal.Survival(high)
	inside := max(1-below-above, 0)
	if inside == 0 {
		g.set(min(max(g.kg, 0), mostKg), 0)
		return
	}
	lowDensity, highDensity := distuv.UnitNormal.Prob(low), distuv.UnitNormal.Prob(high)
	mean := below*low + above*high + lowDensity - highDensity
	meanSquare := below*low*low + above*high*high + inside + low*lowDensity - high*highDensity
	g.kg += sd * mean
	g.variance *= max(meanSquare-mean*mean, 0)
	g.covariance *= inside
}

// fit says how well a piece of evidence agreed with what was believed.
type fit struct {
	likelihood float64
	sound      float64 // the probability that it is no stray
}

func newFit(likelihood, strayLikelihood float64) fit {
	total := (1-strayShare)*likelihood + strayShare*strayLikelihood
	return fit{total, (1 - strayShare) * likelihood / total}
}

// observe takes the evidence that a site which holds heldKg when full had kg.
// A stray is believed if it finds less gas than expected, and half believed if more.
func (g *gas) observe(kg, heldKg float64) fit {
	f := newFit(distuv.Normal{Mu: g.kg, Sigma: g.sd()}.Prob(kg), 1/heldKg)
	doubtKg := max(kg-g.kg, 0) / 2
	stray := *g
	stray.set(kg-doubtKg, doubtKg*doubtKg)
	*g = blend(g.revised(kg, 0), stray, f.sound)
	return f
}

// observeBelow takes the evidence that the site had at most kg.
func (g *gas) observeBelow(kg float64) fit {
	const strayChance = 0.5
	chance := g.chanceBelow(kg)
	f := newFit(chance, strayChance)
	stray := *g
	if g.kg > kg {
		depthKg := strayDepth * min(g.kg-kg, kg)
		stray.set(kg-depthKg, depthKg*depthKg)
	}
	sound := stray
	if chance > 0 { // the moments of a truncated normal distribution
		score := (kg - g.kg) / g.sd()
		hazard := distuv.UnitNormal.Prob(score) / chance
		sound = g.revised(g.kg-g.sd()*hazard, g.variance*max(1-hazard*(score+hazard), 0))
	}
	*g = blend(sound, stray, f.sound)
	return f
}

// revised returns the belief once the gas is known to have this mean and variance.
func (g gas) revised(kg, variance float64) gas {
	gain := g.covariance / max(g.variance, leastVariance)
	return gas{
		kg: kg, variance: variance,
		draw:         g.draw + gain*(kg-g.kg),
		drawVariance: max(g.drawVariance+gain*gain*(variance-g.variance), 0),
		covariance:   gain * variance,
	}
}

// blend returns the belief with the moments of one that is a with the probability chance, and otherwise b.
func blend(a, b gas, chance float64) gas {
	mean := func(x, y float64) float64 { return chance*x + (1-chance)*y }
	apart := chance * (1 - chance)
	kgApart, drawApart := a.kg-b.kg, a.draw-b.draw
	return gas{
		kg:           mean(a.kg, b.kg),
		variance:     mean(a.variance, b.variance) + apart*kgApart*kgApart,
		draw:         mean(a.draw, b.draw),
		drawVariance: mean(a.drawVariance, b.drawVariance) + apart*drawApart*drawApart,
		covariance:   mean(a.covariance, b.covariance) + apart*kgApart*drawApart,
	}
}

func square(x float64) float64 { return x * x }
