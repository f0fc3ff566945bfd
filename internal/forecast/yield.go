package forecast

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// The yield of a site is kept as its draw: the kg that leave the cylinders for
// each kg that its meters show at the setting m3_per_kg. The model has two levels:
//
//	a site's draw = 1 + the retailer's offset + the site's own offset
//
// The retailer's offset comes from its gas and climate, a site's from its meter
// and regulator. The retailer's offset and the scatter of the sites' offsets are
// learnt together, on a grid, from the evidence of all sites.
const (
	// The setting is mostly right to within usualOffset. With the probability
	// roughChance it is a rough figure, and off by about roughOffset.
	usualOffset = 0.004
	roughOffset = 0.035
	roughChance = 0.05
	// oddShare of the sites lie about oddOffset from the others, as a worn meter does.
	oddShare  = 0.015
	oddOffset = 0.08
	// The grid of the retailer's offset has offsetSteps of offsetStep on either side of 0.
	offsetStep  = 0.0025
	offsetSteps = 64
	// mostTeachers is how many sites are enough to learn the retailer's yield from.
	mostTeachers = 600
)

// scatters are the possible standard deviations of the sites' offsets, with their chances before any evidence.
var scatters = [...]struct{ sd, chance float64 }{{0.003, 0.78}, {0.01, 0.15}, {0.02, 0.035}, {0.03, 0.02}, {0.045, 0.01}, {0.07, 0.005}}

// lesson is what one site's evidence says of its draw less 1, whatever was believed before.
type lesson struct{ offset, variance float64 }

// lessonOf returns what moved the draw from 1, give or take oddOffset, to where it is in g.
func lessonOf(g gas) (l lesson, taught bool) {
	const leastGain = 0.01 // of precision, as a share of what there was
	before, after := 1/(oddOffset*oddOffset), 1/max(g.drawVariance, leastVariance)
	if after < (1+leastGain)*before {
		return lesson{}, false
	}
	return lesson{offset: (g.draw - 1) * after / (after - before), variance: 1 / (after - before)}, true
}

// densities returns the chance of a lesson from a usual site and from an odd one.
func (l lesson) densities(offset, scatter float64) (usual, odd float64) {
	density := func(sd float64) float64 {
		variance := l.variance + sd*sd
		return math.Exp(-(l.offset-offset)*(l.offset-offset)/(2*variance)) / math.Sqrt(variance)
	}
	return (1 - oddShare) * density(scatter), oddShare * density(max(oddOffset, scatter))
}

// yields is the distribution of the draw of a site that has no evidence of its own.
type yields struct {
	draw, sd float64
	// shape is the stock's error for each kg of its standard deviation. Its tails are heavier than normal ones.
	shape stock.Spread
}

// hypothesis is a point of the grid.
type hypothesis struct{ offset, scatter, chance float64 }

var untaughtYields = sync.OnceValue(func() yields { return summarise(weighHypotheses(nil)) })

// learnYields returns what the sites' lessons say of any other site.
func learnYields(lessons []lesson) yields {
	if len(lessons) == 0 {
		return untaughtYields()
	}
	return summarise(weighHypotheses(daily.Thin(lessons, mostTeachers)))
}

// weighHypotheses returns the points of the grid that the lessons leave possible.
func weighHypotheses(lessons []lesson) (possible []hypothesis) {
	const leastChance, leastDensity = 1e-6, 1e-12
	var (
		grid       []hypothesis
		logChances []float64
	)
	for step := -offsetSteps; step <= offsetSteps; step++ {
		offset := float64(step) * offsetStep
		prior := (1-roughChance)*distuv.Normal{Sigma: usualOffset}.Prob(offset) + roughChance*distuv.Normal{Sigma: roughOffset}.Prob(offset)
		for _, scatter := range scatters {
			logChance := math.Log(prior * scatter.chance)
			for _, l := range lessons {
				usual, odd := l.densities(offset, scatter.sd)
				logChance += math.Log(usual + odd + leastDensity)
			}
			grid = append(grid, hypothesis{offset: offset, scatter: scatter.sd})
			logChances = append(logChances, logChance)
		}
	}
	logTotal := floats.LogSumExp(logChances)
	for i, h := range grid {
		if h.chance = math.Exp(logChances[i] - logTotal); h.chance > leastChance {
			possible = append(possible, h)
		}
	}
	return possible
}

func summarise(hypotheses []hypothesis) yields {
	var meanOffset float64
	for _, h := range hypotheses {
		meanOffset += h.chance * h.offset
	}
	middle := offsetQuantile(hypotheses, 0.5)
	var spread stock.Spread
	for k, z := range stock.Scores {
		if z != 0 { // a greater draw is less stock
			spread[k] = middle - offsetQuantile(hypotheses, distuv.UnitNormal.Survival(z))
		}
	}
	const floatNoise = 1e-9 // so that a site with no evidence is drawn at the setting exactly
	if math.Abs(meanOffset) < floatNoise {
		meanOffset = 0
	}
	return yields{draw: 1 + meanOffset, sd: spread.Sd(), shape: spread.Times(1 / spread.Sd())}
}

// offsetQuantile returns the draw less 1 that the share p of the sites lie below, by bisection.
func offsetQuantile(hypotheses []hypothesis, p float64) float64 {
	const widest, tolerance = 0.5, 1e-5
	low, high := -widest, widest
	for high-low > tolerance {
		offset := (low + high) / 2
		var below float64
		for _, h := range hypotheses {
			usual := distuv.UnitNormal.CDF((offset - h.offset) / h.scatter)
			odd := distuv.UnitNormal.CDF((offset - h.offset) / max(oddOffset, h.scatter))
			below += h.chance * ((1-oddShare)*usual + oddShare*odd)
		}
		if below < p {
			low = offset
		} else {
			high = offset
		}
	}
	return (low + high) / 2
}

// varianceFor returns how far the draw of a site with a lesson may lie from the
// retailer's. It is wider as far as the lesson shows the site to be an odd one.
func (y yields) varianceFor(l lesson, taught bool) float64 {
	variance := y.sd * y.sd
	if !taught {
		return variance
	}
	usual, odd := l.densities(y.draw-1, y.sd)
	oddChance := 1.0
	if usual > 0 {
		oddChance = max(odd/(usual+odd)-oddShare, 0)
	}
	return variance + oddChance*max(oddOffset*oddOffset-variance, 0)
}
