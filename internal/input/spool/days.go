package spool

import (
	"cmp"
	"iter"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Doubts hear of what settling a meter's figures had to choose. Each may be nil.
type Doubts struct {
	// Conflict hears of a figure that lost to another of its own sheet.
	Conflict func(kept, dropped Figure)
	// Rare hears of the last of some usages that lie so far apart that each was taken as the use since the one before.
	Rare func(Figure)
	// Sparse hears of the last of some usages that never follow each other, and were still taken as a day's each.
	Sparse func(Figure)
	// Untimed hears of a meter that has several usages with no time on most days, and whether they were summed.
	Untimed func(f Figure, summed bool)
	// Lone hears of a conventional meter's only usage, which was taken as a day's.
	Lone func(Figure)
}

// Figure is a reading with where it came from.
type Figure struct {
	retailer.Reading
	Meter      int // its place in the depot
	Sheet, Row int // sheets count from 0, in the order in which they were started
}

// settling turns one meter's figures into one of each kind for a day.
type settling struct {
	sheets *serials
	smart  bool
	Doubts
}

func (s settling) sheet(e entry) int { return s.sheets.sheetOf(e.serial) }

func (s settling) figure(e entry) Figure {
	sheet := s.sheet(e)
	return Figure{retailer.Reading{Date: e.date(), Kind: e.kind(), M3: e.m3}, int(e.meter), sheet, int(e.serial - s.sheets.starts[sheet])}
}

const (
	// With fewestTimes in a day, figures are a series through the day, and not one figure sent again.
	fewestTimes   = 3
	minutesPerDay = 24 * 60
	// A day of a regular feed with less than this share of its figures is left to be estimated.
	leastCovered = 0.75
)

// runs yields the stretches of entries that have the same key.
func runs(entries []entry, key func(When) When) iter.Seq[[]entry] {
	return func(yield func([]entry) bool) {
		for start, end := 0, 1; start < len(entries); end++ {
			if end < len(entries) && key(entries[end].When) == key(entries[start].When) {
				continue
			}
			if !yield(entries[start:end]) {
				return
			}
			start = end
		}
	}
}

// days leaves one figure of each kind for a day. Of indexes through the day
// that is the first, and of usages their sum.
func (s settling) days(entries []entry) []entry {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.rank(), b.rank()) })
	if onlyResent(entries) {
		return s.pickAmongResent(entries)
	}
	return s.daysOfSeries(entries)
}

// daysOfSeries is days for any sorted entries.
func (s settling) daysOfSeries(entries []entry) []entry {
	entries = s.sumUntimed(entries)
	days := make([][]entry, 0, len(entries)) // with one figure for each time
	for day := range runs(entries, When.slot) {
		days = append(days, s.times(day))
	}
	f := feedOf(days)
	settled := make([]entry, 0, len(days))
	for _, day := range days {
		switch {
		case day[0].kind() != retailer.Usage && f.isSeries(day):
			settled = append(settled, day[0])
		case day[0].kind() != retailer.Usage:
			settled = append(settled, s.ofLastSheet(day)[0])
		case f.isSeries(day) || s.isPartOfSeries(f, day):
			if sum, ok := f.sum(day); ok {
				settled = append(settled, sum)
			}
		default:
			settled = append(settled, s.pick(s.ofLastSheet(day)))
		}
	}
	return settled
}

// rank orders entries by their time, and then as they were read.
func (e entry) rank() uint64 { return uint64(e.When)<<32 | uint64(e.serial) }

// onlyResent reports whether a day has several figures only where one was sent again for the same time, and
// that on too few days to be the meter's way of reporting. It is so for most meters, and spares the search for series.
func onlyResent(sorted []entry) bool {
	usageDays, resentUsages := 0, 0
	for i, e := range sorted {
		switch again := i > 0 && e.slot() == sorted[i-1].slot(); {
		case again && e.When != sorted[i-1].When:
			return false
		case e.kind() != retailer.Usage:
		case again:
			resentUsages++
		default:
			usageDays++
		}
	}
	return 2*resentUsages <= usageDays
}

func (s settling) pickAmongResent(sorted []entry) []entry {
	kept := sorted[:0]
	for start, end := 0, 0; start < len(sorted); start = end {
		for end++; end < len(sorted) && sorted[end].When == sorted[start].When; {
			end++
		}
		if end == start+1 {
			kept = append(kept, sorted[start])
		} else {
			kept = append(kept, s.pick(s.ofLastSheet(sorted[start:end])))
		}
	}
	return kept
}

// times keeps, for each time of one day, the figure of the last sheet that has one.
func (s settling) times(day []entry) []entry {
	if len(day) == 1 {
		return day
	}
	// A later sheet with one figure that has no time, for a day that had its midnight already, corrects the whole day.
	last := s.ofLastSheet(day)
	untimed := last[len(last)-1].minute() == 0 && last[0].minute() == 0
	if untimed && s.sheet(day[0]) != s.sheet(last[0]) && day[0].minute() == 0 {
		day = last
	}
	kept := day[:0]
	for rivals := range runs(day, func(w When) When { return w }) {
		kept = append(kept, s.pick(s.ofLastSheet(rivals)))
	}
	return kept
}

func (s settling) ofLastSheet(entries []entry) []entry {
	if len(entries) == 1 {
		return entries
	}
	last := s.sheet(slices.MaxFunc(entries, func(a, b entry) int { return cmp.Compare(a.serial, b.serial) }))
	return slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return s.sheet(e) != last })
}

func byM3(a, b entry) int { return cmp.Compare(a.m3, b.m3) }

// pick takes the lowest index, which is nearest to the start of the day, or
// the highest usage, which errs towards an earlier visit.
func (s settling) pick(rivals []entry) entry {
	kept := slices.MinFunc(rivals, byM3)
	if kept.kind() == retailer.Usage {
		kept = slices.MaxFunc(rivals, byM3)
	}
	for _, e := range rivals {
		if s.Conflict != nil && e.m3 != kept.m3 {
			s.Conflict(s.figure(kept), s.figure(e))
		}
	}
	return kept
}
