package forecast

import (
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	noReplacement    notice.Kind = "no_replacement"
	usedMoreThanHeld notice.Kind = "used_more_than_held"
	calledWithNoGas  notice.Kind = "called_with_no_gas"
	cyclesFitSmaller notice.Kind = "cycles_fit_smaller"
	swapNeverMade    notice.Kind = "swap_never_made"
	stoppedWhenEmpty notice.Kind = "stopped_when_empty"
	lessThanMetered  notice.Kind = "less_than_metered"
	drawsMore        notice.Kind = "draws_more"
)

const (
	// swapMargin is how many times a site's gas must have been read before a swap
	// is suspected: cylinders and the m3 in a kg are not exact.
	swapMargin = 1.2
	// flagChance is the probability from which a story is worth the dispatcher's time.
	flagChance = 0.05
	// misfitDays is how long evidence that did not fit is named, and misfitShare how much of a bank must have been missing.
	misfitDays  = 14
	misfitShare = 0.15
	// oddDraw is how much faster than the retailer's a site's cylinders must surely empty to be named.
	oddDraw = 0.1
)

func (a *account) flag(kind plan.FlagKind, says notice.Kind, fields notice.Fields) plan.Flag {
	fields["customer"] = a.ID
	return plan.NewFlag(kind, a.ID, "", says.With(fields))
}

// flags names what the records themselves say of a site, under any method.
func (a *account) flags() (flags []plan.Flag) {
	if a.Owed(a.date) {
		flags = append(flags, a.flag(plan.FlagNoGas, calledWithNoGas, notice.Fields{"date": a.OwedSince().String()}))
	}
	if a.guessed() && !a.Ended(a.date) && !a.Owed(a.date) {
		flags = append(flags, a.flag(plan.FlagNoReplacement, noReplacement, notice.Fields{"kg": notice.Decimal(a.guessedKg(), 0), "date": a.asOf.String()}))
	}
	return flags
}

// doubts names what is odd about an active site's meters and swaps. The likeliest ledger comes first.
func (s *siteForecast) doubts(ledgers []ledger) []plan.Flag {
	if !s.Active(s.asOf) {
		return nil
	}
	likeliest := &ledgers[0]
	since := likeliest.since
	if s.guessed() {
		since = 0
	} else if likeliest.gas.variance > leastVariance && s.ReserveCylinders > 0 {
		since = min(since, s.LastReplaced(s.lastRecorded-1))
	}
	flags := meterFlags(s.metered, since, s.date)
	if !s.guessed() {
		flags = append(flags, s.overdrawn(likeliest.meters)...)
	}
	return append(flags, s.storyFlags(ledgers)...)
}

// overdrawn names a site whose meters have passed more gas than it held.
func (s *siteForecast) overdrawn(meters *metered) []plan.Flag {
	last := s.latest()
	read := s.lastRead()
	if read <= last.Date {
		return nil
	}
	readKg := meters.m3(last.Date, read) / s.m3PerKg
	heldKg := s.bankKgAfter(last) + s.standbyKgAfter(last)
	if readKg <= swapMargin*heldKg || s.Owed(s.date) {
		return nil
	}
	if doubtKg := 2 * meters.spread(last.Date, read).Sd() / s.m3PerKg; readKg-doubtKg <= swapMargin*heldKg {
		return nil
	}
	return []plan.Flag{s.flag(plan.FlagUnrecordedSwap, usedMoreThanHeld, notice.Fields{
		"used": notice.Decimal(readKg, 0), "date": last.Date.String(), "held": notice.Decimal(heldKg, 0),
	})}
}

// storyFlags names the likely stories that differ from the records, or else gas that the meters do not account for.
func (s *siteForecast) storyFlags(ledgers []ledger) (flags []plan.Flag) {
	var smaller, phantom, ranOut float64
	var stopped story
	for _, l := range ledgers {
		if l.story.bankKg > 0 {
			smaller += l.story.chance
		}
		if !l.story.phantom.IsZero() {
			phantom += l.story.chance
		}
		if !l.story.ranOut.IsZero() {
			ranOut += l.story.chance
			stopped = l.story
		}
	}
	if ranOut >= flagChance {
		flags = append(flags, s.flag(plan.FlagMayBeDry, stoppedWhenEmpty, notice.Fields{"date": stopped.ranOut.String()}))
	}
	likeliest := &ledgers[0]
	missed := likeliest.misfit
	switch leastDraw := likeliest.gas.leastDraw(); {
	case smaller >= flagChance:
		flags = append(flags, s.flag(plan.FlagSizeInDoubt, cyclesFitSmaller, notice.Fields{
			"row": notice.Decimal(s.bankKgAfter(s.latest()), 0), "smaller": notice.Decimal(s.smallerKg, 0), "date": s.lastRecorded.String(),
		}))
	case phantom >= flagChance:
		flags = append(flags, s.flag(plan.FlagPhantomSwap, swapNeverMade, notice.Fields{"date": s.lastRecorded.String()}))
	case s.asOf.Sub(missed.date) <= misfitDays && missed.missingKg > misfitShare*s.CapacityKg():
		flags = append(flags, s.flag(plan.FlagGasMissing, lessThanMetered, notice.Fields{"date": missed.date.String(), "kg": notice.Decimal(missed.missingKg, 0)}))
	case leastDraw > s.draw+oddDraw:
		flags = append(flags, s.flag(plan.FlagGasMissing, drawsMore, notice.Fields{
			"own": notice.Decimal(s.m3PerKg/likeliest.gas.draw, 3), "usual": notice.Decimal(s.m3PerKg/s.draw, 3),
		}))
	}
	return flags
}
