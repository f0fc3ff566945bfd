package pooled

import (
	"context"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// profile is a guess at how a meter behaves, in units of its level.
type profile struct {
	start   vector // the mean before any reading
	startSd vector // drift and spell keep theirs
	walkSd  vector // the daily change of the curve's states
	noiseSd float64
	// factorShare of the factor is mixed into the size of its errors, as a home
	// that has not heated so far may start when the others do.
	factorShare float64
}

const kinds = 3

var profiles = [kinds]profile{
	{ // follows the season, with changing habits
		start: vector{follow: 1}, startSd: vector{0.5, 0.27, 0.42, 0.17, 0.17},
		walkSd: vector{0.0015, 0.0015, 0.0018}, noiseSd: 0.23, factorShare: 0.55,
	},
	{ // follows the season like a thermostat
		start: vector{follow: 1}, startSd: vector{0.5, 0.17, 0.25, 0.07, 0.06},
		walkSd: vector{0.001, 0.001, 0.0006}, noiseSd: 0.23, factorShare: 0.55,
	},
	{ // all but ignores the season
		start: vector{follow: 1, flat: 0.9}, startSd: vector{0.5, 0.2, 0.03, 0.08, 0.09},
		walkSd: vector{0.001, 0.001, 0}, noiseSd: 0.23, factorShare: 0.03,
	},
}

// priorShares are how common the profiles are taken to be, until the meters show otherwise.
var priorShares = [kinds]float64{0.5, 0.3, 0.2}

// learnShares fits the shares of the profiles by expectation-maximisation.
func (c *pool) learnShares(p *daily.Panel) {
	const rounds, priorMeters = 10, 10
	var meters []*daily.Meter
	for i := range p.Meters {
		if c.inUse(&p.Meters[i]) {
			meters = append(meters, &p.Meters[i])
		}
	}
	meters = daily.Thin(meters, shareMeters)
	trackers := make([]tracker, len(meters))
	// Nothing can cancel the context, so there is no error.
	_ = daily.Each(context.Background(), len(meters), func(i int) { trackers[i] = c.follow(&story{Meter: *meters[i]}, nil) })
	for range rounds {
		var counts [kinds]float64
		for i := range trackers {
			for k, w := range trackers[i].weights() {
				counts[k] += w
			}
		}
		for k := range counts {
			c.shares[k] = (counts[k] + priorMeters*priorShares[k]) / float64(len(trackers)+priorMeters)
		}
	}
}
