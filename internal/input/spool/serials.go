package spool

import (
	"math"
	"sort"

	"github.com/lpgplan/lpgplan/internal/input/table"
)

// serials numbers the rows of a table's sheets in one sequence, so that four
// bytes tell where a reading came from.
type serials struct {
	starts    []uint32 // the serial of each sheet's row 0
	usageDays []int
	last      uint32
}

// StartSheet begins the figures of a file or worksheet, which correct those
// before it. UsageDays is the period that its header gives to a usage, or 0.
func (s *Spool) StartSheet(usageDays int) error {
	all := &s.sheets
	if all.last > math.MaxUint32-2*table.MaxRows {
		return ErrTooManyRows
	}
	all.starts = append(all.starts, all.last+1)
	all.usageDays = append(all.usageDays, usageDays)
	return nil
}

// take returns the serial of the first of some successive rows.
func (s *serials) take(row, count int) uint32 {
	first := s.starts[len(s.starts)-1] + uint32(row)
	s.last = first + uint32(count-1)
	return first
}

func (s *serials) sheetOf(serial uint32) int {
	return sort.Search(len(s.starts), func(i int) bool { return s.starts[i] > serial }) - 1
}
