package input

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	tooManyReadings notice.Kind = "input_too_many_readings"
)

const (
	entryBytes = 20
	// blockBytes of one depot's readings are written at once. Less than that stays in memory.
	blockBytes = 8192 * entryBytes

	// Limits on readings, repeats included.
	mostOfMeter = 1_000_000
	mostOfDepot = 50_000_000
	// mostLoaded entries are sorted at once. A depot with more is read back in several passes.
	mostLoaded = 4_000_000
)

// entry is a reading in the spool.
type entry struct {
	meter uint32 // its place in the depot
	when
	serial uint32
	m3     float64
}

// when is a figure's date, its kind, and then its minute of the day or its number
// of days. It sorts in the order of a meter's readings.
type when uint32

const (
	kindBits, detailBits = 2, 12
	periodFlag           = 1 << (detailBits - 1)
	longestPeriod        = 400 // days
)

func atTime(date civil.Date, kind retailer.ReadingKind, clock civil.Clock) when {
	return (when(date-firstRecord)<<kindBits|when(kind))<<detailBits | when(clock/60)
}

func overDays(first civil.Date, days int) when {
	return atTime(first, retailer.Usage, 0) | periodFlag | when(days)
}

// slot is the same for the figures of one date and kind.
func (w when) slot() when                 { return w >> detailBits }
func (w when) date() civil.Date           { return firstRecord + civil.Date(w.slot()>>kindBits) }
func (w when) kind() retailer.ReadingKind { return retailer.ReadingKind(w.slot() & (1<<kindBits - 1)) }

// minute is 0 for a figure with no time.
func (w when) minute() int {
	if w&periodFlag != 0 {
		return 0
	}
	return int(w & (periodFlag - 1))
}

// days is 0 unless the row gave a period.
func (w when) days() int {
	if w&periodFlag == 0 {
		return 0
	}
	return int(w & (periodFlag - 1))
}

// spool sorts readings by depot into one temporary file, so that memory holds one depot at a time.
type spool struct {
	file        *os.File
	size        int64
	depots      []depotSpool
	sheets      serials
	mostLoaded  int
	first, last civil.Date
}

type depotSpool struct {
	blocks []int64 // offsets in the file
	tail   []byte
	meters []tally
	count  int
}

// tally is what the spool knows of a meter without reading it back.
type tally struct {
	count     uint32
	last      when
	unsettled bool // its dates have not always risen, so one may be repeated
	usages    bool
	lastUsage civil.Date
	afterGap  bool // the last usage came days after the one before
	rare      bool // some usage may be of more than its day
}

func (t tally) inDoubt() bool { return t.unsettled || t.rare }

func (t *tally) add(at when, smart bool) {
	t.unsettled = t.unsettled || t.count > 0 && at.slot() <= t.last.slot()
	t.count++
	t.last = at
	if at.kind() != retailer.Usage {
		return
	}
	gap := t.usages && at.date().Sub(t.lastUsage) >= apartUsageDays
	t.rare = t.rare || !smart || gap && t.afterGap
	t.usages, t.lastUsage, t.afterGap = true, at.date(), gap
}

func newSpool(depots []*depot) *spool {
	s := &spool{mostLoaded: mostLoaded, depots: make([]depotSpool, len(depots))}
	for i, d := range depots {
		s.depots[i] = depotSpool{meters: make([]tally, len(d.meters))}
	}
	return s
}

func (s *spool) add(m *meter, at when, m3 float64, from origin) error {
	serial, err := s.sheets.of(from)
	if err != nil {
		return err
	}
	s.first = min(cmp.Or(s.first, at.date()), at.date())
	s.last = max(s.last, at.date().Add(max(at.days()-1, 0)))
	d := &s.depots[m.depot]
	t := &d.meters[m.index]
	t.add(at, m.smart)
	d.count++
	if t.count > mostOfMeter || d.count > mostOfDepot {
		return tooMuch(tooManyReadings.With(notice.Fields{"meter": m.id, "ofMeter": notice.Int(mostOfMeter / 1e6), "ofDepot": notice.Int(mostOfDepot / 1e6)}))
	}

	d.tail = binary.LittleEndian.AppendUint32(d.tail, uint32(m.index))
	d.tail = binary.LittleEndian.AppendUint32(d.tail, uint32(at))
	d.tail = binary.LittleEndian.AppendUint32(d.tail, serial)
	d.tail = binary.LittleEndian.AppendUint64(d.tail, math.Float64bits(m3))
	if len(d.tail) < blockBytes {
		return nil
	}
	if err := s.flush(d); err != nil {
		return fmt.Errorf("setting readings aside in %s (TMPDIR): %w", os.TempDir(), err)
	}
	return nil
}

func (s *spool) flush(d *depotSpool) (err error) {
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
	d.blocks, d.tail, s.size = append(d.blocks, s.size), d.tail[:0], s.size+blockBytes
	return nil
}

// load returns the entries of a depot's meters from first on, for as many meters
// as fit in memory, each in the order in which they were read.
func (s *spool) load(d *depotSpool, first int) ([][]entry, error) {
	var byMeter [][]entry
	for i, total := first, 0; i < len(d.meters) && total < s.mostLoaded; i++ {
		byMeter, total = append(byMeter, make([]entry, 0, d.meters[i].count)), total+int(d.meters[i].count)
	}
	deal := func(block []byte) {
		for b := range slices.Chunk(block, entryBytes) {
			le := binary.LittleEndian
			e := entry{le.Uint32(b), when(le.Uint32(b[4:])), le.Uint32(b[8:]), math.Float64frombits(le.Uint64(b[12:]))}
			if i := int(e.meter) - first; i >= 0 && i < len(byMeter) {
				byMeter[i] = append(byMeter[i], e)
			}
		}
	}
	block := make([]byte, blockBytes)
	for _, offset := range d.blocks {
		if _, err := s.file.ReadAt(block, offset); err != nil {
			return nil, err
		}
		deal(block)
	}
	deal(d.tail)
	return byMeter, nil
}

// fill gives a depot's meters their readings, sorted and one of a kind for a day.
func (s *spool) fill(depot int, meters []retailer.Meter, heard doubts) error {
	d := &s.depots[depot]
	for i := 0; i < len(meters); {
		byMeter, err := s.load(d, i)
		if err != nil {
			return err
		}
		for _, entries := range byMeter {
			one := settling{&s.sheets, meters[i].Smart, heard}
			if d.meters[i].unsettled {
				entries = one.days(entries)
			}
			if d.meters[i].usages {
				entries = one.periods(entries)
			}
			readings := slices.Grow([]retailer.Reading(nil), len(entries))
			for _, e := range entries {
				reading := retailer.Reading{Date: e.date(), Kind: e.kind(), M3: e.m3}
				if e.days() > 1 {
					reading.Days = int32(e.days())
				}
				readings = append(readings, reading)
			}
			meters[i].Readings = readings
			i++
		}
	}
	return nil
}

func (s *spool) close() error {
	if s == nil || s.file == nil {
		return nil
	}
	if err := s.file.Close(); !errors.Is(err, os.ErrClosed) {
		return err
	}
	return nil
}
