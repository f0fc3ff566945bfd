package experiment

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/paper"
	"github.com/lpgplan/lpgplan/internal/forecast/pooled"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// conventionalModels are the paper's five, and the default policy's.
var conventionalModels = [...]string{"MaxModel", "kNN", "EachMean", "TQ", "AllMean", "Pooled"}

// guesses are a day's use by each of conventionalModels.
type guesses [len(conventionalModels)]float64

// ConventionalResult compares the forecasts of a day's use for conventional meters.
type ConventionalResult struct {
	Period
	Models []ModelScore
}

// ModelScore is how one model did.
type ModelScore struct {
	Name   string
	RMSE   []float64 // m3 a day, for each meter, sorted
	Upward float64   // share of forecasts that were at least the actual use
}

// Summary returns the mean, median, interquartile range and maximum of the RMSE.
func (s ModelScore) Summary() (mean, median, iqr, maximum float64) {
	at := func(p float64) float64 { return daily.Quantile(s.RMSE, p) }
	return stat.Mean(s.RMSE, nil), at(0.5), at(0.75) - at(0.25), at(1)
}

// meterErrors sums one meter's errors, for each model.
type meterErrors struct {
	days            float64
	squares, upward guesses
}

func (e *meterErrors) add(g guesses, actualM3 float64) {
	e.days++
	for k, m3 := range g {
		e.squares[k] += (m3 - actualM3) * (m3 - actualM3)
		if m3 >= actualM3 {
			e.upward[k]++
		}
	}
}

// Conventional hides each smart meter's readings on 28 days in 29, forecasts its
// use on each day of the period from what was known that morning, and compares
// that with the hidden reading. The paper's models take their settings from p.
// A period with nothing to score is a *fault.Error.
func Conventional(ctx context.Context, depots []retailer.Records, period Period, p forecast.Params) (*ConventionalResult, error) {
	if err := period.check(); err != nil {
		return nil, err
	}
	var all []meterErrors
	for i := range depots {
		errors, err := conventionalErrors(ctx, &depots[i], period, p)
		if err != nil {
			return nil, err
		}
		all = append(all, slices.DeleteFunc(errors, func(e meterErrors) bool { return e.days == 0 })...)
	}
	if len(all) == 0 {
		return nil, period.noSmartMeters()
	}
	result := &ConventionalResult{Period: period}
	for k, name := range conventionalModels {
		score, days := ModelScore{Name: name}, 0.0
		for _, e := range all {
			score.RMSE = append(score.RMSE, math.Sqrt(e.squares[k]/e.days))
			score.Upward += e.upward[k]
			days += e.days
		}
		score.Upward /= days
		slices.Sort(score.RMSE)
		result.Models = append(result.Models, score)
	}
	return result, nil
}

// conventionalErrors returns the errors of one depot's smart meters.
func conventionalErrors(ctx context.Context, rec *retailer.Records, period Period, p forecast.Params) ([]meterErrors, error) {
	smart := *rec
	smart.Meters = slices.DeleteFunc(slices.Clone(rec.Meters), func(m retailer.Meter) bool { return !m.Smart })
	actual, _ := snapshot.Take(&smart, period.To+1)
	errors := make([]meterErrors, len(smart.Meters))
	for day := period.From; day <= period.To; day++ {
		if !slices.ContainsFunc(actual.Meters, func(m retailer.MeterUse) bool { _, ok := dayUse(&m, day); return ok }) {
			continue
		}
		for fold := range folds {
			guessed, err := guessDay(ctx, &smart, day, fold, p)
			if err != nil {
				return nil, err
			}
			for i := range actual.Meters {
				g, hidden := guessed[actual.Meters[i].ID]
				if m3, read := dayUse(&actual.Meters[i], day); hidden && read {
					errors[i].add(g, m3)
				}
			}
		}
	}
	return errors, nil
}

// guessDay hides one fold of the meters, and returns the guesses by meter ID
// for those of them that have a reading and neighbours.
func guessDay(ctx context.Context, rec *retailer.Records, day civil.Date, fold int, p forecast.Params) (map[string]guesses, error) {
	snap, _ := snapshot.Take(rec, day)
	for i := fold; i < len(snap.Meters); i += folds {
		snap.Meters[i] = Hide(snap.Meters[i], i)
	}
	panel, cfg := daily.New(&snap), p.PaperConfig()
	cfg.OnlyKNN = true
	meters := paper.Extrapolate(panel, cfg)
	paths, err := paper.Predict(ctx, panel, meters, 1, cfg, p.ProviderTrend)
	if err != nil {
		return nil, err
	}
	ours, allMean := pooled.Expect(panel, &snap, 1), paper.AllMean(panel)
	guessed := map[string]guesses{}
	for i := range panel.Meters {
		if m := &panel.Meters[i]; !m.Smart && meters[i].Rule == paper.KNN && m.Customer.Active(day) {
			guessed[m.ID] = guesses{paper.MaxModel(m, p.ProviderTrend), paths[i].M3[0], paper.EachMean(m), paper.ThirdQuartile(m), allMean, ours[i][daily.Days]}
		}
	}
	return guessed, nil
}
