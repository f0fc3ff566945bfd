package input

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// doubts hear of what settling a meter's figures had to choose. Each may be nil.
type doubts struct {
	conflict func(kept, dropped entry) // a figure lost to another of its own file
	rare     func(last entry)          // usages lie so far apart that each was taken as the use since the one before
	lone     func(entry)               // a conventional meter's only usage was taken as a day's
}

// settling turns one meter's figures into one of each kind for a day.
type settling struct {
	sheets *serials
	smart  bool
	doubts
}

func (s settling) sheet(e entry) *sheetRead { return s.sheets.origin(e.serial).sheet }

const (
	// With fewestTimes in a day, figures are a series through the day, and not one figure sent again.
	fewestTimes   = 3
	minutesPerDay = 24 * 60
	// A day of a regular feed with less than this share of its figures is left to be estimated.
	leastCovered = 0.75
)

// runs yields the stretches of entries that have the same key.
func runs(entries []entry, key func(when) when) iter.Seq[[]entry] {
	return func(yield func([]entry) bool) {
		for start, end := 0, 1; start < len(entries); end++ {
			if end < len(entries) && key(entries[end].when) == key(entries[start].when) {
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
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.when, b.when), cmp.Compare(a.serial, b.serial)) })
	var days [][]entry // with one figure for each time
	for day := range runs(entries, when.slot) {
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
	for rivals := range runs(day, func(w when) when { return w }) {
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

// pick takes the lowest index, which is nearest to the start of the day, or
// the highest usage, which errs towards an earlier visit.
func (s settling) pick(rivals []entry) entry {
	byM3 := func(a, b entry) int { return cmp.Compare(a.m3, b.m3) }
	kept := slices.MinFunc(rivals, byM3)
	if kept.kind() == retailer.Usage {
		kept = slices.MaxFunc(rivals, byM3)
	}
	for _, e := range rivals {
		if s.conflict != nil && e.m3 != kept.m3 {
			s.conflict(kept, e)
		}
	}
	return kept
}

// feed is how a meter reports within a day.
type feed struct {
	twiceDaily bool
	// perDay is the number of usages in a whole day, or 0 if they come at no fixed step.
	perDay int
	// series has the first and last usage of each day that has several.
	series map[civil.Date][2]entry
}

func feedOf(days [][]entry) (f feed) {
	twice := 0
	for _, day := range days {
		if len(day) == 2 {
			twice++
		}
	}
	f.twiceDaily = twice > 1 && 2*twice > len(days)
	var steps, counts []int
	for _, day := range days {
		if day[0].kind() != retailer.Usage || !f.isSeries(day) {
			continue
		}
		if f.series == nil {
			f.series = map[civil.Date][2]entry{}
		}
		f.series[day[0].date()] = [2]entry{day[0], day[len(day)-1]}
		counts = append(counts, len(day))
		for i := 1; i < len(day); i++ {
			steps = append(steps, day[i].minute()-day[i-1].minute())
		}
	}
	if len(steps) == 0 {
		return f
	}
	// A feed that leaves out the hours with no use is mostly far from whole, and its sums stand.
	if perDay := int(math.Round(minutesPerDay / float64(max(median(steps), 1)))); float64(median(counts)) >= 0.9*float64(perDay) {
		f.perDay = perDay
	}
	return f
}

func (f feed) isSeries(day []entry) bool {
	timed := !slices.ContainsFunc(day, func(e entry) bool { return e.days() > 0 })
	return timed && (len(day) >= fewestTimes || len(day) == 2 && f.twiceDaily)
}

// isPartOfSeries reports whether a day's few usages are hours like those of the days beside it, and not the day's total.
func (s settling) isPartOfSeries(f feed, day []entry) bool {
	before, hasBefore := f.series[day[0].date()-1]
	after, hasAfter := f.series[day[0].date()+1]
	if day[0].days() > 0 {
		return false
	}
	if len(day) > 1 || day[0].minute() > 0 {
		return hasBefore || hasAfter
	}
	return hasBefore && s.sheet(before[1]) == s.sheet(day[0]) || hasAfter && s.sheet(after[0]) == s.sheet(day[0])
}

// sum returns a day's usage. The missing hours of a regular feed count as much as the others.
func (f feed) sum(day []entry) (total entry, ok bool) {
	total = entry{meter: day[0].meter, when: overDays(day[0].date(), 1), serial: day[0].serial}
	for _, e := range day {
		total.m3 += e.m3
	}
	if len(day) >= f.perDay {
		return total, true
	}
	covered := float64(len(day)) / float64(f.perDay)
	total.m3 /= covered
	return total, covered >= leastCovered
}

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
	cutOverlaps(entries)
	return entries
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
	switch stated := s.sheet(last).usageDays; {
	case stated == 1:
		return 0
	case stated > 1 && len(gaps) == 0:
		return stated
	case stated > 1:
		return median(gaps)
	case len(all) == 1 && !s.smart && s.lone != nil:
		s.lone(last)
	}
	if len(gaps) == 0 || len(gaps) == 1 && (s.smart || gaps[0] < roundDays) {
		return 0
	}
	if len(all) > 2*len(run) && medianM3(run) <= likeDaily*medianM3(all) {
		return 0 // days that got through from a failing meter
	}
	if s.rare != nil {
		s.rare(last)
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
		days = min(days, longestPeriod, max(date.Sub(firstRecord), 1))
		previous, e.when = date, overDays(max(date.Add(-days), firstRecord), days)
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
				open.when = overDays(open.date(), room)
			}
		}
		open = e
	}
}
