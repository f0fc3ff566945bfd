package retailer

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	// UsualDelayShare is the delay share of a depot with no recorded times: a
	// stop planned four hours into the day is over 20 minutes late one time in six.
	UsualDelayShare = 0.08
	// usualDelayStops is how many recorded stops weigh as much as UsualDelayShare.
	usualDelayStops = 40
	// delayChance is the chance that a normal error is under one standard deviation.
	delayChance = 0.84
	// leastOut keeps a small delay at the day's first stops from counting as a large share.
	leastOut = civil.Clock(3600)
	// The delay share stays within these, as times may be entered in the evening, or copied from the plan.
	leastDelayShare, mostDelayShare = 0.02, 0.3
)

// TimedStop is a planned stop whose record says when it was done.
type TimedStop struct {
	TruckLeft civil.Clock // when the plan had the truck leave on its first trip
	Planned   civil.Clock // when the plan had the stop end
	Done      civil.Clock
}

// DelayShare returns the doubt in a planned arrival: the delay, as a share of
// the time since the truck left, that one stop in six exceeds. It is a
// quantile, so that a few stops made out of order do not move it.
func DelayShare(stops []TimedStop) float64 {
	if len(stops) == 0 {
		return UsualDelayShare
	}
	shares := make([]float64, len(stops))
	for i, s := range stops {
		shares[i] = float64(s.Done-s.Planned) / float64(max(s.Planned-s.TruckLeft, leastOut))
	}
	slices.Sort(shares)
	count := float64(len(shares))
	seen := shares[int(math.Ceil(delayChance*count))-1]
	seen = min(max(seen, leastDelayShare), mostDelayShare)
	return (count*seen + usualDelayStops*UsualDelayShare) / (count + usualDelayStops)
}
