// Package season finds the daily factor that a depot's meters have in common,
// and forecasts it. The factor is the mean of each meter's use over its own
// level, so it averages about 1 over the history.
//
// It is a Gaussian process around a curve of the temperature. The process holds
// what the curve misses: a slow drift, spells of a few days, weekdays, holidays,
// and the error of any temperature that was not observed. Smart meters observe
// it day by day; where they are few, conventional ones observe its sums.
package season

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// minFactor keeps the factor positive, as meters' use is divided by it.
const minFactor = 0.02

// Series is a daily factor on a panel's time line.
type Series struct {
	Daily []float64
	sums  []float64
}

func newSeries(factor []float64) Series {
	sums := make([]float64, len(factor)+1)
	floats.CumSum(sums[1:], factor)
	return Series{factor, sums}
}

// Over returns the sum of the factor from the start of one day to the start of another.
func (s Series) Over(from, to int) float64 { return s.sums[to] - s.sums[from] }

// Level returns a meter's use for each unit of the factor, or 0 if it has no spans.
func (s Series) Level(spans []daily.Span) float64 {
	var m3, factor float64
	for _, span := range spans {
		m3 += span.M3
		factor += s.Over(span.From, span.To)
	}
	return m3 / max(factor, minFactor)
}

// Factor is the common factor, past and future, with its uncertainty.
type Factor struct {
	Series
	Doubt Doubt
}

// Doubt is the error of the factor: [i][j] sums the covariances between the
// first i and the first j days from doubtFrom on.
type Doubt [][]float64

// doubtFrom is the first day for which the factor's error is kept.
const doubtFrom = daily.Days - 70

// Variance returns that of the factor's sum from the start of one day to the start of another.
func (d Doubt) Variance(from, to int) float64 {
	i, j := max(from-doubtFrom, 0), max(to-doubtFrom, 0)
	return max(d[j][j]-2*d[i][j]+d[i][i], 0)
}

// Fit returns the factor for the panel's days and for ahead days after them.
func Fit(p *daily.Panel, snap *retailer.Snapshot, ahead int) *Factor {
	w := newWeather(snap.Weather, snap.Depot.At.Lat, p.First, daily.Days+ahead)
	all := gather(p, roughFactor(p))
	c := fitCurve(w, all)
	// Long spans hide the weather from the rough factor, which the curve knows.
	hidden := len(snap.Weather) > 0 && slices.ContainsFunc(all, func(e evidence) bool { return len(e.weights) > 1 })
	for n := 0; hidden && n < levelRounds; n++ {
		all = gather(p, newSeries(c.factor))
		c = fitCurve(w, all)
	}
	k := newKernel(c, w, p, snap.Depot.Calendar)
	post := condition(k.matrix(1), c.factor, all)
	post = condition(k.matrix(post.surprise()), c.factor, all)
	factor := post.mean()
	for d := range factor {
		factor[d] = max(factor[d], minFactor, c.factor[d]/4)
	}
	return &Factor{newSeries(factor), summedArea(post.covariance(doubtFrom))}
}

// summedArea returns the sums of all the blocks of m that start at its corner.
func summedArea(m *mat.Dense) [][]float64 {
	n, _ := m.Dims()
	sums := [][]float64{make([]float64, n+1)}
	for i := range n {
		row := make([]float64, n+1)
		floats.CumSum(row[1:], m.RawRowView(i))
		floats.Add(row, sums[i])
		sums = append(sums, row)
	}
	return sums
}

// The standard deviations, at a factor of 1, and the memories of what the curve misses.
const (
	driftSd, driftDays = 0.10, 60.0
	spellSd, spellDays = 0.10, 2.2
	daySd              = 0.05
	weekdaySd          = 0.03
	holidaySd          = 0.05
	// sizePower is how these grow with the factor.
	sizePower = 0.7
)

// kernel is the prior covariance of the factor between two days.
type kernel struct {
	curve
	size, weatherSd       []float64 // by day
	holiday               []bool
	missedLag, weatherLag []float64 // by the days between
}

func newKernel(c curve, w weather, p *daily.Panel, calendar retailer.Calendar) kernel {
	k := kernel{curve: c}
	for d, factor := range c.factor {
		k.size = append(k.size, math.Pow(max(factor, 0.1), sizePower))
		k.weatherSd = append(k.weatherSd, c.perDegree[d]*w.sdC[d]*feltShare)
		k.holiday = append(k.holiday, calendar.Holiday(p.Date(d)))
		lag := float64(d)
		missed := driftSd*driftSd*math.Exp(-lag/driftDays) + spellSd*spellSd*math.Exp(-lag/spellDays)
		if d%7 == 0 {
			missed += weekdaySd * weekdaySd
		}
		k.missedLag = append(k.missedLag, missed)
		k.weatherLag = append(k.weatherLag, math.Pow(anomalyMemory, lag))
	}
	k.missedLag[0] += daySd * daySd
	return k
}

// feltShare of an error in the temperature reaches the use: walls smooth the rest away.
const feltShare = 0.7

// matrix returns the covariances, with those of what the curve misses times scale.
func (k kernel) matrix(scale float64) *mat.Dense {
	n := len(k.size)
	cells := make([]float64, n*n)
	for i := range n {
		var unsure terms // the curve's coefficients are not known either
		for t, sd := range k.priorSd {
			unsure[t] = sd * sd * k.terms[i][t]
		}
		for j := range i + 1 {
			missed := k.missedLag[i-j]
			if k.holiday[i] && k.holiday[j] {
				missed += holidaySd * holidaySd
			}
			cov := unsure.dot(k.terms[j]) + scale*k.size[i]*k.size[j]*missed + k.weatherSd[i]*k.weatherSd[j]*k.weatherLag[i-j]
			cells[i*n+j], cells[j*n+i] = cov, cov
		}
	}
	return mat.NewDense(n, n, cells)
}
