package paper

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

// Path is a meter's forecast from the panel's end on. The errors of its days
// are taken to be independent and normal.
type Path struct {
	M3        []float64
	Variances []float64 // of each day's error
}

// Predict forecasts days days for each meter, by the Rule and Neighbours that
// extrapolation gave it. Only the Max rule uses trend.
func Predict(ctx context.Context, p *daily.Panel, meters []Meter, days int, cfg Config, trend float64) ([]Path, error) {
	paths := make([]Path, len(meters))
	flat := func(rate, variance float64) Path {
		return Path{slices.Repeat([]float64{rate}, days), slices.Repeat([]float64{variance}, days)}
	}
	peerRate := p.PeerRate()
	err := daily.Each(ctx, len(meters), func(i int) {
		switch m := &p.Meters[i]; meters[i].Rule {
		case Learner:
			from := max(m.Spans[0].From, daily.Days-OwnDays)
			use, read := fillGaps(m.Even(daily.Days))[from:], m.Even(1)[from:]
			paths[i].M3 = fit(use, cfg.Forest).forecast(use, days)
			paths[i].Variances = heldOutVariances(use, read, days, cfg.Forest)
		case TQ:
			paths[i] = flat(ThirdQuartile(m), variance(ownDays(m)))
		case Max:
			paths[i] = flat(MaxModel(m, trend), 0)
		case Peers:
			rate := peerRate * m.ShareKg
			paths[i] = flat(rate, rate*rate)
		case KNN:
			paths[i] = flat(0, 0)
		}
	})
	if err != nil {
		return nil, err
	}
	for i, m := range meters {
		for _, n := range m.Neighbours {
			floats.AddScaled(paths[i].M3, n.Weight, paths[n.Meter].M3)
			floats.AddScaled(paths[i].Variances, n.Weight, paths[n.Meter].Variances)
		}
	}
	return paths, nil
}
