package forecast

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// mostAssumed is how many of a site's latest assumed stops may each have been missed.
	mostAssumed = 3
	// phantomChance is the share of recorded swaps that were never made.
	phantomChance = 0.005
	// smallerChance is the probability of a smaller bank where the earlier cycles suggest one.
	smallerChance = 0.4
	// unrecordedChance is the probability of a swap that nobody recorded, where a site
	// should long be dry and has not called. It stays under half, so that the site counts as empty.
	unrecordedChance = 0.4
	// callDays is how long a customer without gas may wait before calling.
	callDays = 3
	// A site counts as stopped when it used no gas for stoppedDays, after using some on each of steadyDays.
	stoppedDays = 2
	steadyDays  = 14
	// stopChance is the probability that a steady site with gas stops on a given day.
	stopChance = 0.01
	// overdrawnChance is the likelihood that the meters show more gas than a story
	// has at the site. It is not 0: a swap may be missing, or a reading wrong.
	overdrawnChance = 0.1
	// leastChance is the probability below which a story is dropped.
	leastChance = 0.002
)

// story is one account of what happened at a site's door. The zero story is the records as they stand.
type story struct {
	chance     float64
	missed     []civil.Date // assumed stops that were not made
	phantom    civil.Date   // a recorded swap that was not made
	unrecorded civil.Date   // a swap that nobody recorded
	bankKg     float64      // what a bank held in the swaps whose size is not stated
	ranOut     civil.Date   // the meters stand still from this day on because the gas gave out
}

// swaps returns the replacements that were made in the story.
func (s story) swaps(a *account) []retailer.Swap {
	var made []retailer.Swap
	for _, swap := range a.swaps {
		if swap.Date == s.phantom || slices.Contains(s.missed, swap.Date) {
			continue
		}
		if s.bankKg > 0 && swap.CylinderKg == 0 {
			swap.CylinderKg = a.CylinderKg * s.bankKg / a.bankKgAfter(a.latest())
		}
		made = append(made, swap)
	}
	if !s.unrecorded.IsZero() {
		made = append(made, retailer.Swap{Date: s.unrecorded})
		slices.SortStableFunc(made, func(a, b retailer.Swap) int { return cmp.Compare(a.Date, b.Date) })
	}
	return made
}

// ledgers returns a ledger for each story of a site's meters and its door, with
// its probability in the light of the evidence. The likeliest comes first. It
// also corrects the chances of the meters' stories.
func (s *siteForecast) ledgers() []ledger {
	var all []ledger
	for i := range s.metered {
		all = append(all, s.ledgersOf(&s.metered[i])...)
	}
	normalise(all)
	for i := range s.metered {
		meters := &s.metered[i]
		meters.chance = 0
		for _, l := range all {
			if l.meters == meters {
				meters.chance += l.story.chance
			}
		}
	}
	slices.SortStableFunc(all, func(a, b ledger) int { return cmp.Compare(b.story.chance, a.story.chance) })
	kept := 1
	for kept < len(all) && all[kept].story.chance >= leastChance {
		kept++
	}
	normalise(all[:kept])
	return all[:kept]
}

func normalise(ledgers []ledger) {
	var total float64
	for i := range ledgers {
		total += ledgers[i].story.chance
	}
	for i := range ledgers {
		ledgers[i].story.chance /= total
	}
}

// ledgersOf follows every story of the door under one story of the meters.
func (s *siteForecast) ledgersOf(meters *metered) []ledger {
	follow := func(st story) ledger { return s.follow(meters, st, s.draw, s.drawVariance) }
	recorded := follow(story{chance: 1})
	stopped := s.stoppedSince(meters)
	stories := s.assumedStories()
	if s.smallerKg > 0 {
		stories = branch(stories, smallerChance, func(st *story) { st.bankKg = s.smallerKg })
	}
	if s.mayBePhantom() && (recorded.misfit.date > s.lastRecorded || stopped > s.lastRecorded) {
		stories = branch(stories, phantomChance, func(st *story) { st.phantom = s.lastRecorded })
	}
	if len(stories) == 1 && stopped.IsZero() {
		recorded.story.chance = meters.chance * recorded.likelihood
		return s.withUnrecorded(recorded)
	}
	// The gas that was read chooses between the stories of the door alone. It must not
	// count against a story of the meters in which the site has used more than it had.
	asRecorded := recorded.supplied()
	var ledgers []ledger
	for _, st := range stories {
		l := follow(st)
		l.story.chance *= meters.chance * l.likelihood * l.supplied() / asRecorded
		ledgers = append(ledgers, l)
		if ranOut := l.ranOut(stopped); ranOut.story.chance > 0 {
			ledgers = append(ledgers, ranOut)
		}
	}
	return ledgers
}

// branch splits each story in two: as it is, and with the given chance, changed.
func branch(stories []story, chance float64, change func(*story)) []story {
	var split []story
	for _, s := range stories {
		changed := s
		change(&changed)
		s.chance, changed.chance = s.chance*(1-chance), s.chance*chance
		split = append(split, s, changed)
	}
	return split
}

// assumedStories returns a story for each choice of assumed stops that were missed.
func (a *account) assumedStories() []story {
	stories, assumed := []story{{chance: 1}}, 0
	for _, swap := range slices.Backward(a.swaps) {
		if swap.Assumed && swap.MissedChance > 0 && assumed < mostAssumed {
			assumed++
			stories = branch(stories, swap.MissedChance, func(s *story) { s.missed = append(slices.Clip(s.missed), swap.Date) })
		}
	}
	return stories
}

// mayBePhantom reports whether nothing shows that the last recorded swap was made, and there is one before it.
func (a *account) mayBePhantom() bool {
	return !a.guessed() && a.swaps[0].Date < a.lastRecorded && !a.SwapOn(a.lastRecorded).Weighed
}

// lastSwap returns the date of the latest replacement in the ledger's story, or the zero Date.
func (l *ledger) lastSwap() civil.Date {
	if swaps := l.story.swaps(l.account); len(swaps) > 0 {
		return swaps[len(swaps)-1].Date
	}
	return 0
}

// supplied returns the likelihood of the gas that the meters are read to have
// passed. What passed before a swap that the story lacks, passed in every story.
func (l *ledger) supplied() float64 {
	from, read := max(l.since, l.story.phantom), l.lastRead()
	for _, day := range l.story.missed {
		from = max(from, day)
	}
	if l.dry || read <= from {
		return 1
	}
	upTo := func(day civil.Date) float64 {
		return 1 - (1-overdrawnChance)*l.at(day).chanceBelow(-heelShare*l.mostKg-emptyKg)
	}
	return upTo(read) / upTo(from)
}

// stoppedSince returns the day from which a steady site's smart meters have shown no gas, or the zero Date.
func (a *account) stoppedSince(meters *metered) civil.Date {
	read := a.lastRead()
	if a.guessed() || !a.Active(a.asOf) || !a.smart() {
		return 0
	}
	idle := func(day civil.Date) bool { return meters.m3(day, day+1) <= 0 }
	since := read
	for since > a.swaps[0].Date && idle(since-1) {
		since--
	}
	if read.Sub(since) < stoppedDays || a.Away(since) || a.Away(since+1) {
		return 0
	}
	for day := since - steadyDays; day < since; day++ {
		if idle(day) {
			return 0
		}
	}
	return since
}

// ranOut returns the ledger in which the meters stopped on a day because the
// gas gave out the day before. Its chance is 0 where that cannot be.
func (l ledger) ranOut(stopped civil.Date) ledger {
	if l.dry || stopped <= max(l.since, l.lastSwap()) {
		l.story.chance = 0
		return l
	}
	g := l.at(stopped)
	g.variance += scaleErrorKg * scaleErrorKg
	halfDayKg := l.meteredKg(stopped-steadyDays, stopped) / steadyDays / 2
	l.story.chance *= (g.chanceBelow(halfDayKg) - g.chanceBelow(-halfDayKg)) / stopChance
	l.story.ranOut = stopped
	l.gas.set(0, 0)
	l.since, l.dry, l.mostKg = stopped, true, 0
	return l
}

// withUnrecorded adds the story of a swap that nobody recorded, where the meters
// have gone on for days after the gas should have given out, and the customer
// has not called although the retailer records such calls.
func (s *siteForecast) withUnrecorded(recorded ledger) []ledger {
	silentSince := s.lastRead() - callDays
	noCall := s.recordsCalls && !recorded.dry && !s.guessed()
	longDry := noCall && silentSince > recorded.since && recorded.at(silentSince).chanceBelow(0) >= sureChance
	if !longDry {
		return []ledger{recorded}
	}
	// The swap is dated as a visit would be: when the bank in use was nearly empty.
	day := recorded.lastSwap() + 1
	for day < silentSince && recorded.gas.after(recorded.meteredKg(recorded.since, day+callDays), 0).kg > recorded.reserveKg {
		day++
	}
	other := s.follow(recorded.meters, story{chance: recorded.story.chance * unrecordedChance, unrecorded: day}, s.draw, s.drawVariance)
	recorded.story.chance *= 1 - unrecordedChance
	return []ledger{recorded, other}
}
