package pooled

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/forecast/season"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

const (
	// partPower is how an error shrinks when only the later part of the unread days counts.
	partPower = 0.8
	// gapDoubt is the relative error of the use guessed for a gap between readings.
	gapDoubt = 0.3
	// stuckScore is the quantile from which down a meter that looks stuck is
	// taken to be so: an empty house is the likelier cause.
	stuckScore = -1
)

// Stretch is the days over which a site's stock has been drawn.
type Stretch struct {
	doubt    season.Doubt
	parts    []part
	since    int
	variance float64 // of the days that lie before the last readings
}

// part is one meter of a stretch.
type part struct {
	*Path
	from      int     // its first unread day that counts
	skippedM3 float64 // unread use before that
}

// Stretch starts a site's stretch on the day since, which may lie outside the
// panel. usedM3 returns the use of one of the panel's meters between two days.
func (f *Forecast) Stretch(p *daily.Panel, site daily.Site, since int, usedM3 func(meter, from, to int) float64) Stretch {
	s := Stretch{doubt: f.Doubt, since: since}
	for i := site.From; i < site.To; i++ {
		m, path := &p.Meters[i], &f.Paths[i]
		piece := part{Path: path, from: max(since, m.ReadTo())}
		if since > daily.Days {
			piece.skippedM3 = path.UnreadM3[min(since-daily.Days, len(path.UnreadM3)-1)]
		} else if since > m.ReadTo() {
			piece.skippedM3 = max(path.UnreadM3[0]-usedM3(i, since, daily.Days), 0)
		}
		s.parts = append(s.parts, piece)
		readTo := since
		for _, span := range m.Spans {
			switch {
			case span.To <= since:
				continue
			case span.From < since: // the replacement fell between two readings
				after := float64(span.To-since) / float64(span.Days())
				s.variance += 4 * after * (1 - after) * path.Unevenness * span.M3
			case span.From > readTo:
				s.variance += square(gapDoubt * usedM3(i, readTo, span.From))
			}
			readTo = span.To
		}
	}
	return s
}

// PastVariance returns that of a site's use between two days of the panel, in
// m3 squared, roughly.
func (f *Forecast) PastVariance(p *daily.Panel, site daily.Site, from, to int, usedM3 func(meter, from, to int) float64) (variance float64) {
	for i := site.From; i < site.To; i++ {
		readTo := from
		for _, span := range p.Meters[i].Spans {
			if span.To <= from || span.From >= to {
				continue
			}
			inside := float64(min(span.To, to)-max(span.From, from)) / float64(span.Days())
			variance += 4*inside*(1-inside)*f.Paths[i].Unevenness*span.M3 + square(gapDoubt*usedM3(i, readTo, span.From))
			readTo = span.To
		}
		variance += square(gapDoubt * usedM3(i, readTo, to))
	}
	return variance
}

// Spread returns the error of the stock, in m3, at the start of a day after the
// panel. The meters' own errors are independent; that of the factor is shared.
func (s *Stretch) Spread(day int) (spread Spread) {
	if day <= s.since {
		return spread
	}
	var shared, hiddenM3 float64
	for _, p := range s.parts {
		scale := 1.0
		if p.skippedM3 > 0 {
			scale = math.Pow(max(1-p.skippedM3/p.UnreadM3[day-daily.Days], 0), partPower)
		}
		for k, own := range p.Spreads[day-daily.Days] {
			spread[k] += square(scale * own)
		}
		shared += p.PerFactor * math.Sqrt(s.doubt.Variance(p.from, day))
		if p.Flag.Kind == Stuck {
			hiddenM3 += p.Flag.UsualM3 * float64(day-max(s.since, p.Flag.From))
		}
	}
	for k, z := range stock.Scores {
		spread[k] = math.Copysign(math.Sqrt(spread[k]+z*z*(shared*shared+s.variance)), z)
		if z < stuckScore {
			spread[k] -= hiddenM3
		}
	}
	return spread
}
