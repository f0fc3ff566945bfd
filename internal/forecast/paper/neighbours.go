package paper

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// Neighbour is a smart meter, by its index in the panel, with its share Sim*.
type Neighbour struct {
	Meter  int
	Weight float64
}

// donor is a smart meter that may serve as a neighbour.
type donor struct {
	meter int
	read  []float64 // NaN on the days that it missed
}

// MaxDonors smart meters may serve as neighbours, which keeps the search linear in the number of meters.
const MaxDonors = 2000

const (
	// minDistance, in m3 squared, stands in for a distance of zero.
	minDistance = 1e-9
	// A meter is out of reach when its level and its neighbours' differ by more
	// than reachRatio times and by more than reachM3 a day.
	reachRatio = 1.5
	reachM3    = 0.1
)

// nearest returns the donors most like the last days of use, and whether they reach its level.
func nearest(use []float64, pool []donor, cfg Config) (near []Neighbour, reached bool) {
	type match struct {
		donor
		distance float64
	}
	from := max(len(use)-cfg.SimilarDays-1, 0) // the sum in Sim runs from 0 to n_s
	own := use[from:]
	known := daily.Known(own)
	best := make([]match, 0, cfg.Neighbours+1)
	for _, d := range pool {
		distance, ok := squaredDistance(own, d.read[from:len(use)], len(known))
		at := len(best)
		for at > 0 && distance < best[at-1].distance {
			at--
		}
		if ok && at < cfg.Neighbours {
			best = slices.Insert(best, at, match{d, distance})
			best = best[:min(len(best), cfg.Neighbours)]
		}
	}
	var total, level float64
	for _, m := range best {
		total += 1 / m.distance
	}
	for _, m := range best {
		weight := 1 / m.distance / total
		near = append(near, Neighbour{m.meter, weight})
		level += weight * mean(daily.Known(m.read[from:len(use)]))
	}
	low, high := min(level, mean(known)), max(level, mean(known))
	return near, high <= reachRatio*low || high-low <= reachM3
}

// squaredDistance sums over the days that both know, and scales the sum up to
// all the days wanted, so that a meter does not come nearer by missing days. It
// needs half of them.
func squaredDistance(a, b []float64, wanted int) (distance float64, ok bool) {
	shared := 0
	for i, v := range a {
		if diff := v - b[i]; !math.IsNaN(diff) {
			distance += diff * diff
			shared++
		}
	}
	return max(distance*float64(wanted)/float64(max(shared, 1)), minDistance), 2*shared >= wanted
}
