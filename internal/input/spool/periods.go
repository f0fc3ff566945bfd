package spool

import (
	"cmp"
	"iter"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// Usages that are apartUsageDays or more from their neighbours, time after time, are not each of one day.
	apartUsageDays = 5
	// Two are enough to show it of a conventional meter, if they lie roundDays apart.
	roundDays = 20
	// likeDaily bounds how many times the meter's usual day a usage may be, and still be taken for a day's.
	likeDaily = 2.5
)

// periods gives their days to the usages that are the use since the one before,
// and cuts each period off where the next usage starts.
func (s settling) periods(entries []entry) []entry {
	var usages []*entry
	for i := range entries {
		if entries[i].kind() == retailer.Usage {
			usages = append(usages, &entries[i])
		}
	}
	moved := false
	for run := range apartRuns(usages) {
		if usualDays := s.periodOf(run, usages); usualDays > 0 {
			spread(run, usualDays)
			moved = true
		}
	}
	if moved {
		slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.slot(), b.slot()) })
		entries = slices.CompactFunc(entries, func(a, b entry) bool { return a.slot() == b.slot() })
	}
	s.doubtSparse(usages, moved)
	cutOverlaps(entries)
	return entries
}

// doubtSparse tells of a meter none of whose usages follow each other. They are too
// few or too close to be taken for periods, which would lower the use if they are not.
func (s settling) doubtSparse(usages []*entry, moved bool) {
	if s.Sparse == nil || moved || len(usages) < 2 {
		return
	}
	for i, e := range usages[1:] {
		if e.date().Sub(usages[i].date()) < 2 || e.days() > 0 || s.sheets.usageDays[s.sheet(*e)] == 1 {
			return
		}
	}
	if span := usages[len(usages)-1].date().Sub(usages[0].date()); span >= apartUsageDays {
		s.Sparse(s.figure(*usages[len(usages)-1]))
	}
}

// apartRuns yields the stretches of usages that have no period and no neighbour within days.
func apartRuns(usages []*entry) iter.Seq[[]*entry] {
	near := func(i, j int) bool {
		return i >= 0 && j < len(usages) && usages[j].date().Sub(usages[i].date()) < apartUsageDays
	}
	apart := make([]bool, len(usages)+1)
	for i, e := range usages {
		apart[i] = e.days() == 0 && !near(i-1, i) && !near(i, i+1)
	}
	return func(yield func([]*entry) bool) {
		start := 0
		for i, isApart := range apart {
			if isApart {
				continue
			}
			if start < i && !yield(usages[start:i]) {
				return
			}
			start = i + 1
		}
	}
}

// periodOf returns the usual days of a run of usages, or 0 if each is a day's.
func (s settling) periodOf(run, all []*entry) int {
	var gaps []int
	for i := 1; i < len(run); i++ {
		gaps = append(gaps, run[i].date().Sub(run[i-1].date()))
	}
	last := *run[len(run)-1]
	switch stated := s.sheets.usageDays[s.sheet(last)]; {
	case stated == 1:
		return 0
	case stated > 1 && len(gaps) == 0:
		return stated
	case stated > 1:
		return median(gaps)
	case len(all) == 1 && !s.smart && s.Lone != nil:
		s.Lone(s.figure(last))
	}
	if len(gaps) == 0 || len(gaps) == 1 && (s.smart || gaps[0] < roundDays) {
		return 0
	}
	if len(all) > 2*len(run) && medianM3(run) <= likeDaily*medianM3(all) {
		return 0 // days that got through from a failing meter
	}
	if s.Rare != nil {
		s.Rare(s.figure(last))
	}
	return median(gaps)
}

func medianM3(usages []*entry) float64 {
	figures := make([]float64, len(usages))
	for i, e := range usages {
		figures[i] = e.m3
	}
	return median(figures)
}

// spread makes each usage that of the days since the one before. After a
// gap that is far longer than usual a row is missing, and it covers the usual days.
func spread(run []*entry, usualDays int) {
	var previous civil.Date
	for _, e := range run {
		date, days := e.date(), usualDays
		if gap := date.Sub(previous); 2*gap <= 3*usualDays {
			days = gap
		}
		days = min(days, LongestPeriod, max(date.Sub(FirstDate), 1))
		previous, e.When = date, OverDays(max(date.Add(-days), FirstDate), days)
	}
}

// cutOverlaps ends each period where the next usage starts. Periods that share
// only the day of the reading between them keep all their gas.
func cutOverlaps(entries []entry) {
	var open *entry
	for i := range entries {
		e := &entries[i]
		if e.kind() != retailer.Usage {
			continue
		}
		if open != nil {
			if room := e.date().Sub(open.date()); room < open.days() {
				if room < open.days()-1 {
					open.m3 *= float64(room) / float64(open.days())
				}
				open.When = OverDays(open.date(), room)
			}
		}
		open = e
	}
}
