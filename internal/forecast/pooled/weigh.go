package pooled

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast/daily"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// A run is weighed in two steps. Its score says how likely it is to be more than
// the usual scatter. But an empty house and a stuck meter give the very same
// readings, so what is then likely rests on how each kind of fault comes about,
// and on whether the site can have supplied the gas.
const (
	// At these scores a run is as likely to be odd as not. A dial that is read by eye gets less credit.
	oddScore      = 4.3
	oddScoreByEye = 3.5
	// The odds grow with this power of the score.
	scorePower = 6
	// A run and the next span that each have shiftScore, and cancel, are as likely one shifted reading as not.
	shiftScore      = 2.0
	smartShiftScore = 4.0
	// People who come home to a cold house use much at once, so it is never more likely than mostShifted.
	mostShifted = 0.85

	// The odds that a meter is at fault, where it shows far too little. One that
	// moves again by itself has hardly been stuck, unless it stood for much longer than holidayDays.
	stuckOdds         = 0.7
	missingOdds       = 0.45
	recoveredOdds     = 0.03
	mostRecoveredOdds = 0.2
	holidayDays       = 7
	// Usage under tenthShare of what is expected may have lost a decimal place.
	tenthShare = 0.12
	// A meter that has shown little for missingDays, and nobody has found fault with, has half the odds.
	missingDays = 60

	// Too much is as likely a fault as real at these ratios: in one reading by eye, in one
	// from a feed, in a run of usage figures, and on an index that goes on rising as fast.
	slipRatio  = 4.0
	spikeRatio = 8.0
	unitRatio  = 4.0
	leakRatio  = 20.0
	// However much it is, a leak keeps leakOdds, unless the site cannot have held the gas.
	leakOdds = 0.4

	// High use with lastingScore is as likely a change as scatter, and a change lasts with lastingChance.
	lastingScore  = 2.5
	lastingChance = 0.4

	// replacedChance is that of a meter being gone, whose readings end where another's begin.
	replacedChance = 0.9
)

// weigh returns the doubt about a run, and the end of the spans that it concerns.
func (c *pool) weigh(m *daily.Meter, r *run) (d Doubt, end int) {
	d = Doubt{
		Kind: r.kind, From: m.Spans[r.start].From, To: m.Spans[r.end-1].To, Readings: r.end - r.start,
		Latest: r.end == len(m.Spans), M3: r.m3, UsualM3: r.expectedM3,
	}
	mayCatchUp := !m.ByUsage || r.kind == Still
	if shifted := r.shiftedChance(m.Smart); mayCatchUp && shifted > 0.5 {
		d.Kind, d.To, d.Readings, d.Latest = Shifted, m.Spans[r.end].To, d.Readings+1, false
		d.M3, d.UsualM3, d.Odd, d.Wrong = r.both.m3, r.both.expectedM3, shifted, min(shifted, mostShifted)
		return d, r.end + 1
	}
	byEye := !m.Smart && d.Readings == 1
	evenScore := oddScore
	if byEye {
		evenScore = oddScoreByEye
	}
	d.Odd = chance(math.Pow(r.score()/evenScore, scorePower))
	if d.Odd < leastOdds {
		return d, r.end
	}
	faultOdds := c.lowOdds(m, &d, r.start)
	if r.kind == High {
		faultOdds = highOdds(m, &d, r)
	}
	wrong := d.Odd * chance(faultOdds)
	d.Wrong = chance(wrong / (1 - wrong) * c.supplyOdds(m, &d))
	return d, r.end
}

// lasting returns the doubt whether high use that is believed, and goes on, is the new level.
func (r *run) lasting(d Doubt) Doubt {
	believed := d.Kind == High && d.Latest && !d.LikelyWrong()
	d.Kind, d.Wrong = Lasting, 0
	if believed && d.Days() > 1 {
		d.Wrong = lastingChance * chance(math.Pow(r.score()/lastingScore, scorePower))
	}
	return d
}

func chance(odds float64) float64 { return 1 - 1/(1+odds) }

// shiftedChance returns the chance that the reading which ends a run came late or was mistyped.
func (r *run) shiftedChance(smart bool) float64 {
	if !r.adjoined {
		return 0
	}
	own, next := r.score(), r.next.score()
	if own*next >= 0 {
		return 0
	}
	lesser := min(math.Abs(own), math.Abs(next))
	// The miss that is left must be small beside the one that is made up.
	left := math.Abs(r.both.m3-r.both.expectedM3) / math.Abs(r.m3-r.expectedM3)
	if left > 0.5 && math.Abs(r.both.score()) > shiftScore {
		return 0
	}
	if smart { // a day of little use is often followed by one of much
		return chance(math.Pow(lesser/smartShiftScore, scorePower))
	}
	return chance(math.Pow(lesser/shiftScore, scorePower))
}

// lowOdds returns the odds that a meter which shows far too little is at fault.
func (c *pool) lowOdds(m *daily.Meter, d *Doubt, start int) float64 {
	end := c.first.Add(d.To)
	dialChanged := end == m.From || slices.ContainsFunc(m.Changed, func(day civil.Date) bool { return day >= end && day <= end+1 })
	allButStill := d.M3 <= nothingShare*d.UsualM3 || m.ByUsage && d.M3 <= tenthShare*d.UsualM3
	// A usage of zero is as common a placeholder as any, and no later one makes up for it.
	placeholders := m.ByUsage && allButStill
	recovered := !d.Latest && !dialChanged && !placeholders
	habit := 1 + float64(stillBefore(m.Spans[:start], d.Days()))
	switch {
	case recovered && allButStill:
		return min(recoveredOdds*max(square(float64(d.Days())/holidayDays), 1), mostRecoveredOdds) / habit
	case recovered:
		return recoveredOdds
	case allButStill:
		return stuckOdds / habit
	case m.ByUsage || !m.Smart && d.Readings == 1:
		return stuckOdds
	}
	return missingOdds / (1 + square(float64(d.Days())/missingDays))
}

// stillBefore returns how often beyond once a meter has stood still for as many days, and then moved again.
func stillBefore(spans []daily.Span, days int) (times int) {
	still := 0
	for _, s := range spans {
		if s.M3 == 0 {
			still += s.Days()
			continue
		}
		if still >= days {
			times++
		}
		still = 0
	}
	return max(times-1, 0)
}

// highOdds returns the odds that a meter which shows far too much is at fault.
func highOdds(m *daily.Meter, d *Doubt, r *run) float64 {
	ratio := r.ratio()
	odds := square(ratio / leakRatio)
	switch {
	case d.Readings == 1 && !m.Smart && d.Latest:
		odds = ratio / slipRatio
	case d.Readings == 1:
		// Any summer day may see as much use as an average one.
		odds = square(min(ratio, r.m3/(r.level*float64(d.Days()))) / spikeRatio)
	case m.ByUsage:
		odds = ratio / unitRatio
	}
	return min(odds, 1/leakOdds)
}

const (
	// Gas beyond supplyMargin times what a site holds, between two replacements, makes a story
	// less likely by this power of the excess. A replacement may have gone unrecorded.
	supplyMargin = 1.2
	supplyPower  = 4
)

// supplyOdds returns how much better the site's replacements fit if the doubted readings are wrong.
func (c *pool) supplyOdds(m *daily.Meter, d *Doubt) float64 {
	holdsM3 := (m.Customer.CapacityKg() + m.Customer.ReserveKg()) * c.m3PerKg
	readM3, usualM3 := supplyMargin*holdsM3, supplyMargin*holdsM3 // the most in any cycle
	for i, replaced := range m.Customer.Replaced {
		from, to := replaced.Sub(c.first), daily.Days
		if i+1 < len(m.Customer.Replaced) {
			to = min(to, m.Customer.Replaced[i+1].Sub(c.first))
		}
		doubted := daily.Span{From: d.From, To: d.To, M3: 1}
		share := within(doubted, from, to)
		if share == 0 {
			continue
		}
		var otherM3 float64
		for _, s := range m.Spans {
			if s.To <= d.From || s.From >= d.To {
				otherM3 += within(s, from, to)
			}
		}
		readM3, usualM3 = max(readM3, otherM3+share*d.M3), max(usualM3, otherM3+share*d.UsualM3)
	}
	if holdsM3 == 0 {
		return 1
	}
	return math.Pow(readM3/usualM3, supplyPower)
}

// within returns a span's gas between two days, if it is spread evenly.
func within(s daily.Span, from, to int) float64 {
	return s.Rate() * float64(max(min(s.To, to)-max(s.From, from), 0))
}
