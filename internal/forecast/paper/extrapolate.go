// Package paper is the forecast of Yoshida et al.: a learner for each smart
// meter, and for each conventional one the mean of its nearest smart meters.
// It also has the baselines that they compare it with.
package paper

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// Config holds the method's settings.
type Config struct {
	Neighbours  int  // k
	SimilarDays int  // n_s
	Forest      bool // a random forest in place of the SVR
	OnlyKNN     bool // keep to the neighbours even where they do not reach a meter's level
}

// Rule is how a meter's unread and future days are estimated.
type Rule string

// The rules.
const (
	Learner Rule = "learner" // from its own daily readings
	KNN     Rule = "knn"     // from the nearest smart meters
	TQ      Rule = "tq"      // the third quartile of its own days
	Peers   Rule = "peers"   // from other customers, as it was never read
	Max     Rule = "max"     // the provider's MaxModel
)

// Meter is a meter brought up to date.
type Meter struct {
	Rule       Rule
	M3         []float64 // each day of the panel
	Neighbours []Neighbour
}

const (
	// A smart meter has its own learner, and serves as a neighbour, if it was
	// read within freshDays and has minDailyReadings in its last OwnDays.
	freshDays        = 7
	minDailyReadings = 14
	// gapDays of known use beside a gap are averaged to fill it.
	gapDays = 7
)

// Extrapolate fills in every day of every meter of the panel.
func Extrapolate(p *daily.Panel, cfg Config) []Meter {
	meters := make([]Meter, len(p.Meters))
	var pool []donor
	for i := range p.Meters {
		m := &p.Meters[i]
		if !m.Smart || m.ReadTo() < daily.Days-freshDays {
			continue
		}
		if read := m.Even(1); len(daily.Known(read[daily.Days-OwnDays:])) >= minDailyReadings {
			meters[i] = Meter{Rule: Learner, M3: fillGaps(m.Even(daily.Days))}
			pool = append(pool, donor{i, read})
		}
	}
	pool = daily.Thin(pool, MaxDonors)
	peerRate := p.PeerRate()
	for i := range p.Meters {
		switch m := &p.Meters[i]; {
		case len(m.Spans) == 0:
			meters[i] = Meter{Rule: Peers, M3: slices.Repeat([]float64{peerRate * m.ShareKg}, daily.Days)}
		case meters[i].Rule != Learner:
			meters[i] = fromNeighbours(m, pool, meters, cfg)
		}
	}
	return meters
}

func fromNeighbours(m *daily.Meter, pool []donor, meters []Meter, cfg Config) Meter {
	use, readTo := m.Even(daily.Days), m.ReadTo()
	near, reached := nearest(use[:readTo], pool, cfg)
	if len(near) == 0 || !reached && !cfg.OnlyKNN {
		return constant(m, TQ, ThirdQuartile(m))
	}
	fillGaps(use[:readTo])
	for d := readTo; d < daily.Days; d++ {
		use[d] = 0
		for _, n := range near {
			use[d] += n.Weight * meters[n.Meter].M3[d]
		}
	}
	return Meter{Rule: KNN, M3: use, Neighbours: near}
}

// constant continues a meter from its last reading at a fixed rate.
func constant(m *daily.Meter, rule Rule, rate float64) Meter {
	use := m.Even(daily.Days)
	fillGaps(use[:m.ReadTo()])
	for d := m.ReadTo(); d < daily.Days; d++ {
		use[d] = rate
	}
	return Meter{Rule: rule, M3: use}
}

// fillGaps replaces each run of NaN by the mean of the known days beside it.
func fillGaps(use []float64) []float64 {
	for from := 0; from < len(use); from++ {
		if !math.IsNaN(use[from]) {
			continue
		}
		to := from
		for to < len(use) && math.IsNaN(use[to]) {
			to++
		}
		rate := mean(daily.Known(use[max(from-gapDays, 0):min(to+gapDays, len(use))]))
		for ; from < to; from++ {
			use[from] = rate
		}
	}
	return use
}
