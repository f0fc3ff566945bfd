package spool

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// stepsOfADay are the numbers of hours, half hours and quarters in a day.
var stepsOfADay = []int{24, 48, 96}

// sumUntimed adds up a meter's usages if most of its days have several in one
// sheet with nothing to tell them apart: their time stands in a column that is
// not known, or is a number or a tariff. Equal ones are taken for repeats,
// unless there are as many as a day has hours. The entries are sorted.
func (s settling) sumUntimed(entries []entry) []entry {
	var (
		counts                    []int
		days, differing, adjacent int
		example                   entry
	)
	for day := range runs(entries, When.slot) {
		if day[0].kind() != retailer.Usage {
			continue
		}
		days++
		if parts := s.untimedParts(day); len(parts) > 1 {
			counts, example = append(counts, len(parts)), parts[0]
			if slices.MinFunc(parts, byM3).m3 != slices.MaxFunc(parts, byM3).m3 {
				differing++
			}
			if parts[1].serial == parts[0].serial+1 {
				adjacent++
			}
		}
	}
	most := func(count int) bool { return count > 1 && 2*count > days }
	if !most(len(counts)) {
		return entries
	}
	usual := median(counts)
	summed := most(differing) || slices.Contains(stepsOfADay, usual)
	if s.Untimed != nil && (summed || most(adjacent)) {
		s.Untimed(s.figure(example), summed)
	}
	if !summed {
		return entries
	}
	var kept []entry
	for day := range runs(entries, When.slot) {
		if parts := s.untimedParts(day); day[0].kind() != retailer.Usage || len(parts) < 2 {
			kept = append(kept, day...)
		} else if sum, ok := (feed{perDay: usual}).sum(parts); ok {
			kept = append(kept, sum)
		}
	}
	return kept
}

// untimedParts returns a day's figures from its last sheet, or nil if any has a time or a period.
func (s settling) untimedParts(day []entry) []entry {
	if last := day[len(day)-1]; last.minute()+last.days() > 0 {
		return nil
	}
	return s.ofLastSheet(day)
}
