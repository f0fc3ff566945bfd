// Package spool holds the readings while the input is read, and then gives each
// meter one figure of each kind for a day: it sums hours, picks among repeats,
// and gives a usage the period that it covers.
package spool

import (
	"errors"
	"fmt"
	"os"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// blockBytes of one depot's readings are written at once. Less than that stays in memory.
	blockBytes = 128 << 10

	// MostOfMeter limits the readings of a meter, repeats included.
	MostOfMeter = 1_000_000
	// MostOfDepot limits those of a depot.
	MostOfDepot = 50_000_000
	// mostLoaded entries are sorted at once. A depot with more is read back in several passes.
	mostLoaded = 4_000_000
)

// entry is a reading in the spool.
type entry struct {
	meter uint32 // its place in the depot
	When
	serial uint32
	m3     float64
}

// Spool sorts readings by depot into one temporary file, so that memory holds one depot at a time.
type Spool struct {
	// First and Last are the dates of the readings; zero if there are none.
	First, Last civil.Date

	file       *os.File
	size       int64
	depots     []depotSpool
	sheets     serials
	mostLoaded int
}

// Meter says whose a figure is.
type Meter struct {
	Depot, Index int32 // its depot's place, and its own among that depot's meters
	Smart        bool
}

// Errors for passing a limit.
var (
	ErrTooManyReadings = errors.New("a meter or its depot has too many readings")
	ErrTooManyRows     = errors.New("the table has too many rows")
)

type depotSpool struct {
	blocks []extent
	tail   []byte
	meters []tally
	count  int
}

// extent is a block's place in the file.
type extent struct {
	offset int64
	size   int
}

// tally is what the spool knows of a meter without reading it back.
type tally struct {
	count     uint32
	last      When
	unsettled bool // its dates have not always risen, so one may be repeated
	usages    bool
	lastUsage civil.Date
	periods   bool // some row or header gave its days
	daily     bool // some usage came the day after another
	afterGap  bool // the last usage came days after the one before
	rare      bool // some usage may be of more than its day
}

// hasPeriods reports whether any usage may cover more than its day.
func (t tally) hasPeriods() bool { return t.usages && (t.inDoubt() || t.periods) }

// needsSettling reports whether the figures may be other than they were added.
func (t tally) needsSettling() bool { return t.unsettled || t.hasPeriods() }

func (t tally) inDoubt() bool { return t.unsettled || t.rare || t.usages && !t.daily }

func (t *tally) add(at When, smart bool, headerDays int) {
	t.unsettled = t.unsettled || t.count > 0 && at.slot() <= t.last.slot()
	t.count++
	t.last = at
	if at.kind() != retailer.Usage {
		return
	}
	t.periods = t.periods || at.days() > 0 || headerDays > 1
	t.daily = t.daily || t.usages && at.date().Sub(t.lastUsage) == 1
	gap := t.usages && at.date().Sub(t.lastUsage) >= apartUsageDays
	t.rare = t.rare || !smart || gap && t.afterGap
	t.usages, t.lastUsage, t.afterGap = true, at.date(), gap
}

// addSeries is add for so many days in a row. From the second on, a day changes nothing but the count and the dates.
func (t *tally) addSeries(first When, days int, smart bool, headerDays int) {
	t.add(first, smart, headerDays)
	if days == 1 {
		return
	}
	t.add(first.Later(1), smart, headerDays)
	t.count += uint32(days - 2)
	t.last = first.Later(days - 1)
	if first.kind() == retailer.Usage {
		t.lastUsage = t.last.date()
	}
}

// New returns a spool for depots that have so many meters each.
func New(meters []int) *Spool {
	s := &Spool{mostLoaded: mostLoaded, depots: make([]depotSpool, len(meters))}
	for i, count := range meters {
		s.depots[i].meters = make([]tally, count)
	}
	return s
}

// Count returns how many figures a meter has, repeats included.
func (s *Spool) Count(depot, meter int) int { return int(s.depots[depot].meters[meter].count) }

// Add stores a figure from a row of the sheet that was started last. Further
// figures, up to LongestSeries in all, are those of the next days and the next rows.
func (s *Spool) Add(m Meter, at When, row int, m3 ...float64) error {
	if s.First.IsZero() || at.date() < s.First {
		s.First = at.date()
	}
	s.Last = max(s.Last, at.Later(len(m3)-1).date().Add(max(at.days()-1, 0)))
	d := &s.depots[m.Depot]
	t := &d.meters[m.Index]
	t.addSeries(at, len(m3), m.Smart, s.sheets.usageDays[len(s.sheets.usageDays)-1])
	d.count += len(m3)
	if t.count > MostOfMeter || d.count > MostOfDepot {
		return ErrTooManyReadings
	}
	d.tail = appendSeries(d.tail, entry{meter: uint32(m.Index), When: at, serial: s.sheets.take(row, len(m3))}, m3)
	if len(d.tail) < blockBytes {
		return nil
	}
	if err := s.flush(d); err != nil {
		return fmt.Errorf("setting readings aside in %s (TMPDIR): %w", os.TempDir(), err)
	}
	return nil
}

func (s *Spool) flush(d *depotSpool) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "lpgplan-readings-"); err != nil {
			return err
		}
		// With no name, the file cannot outlive the process.
		if err := os.Remove(s.file.Name()); err != nil {
			return err
		}
	}
	if _, err := s.file.Write(d.tail); err != nil {
		return err
	}
	d.blocks = append(d.blocks, extent{s.size, len(d.tail)})
	s.size, d.tail = s.size+int64(len(d.tail)), d.tail[:0]
	return nil
}

// Close frees the temporary file. A nil Spool has none.
func (s *Spool) Close() error {
	if s == nil || s.file == nil {
		return nil
	}
	if err := s.file.Close(); !errors.Is(err, os.ErrClosed) {
		return err
	}
	return nil
}
