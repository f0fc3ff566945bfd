package forecast

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// scaleErrorKg is the standard deviation of a weighing.
	scaleErrorKg = 0.3
	// Cylinders count as empty when no more came back than emptyKg and heelShare
	// of what they hold: a scale shows a little, and the last of the gas stays in.
	emptyKg   = 0.5
	heelShare = 0.01
	// untimedDays is the standard deviation of the moment of what has a date and no time.
	untimedDays = 0.3
	// sureChance is how likely it must be that the standby bank was in use, and not
	// spent, for a swap to count as adding to the gas and nothing else.
	sureChance = 0.95
	// Where a site's record starts in mid-course, its standby bank is taken to
	// lack midCourseShare of its gas, give or take as much.
	midCourseShare = 0.15
)

// ledger follows a site's gas through one story of its meters and its swaps.
//
// A swap of one bank out of two takes the emptier. If the standby bank has been
// drawn on, nothing comes back and what was drawn stays missing; if not, the
// site is full again. Either way it then holds min(gas, standby bank) + what was put in.
type ledger struct {
	*account
	meters *metered
	story  story

	// The site held gas at the start of since, counting what later swaps have only added.
	gas   gas
	since civil.Date

	standbyKg float64 // what the standby bank holds when full
	reserveKg float64 // the part of the gas that is not reported as the bank in use
	mostKg    float64 // the gas cannot be more
	dry       bool    // a call has said so, and no swap has followed

	likelihood float64 // of all the evidence
	misfit     misfit  // the latest evidence that did not fit
}

// misfit is evidence of far less gas than the meters accounted for.
type misfit struct {
	date      civil.Date
	missingKg float64
}

// follow replays a site's swaps and sightings up to the delivery date. The
// draw starts from a normal distribution with the given mean and variance.
func (a *account) follow(meters *metered, s story, draw, drawVariance float64) ledger {
	l := ledger{account: a, meters: meters, story: s, likelihood: 1, gas: gas{draw: draw, drawVariance: drawVariance}}
	swaps := s.swaps(a)
	var opened civil.Date // sightings up to that day are of cylinders that have gone
	if len(swaps) == 0 {
		l.guess()
	} else {
		l.open(swaps[0])
		opened = swaps[0].Date
		swaps = swaps[1:]
	}
	for _, seen := range a.Sightings {
		if seen.Date <= opened || seen.Date > a.date {
			continue
		}
		// What is seen on the day of a swap is seen before it.
		for len(swaps) > 0 && swaps[0].Date < seen.Date {
			l.swap(swaps[0])
			swaps = swaps[1:]
		}
		l.sight(seen)
	}
	for _, swap := range swaps {
		l.swap(swap)
	}
	return l
}

// guess opens the ledger of a site with no replacement on record. Nothing is known of its standby bank.
func (l *ledger) guess() {
	l.since, l.mostKg, l.standbyKg = l.asOf, l.CapacityKg(), l.ReserveKg()
	doubtKg := doubtShare * l.CapacityKg()
	l.gas.set(l.guessedKg(), doubtKg*doubtKg)
}

// open starts the ledger with a swap.
func (l *ledger) open(s retailer.Swap) {
	l.since, l.standbyKg = s.Date, l.standbyKgAfter(s)
	l.gas.set(l.standbyKg, 0)
	if midCourse := l.Replaced[0] < s.Date; midCourse && !refilled(l.Customer, s) {
		doubtKg := midCourseShare * l.standbyKg
		l.gas.set(l.standbyKg-doubtKg, doubtKg*doubtKg)
	}
	if l.SwappedBoth(s) {
		l.gas.set(0, 0)
	}
	l.put(s, l.gas.kg)
	l.gas.kg += l.usedBefore(s)
}

// at returns the gas at the start of day.
func (l *ledger) at(day civil.Date) gas {
	if day <= l.since {
		return l.gas
	}
	sdKg := l.meters.spread(l.since, day).Sd() / l.m3PerKg
	return l.gas.after(l.meteredKg(l.since, day), sdKg*sdKg)
}

func (l *ledger) meteredKg(from, to civil.Date) float64 { return l.meters.m3(from, to) / l.m3PerKg }

// usedBefore returns the part of its day's use that came before a swap whose time is known.
func (l *ledger) usedBefore(s retailer.Swap) float64 {
	if s.Time == 0 {
		return 0
	}
	return l.gas.draw * l.meteredKg(s.Date, s.Date+1) * float64(s.Time) / float64(civil.EndOfDay)
}

// swap takes a replacement, and the weight of what came back.
func (l *ledger) swap(s retailer.Swap) {
	oneOfTwo := l.ReserveCylinders > 0 && !l.SwappedBoth(s)
	earlyKg := l.usedBefore(s)
	before := l.at(s.Date)
	before.kg -= earlyKg
	if l.dry {
		before.set(0, 0)
	} else if s.Weighed {
		l.weigh(&before, s, oneOfTwo)
	}
	onStandby := before.chanceBelow(l.standbyKg) - before.chanceBelow(0)
	if oneOfTwo && !l.dry && !s.Weighed && onStandby > sureChance {
		// The ledger keeps its day, so it does not matter how the use between two readings splits around the swap.
		l.put(s, before.kg)
		return
	}
	if oneOfTwo {
		before.clamp(l.standbyKg)
	} else {
		before.set(0, 0)
	}
	l.gas, l.since = before, s.Date
	l.gas.kg += earlyKg
	l.put(s, before.kg)
}

// put adds a swap's cylinders to the keptKg that stayed at the site.
func (l *ledger) put(s retailer.Swap, keptKg float64) {
	putKg := l.PutKg(s)
	l.gas.kg += putKg
	l.dry = false
	if l.SwappedBoth(s) {
		l.standbyKg = l.standbyKgAfter(s)
		l.reserveKg, l.mostKg = l.standbyKg, putKg
		return
	}
	l.reserveKg, l.mostKg = keptKg, l.standbyKg+putKg
	if changedOver := keptKg < l.standbyKg; changedOver {
		l.standbyKg = l.standbyKgAfter(s)
	}
}

// weigh corrects the gas before a swap by what came back.
func (l *ledger) weigh(before *gas, s retailer.Swap, oneOfTwo bool) {
	before.variance += scaleErrorKg * scaleErrorKg
	if s.Time == 0 {
		before.variance += square(untimedDays * l.meteredKg(s.Date-1, s.Date))
	}
	var stayedKg float64
	if oneOfTwo {
		stayedKg = l.standbyKg
	}
	expectedKg := before.kg
	if limitKg := emptyBelowKg(l.Customer, s); s.LeftKg <= limitKg {
		l.note(before.observeBelow(stayedKg+limitKg), s.Date, expectedKg-stayedKg)
	} else {
		l.note(before.observe(stayedKg+s.LeftKg, l.mostKg), s.Date, expectedKg-stayedKg-s.LeftKg)
	}
}

// sight takes a call with no gas, or a changeover indicator seen red.
func (l *ledger) sight(seen retailer.Sighting) {
	if l.dry || seen.Seen == retailer.Away {
		return
	}
	g := l.at(seen.Date)
	expectedKg := g.kg
	dayKg := l.meteredKg(seen.Date-1, seen.Date)
	g.variance += scaleErrorKg*scaleErrorKg + square(untimedDays*dayKg)
	if seen.Seen == retailer.NoGas {
		// The gas gave out at some time of the day before.
		l.note(g.observe(-dayKg/2, l.mostKg), seen.Date, expectedKg)
		g.set(0, 0)
		l.dry, l.mostKg = true, 0
	} else {
		l.note(g.observeBelow(l.standbyKg), seen.Date, expectedKg-l.standbyKg)
		g.kg = min(g.kg, l.standbyKg)
		l.reserveKg, l.mostKg = l.standbyKg, l.standbyKg
	}
	l.gas, l.since = g, seen.Date
}

// note keeps how well evidence fitted that found missingKg less than expected.
func (l *ledger) note(f fit, date civil.Date, missingKg float64) {
	l.likelihood *= f.likelihood
	if f.sound < 0.5 && missingKg > 0 {
		l.misfit = misfit{date, missingKg}
	}
}
