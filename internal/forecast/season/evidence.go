package season

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
)

const (
	// With enoughDaily meters read on a day, the longer spans that end on it add nothing.
	enoughDaily = 30
	// One meter's use, relative to its level, varies around the factor by
	// these variances: on one day, and as the mean of a longer span.
	dayVariance  = 0.15
	spanVariance = 0.05
	// A meter counts for at most outlierRatio times the factor, and as much again.
	outlierRatio = 4
	levelRounds  = 3
)

// evidence is the mean relative use of the meters whose spans end on one day.
// It measures the weighted mean of the factor over the days from "from" on.
type evidence struct {
	from     int
	weights  []float64
	value    float64
	variance float64
}

// over returns what e would measure if the factor were series.
func (e *evidence) over(series []float64) float64 {
	return floats.Dot(e.weights, series[e.from:e.from+len(e.weights)])
}

// tally gathers the spans of one kind that end on one day.
type tally struct {
	count, sum float64
	byLength   []float64 // how many have each length, from 1
}

func (t *tally) add(days int, relative float64) {
	for len(t.byLength) < days {
		t.byLength = append(t.byLength, 0)
	}
	t.byLength[days-1]++
	t.count++
	t.sum += relative
}

// evidence sums up the tally. Its variance follows the rough factor where that is
// higher, or one meter that has stopped would count as a very exact measure.
func (t *tally) evidence(to int, meterVariance float64, rough Series) evidence {
	e := evidence{from: to - len(t.byLength), weights: make([]float64, len(t.byLength)), value: t.sum / t.count}
	var weight float64
	for i := range e.weights {
		days := len(e.weights) - i
		weight += t.byLength[days-1] / t.count / float64(days)
		e.weights[i] = weight
	}
	e.variance = meterVariance * max(e.value, e.over(rough.Daily), minFactor) / t.count
	return e
}

// gather returns what the meters say of the factor, oldest first. Their levels are
// measured against a rough idea of it.
func gather(p *daily.Panel, rough Series) []evidence {
	days, spans := make([]tally, daily.Days+1), make([]tally, daily.Days+1)
	for s, relative := range relativeRates(p, rough) {
		kind := spans
		if s.Days() == 1 {
			kind = days
		}
		kind[s.To].add(s.Days(), min(relative, outlierRatio*(1+rough.Over(s.From, s.To)/float64(s.Days()))))
	}
	var all []evidence
	for to := range days {
		if days[to].count > 0 {
			all = append(all, days[to].evidence(to, dayVariance, rough))
		}
		if spans[to].count > 0 && days[to].count < enoughDaily {
			all = append(all, spans[to].evidence(to, spanVariance, rough))
		}
	}
	return all
}

// roughFactor alternates between the meters' levels and the days' means, so
// that a meter seen only in winter is not taken for a large one.
func roughFactor(p *daily.Panel) Series {
	rough := newSeries(slices.Repeat([]float64{1}, daily.Days))
	for range levelRounds {
		// Each span adds to a range of days: the changes are noted here, and summed below.
		use, meters := make([]float64, daily.Days+1), make([]float64, daily.Days+1)
		for s, relative := range relativeRates(p, rough) {
			use[s.From] += relative
			use[s.To] -= relative
			meters[s.From]++
			meters[s.To]--
		}
		floats.CumSum(use, use)
		floats.CumSum(meters, meters)
		for d := range use {
			use[d] = max(use[d]/max(meters[d], 1), minFactor)
		}
		rough = newSeries(use[:daily.Days])
	}
	return rough
}

// relativeRates yields each span with its daily use over its meter's level, leaving out meters that never moved.
func relativeRates(p *daily.Panel, factor Series) iter.Seq2[daily.Span, float64] {
	return func(yield func(daily.Span, float64) bool) {
		for i := range p.Meters {
			level := factor.Level(p.Meters[i].Spans)
			for _, s := range p.Meters[i].Spans {
				if level > 0 && !yield(s, s.Rate()/level) {
					return
				}
			}
		}
	}
}
