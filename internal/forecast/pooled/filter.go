package pooled

import "math"

// The states of a filter. With f the day's factor, a meter's use, in units of
// its level, is
//
//	follow f + flat (1 - f) + early shoulder(f) + size (drift + spell + noise)
//
// The first three terms are its curve, and size grows about as the root of that.
const (
	follow = iota // how strongly it follows the factor
	flat          // the share that ignores the season: cooking, a restaurant
	early         // heats before the others do, or after
	drift         // a change of habit that fades over weeks
	spell         // guests, a trip: fades over days
	states
)

type vector [states]float64

const (
	// The days in which drift and spell fade to 1/e.
	driftDays = 30
	spellDays = 2.5
	// growth is the share of the variance that grows with the square of the use, not with the use.
	growth = 0.1
	// minSquareSize keeps some doubt about a meter from which nothing is expected.
	minSquareSize = 0.01
	// minVariance keeps divisions finite.
	minVariance = 1e-6

	// The noise ratio starts as if priorSpans had shown it to be 1, remembers
	// about noiseSpans daily readings, and counts an error as at most wildZ.
	priorSpans = 4
	noiseSpans = 25
	wildZ      = 5
	// evidenceDays is how long a profile is credited with a good forecast.
	evidenceDays = 200
)

var (
	driftKept, spellKept = math.Exp(-1.0 / driftDays), math.Exp(-1.0 / spellDays)
	fade                 = vector{1, 1, 1, driftKept, spellKept}
)

// shoulder peaks between summer and winter, where homes differ most in whether they heat.
func shoulder(factor float64) float64 {
	const peak = 0.9
	return factor/peak*math.Exp(1-factor/peak) - 0.5
}

// day is what a filter needs to know of one day.
type day struct {
	factor, early float64
	weekday       float64 // the meter's own multiplier
}

// filter is a Kalman filter of one meter. It also tracks the sum of the use
// since the last reading, so that a reading after a day and one after a month
// are the same kind of observation.
type filter struct {
	*profile
	shock vector // variance added each day
	mean  vector
	cov   [states]vector

	sum, sumVariance float64
	sumCov           vector

	squares, count float64 // of the standardised errors, fading
	evidence       float64 // log likelihood, fading
}

func newFilter(t *profile) filter {
	f := filter{profile: t, mean: t.start}
	for i, sd := range t.startSd {
		f.cov[i][i] = sd * sd
		f.shock[i] = t.walkSd[i]*t.walkSd[i] + sd*sd*(1-fade[i]*fade[i])
	}
	return f
}

// curve returns the use of a day with no drift or spell.
func (f *filter) curve(d day) float64 {
	return f.mean[follow]*d.factor + f.mean[flat]*(1-d.factor) + f.mean[early]*d.early
}

// step adds a day to the sum, and returns the use expected on it.
func (f *filter) step(d day) float64 {
	usual := (1-f.factorShare)*max(f.curve(d), 0) + f.factorShare*d.factor + minSquareSize
	size := math.Sqrt(usual*(1-growth+growth*usual)) * d.weekday
	toFollow, toFlat, toEarly := d.factor*d.weekday, (1-d.factor)*d.weekday, d.early*d.weekday
	use, variance := 0.0, f.noiseSd*f.noiseSd*size*size
	// Most of the forecast's time is spent here, so the loops over the states are written out.
	add := func(i int, load float64) {
		row := &f.cov[i]
		shared := row[follow]*toFollow + row[flat]*toFlat + row[early]*toEarly + (row[drift]+row[spell])*size
		use += f.mean[i] * load
		variance += (2*f.sumCov[i] + shared) * load
		f.sumCov[i] += shared
	}
	add(follow, toFollow)
	add(flat, toFlat)
	add(early, toEarly)
	add(drift, size)
	add(spell, size)
	f.fadeState(drift, driftKept)
	f.fadeState(spell, spellKept)
	for i := range states {
		row := &f.cov[i]
		row[drift], row[spell] = row[drift]*driftKept, row[spell]*spellKept
		row[i] += f.shock[i]
	}
	f.sum += use
	f.sumVariance += variance
	return use
}

func (f *filter) fadeState(i int, keep float64) {
	row := &f.cov[i]
	row[0], row[1], row[2], row[3], row[4] = row[0]*keep, row[1]*keep, row[2]*keep, row[3]*keep, row[4]*keep
	f.sumCov[i] *= keep
	f.mean[i] *= keep
}

// forgetting is how much of a filter's past a reading after some days leaves it.
type forgetting struct{ evidenceDivisor, noiseKept float64 }

func forgettingOver(days int) forgetting {
	return forgetting{1 + float64(days)/evidenceDays, 1 / (1 + math.Sqrt(float64(days))/noiseSpans)}
}

// observe corrects the states by the use that was read, and starts a new sum.
func (f *filter) observe(use float64, forget forgetting) {
	miss, precision := use-f.sum, 1/(f.sumVariance+minVariance)
	c0, c1, c2, c3, c4 := f.sumCov[0], f.sumCov[1], f.sumCov[2], f.sumCov[3], f.sumCov[4]
	for i := range states {
		row, gain := &f.cov[i], f.sumCov[i]*precision
		f.mean[i] += gain * miss
		row[0], row[1], row[2], row[3], row[4] = row[0]-gain*c0, row[1]-gain*c1, row[2]-gain*c2, row[3]-gain*c3, row[4]-gain*c4
	}
	ratio, square := f.noiseRatio(), miss*miss*precision
	// The likelihood is Student's t with 5 degrees of freedom, so that one odd day does not choose the profile.
	tail := 1 + square/(5*ratio)
	cube := tail * tail * tail
	f.evidence = f.evidence/forget.evidenceDivisor - math.Log(ratio/precision*cube*cube)/2
	f.squares, f.count = f.squares*forget.noiseKept+min(square, wildZ*wildZ*ratio), f.count*forget.noiseKept+1
	f.restart()
}

// restart drops the sum.
func (f *filter) restart() { f.sum, f.sumVariance, f.sumCov = 0, 0, vector{} }

// noiseRatio is how much larger this meter's squared errors have been than the profile says.
func (f *filter) noiseRatio() float64 { return (f.squares + priorSpans) / (f.count + priorSpans) }
