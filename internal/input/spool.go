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
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	entryBytes = 20
	// blockBytes of one depot's readings are written at once. Less than that stays in memory.
	blockBytes = 8192 * entryBytes
	kindBits   = 2

	// Limits on readings, repeats included.
	mostOfMeter = 1_000_000
	mostOfDepot = 50_000_000
	// mostLoaded entries are sorted at once. A depot with more is read back in several passes.
	mostLoaded = 4_000_000
)

// entry is a reading in the spool.
type entry struct {
	meter  uint32 // its place in the depot
	key    uint32 // date and kind, in the order of a meter's readings
	serial uint32
	m3     float64
}

func (e entry) date() civil.Date           { return civil.Date(e.key >> kindBits) }
func (e entry) kind() retailer.ReadingKind { return retailer.ReadingKind(e.key & (1<<kindBits - 1)) }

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

type tally struct {
	count, lastKey uint32
	unsettled      bool // its keys have not always risen, so one may be repeated
	// usages counts its days of usage, which lie from firstUsage to lastUsage.
	usages                int32
	firstUsage, lastUsage civil.Date
}

func newSpool(depots []*depot) *spool {
	s := &spool{mostLoaded: mostLoaded, depots: make([]depotSpool, len(depots))}
	for i, d := range depots {
		s.depots[i] = depotSpool{meters: make([]tally, len(d.meters))}
	}
	return s
}

func (s *spool) add(m *meter, reading retailer.Reading, from origin) error {
	serial, err := s.sheets.of(from)
	if err != nil {
		return err
	}
	if s.last = max(s.last, reading.Date); s.first.IsZero() || reading.Date < s.first {
		s.first = reading.Date
	}
	d, key := &s.depots[m.depot], uint32(reading.Date)<<kindBits|uint32(reading.Kind)
	t := &d.meters[m.index]
	t.unsettled = t.unsettled || key <= t.lastKey
	t.count, t.lastKey, d.count = t.count+1, key, d.count+1
	if reading.Kind == retailer.Usage {
		t.usages, t.firstUsage, t.lastUsage = t.usages+1, min(cmp.Or(t.firstUsage, reading.Date), reading.Date), max(t.lastUsage, reading.Date)
	}
	if t.count > mostOfMeter || d.count > mostOfDepot {
		return tooMuch("meter %s has more than %d million readings, or its depot more than %d million", m.id, mostOfMeter/1_000_000, mostOfDepot/1_000_000)
	}

	d.tail = binary.LittleEndian.AppendUint32(d.tail, uint32(m.index))
	d.tail = binary.LittleEndian.AppendUint32(d.tail, key)
	d.tail = binary.LittleEndian.AppendUint32(d.tail, serial)
	d.tail = binary.LittleEndian.AppendUint64(d.tail, math.Float64bits(reading.M3))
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
			e := entry{le.Uint32(b), le.Uint32(b[4:]), le.Uint32(b[8:]), math.Float64frombits(le.Uint64(b[12:]))}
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
// Conflict, if not nil, hears of each figure that lost to another in its own file.
func (s *spool) fill(depot int, meters []retailer.Meter, conflict func(kept, dropped entry)) error {
	d := &s.depots[depot]
	for i := 0; i < len(meters); {
		byMeter, err := s.load(d, i)
		if err != nil {
			return err
		}
		for _, entries := range byMeter {
			if d.meters[i].unsettled {
				entries = s.settle(entries, conflict)
			}
			readings := slices.Grow([]retailer.Reading(nil), len(entries))
			for _, e := range entries {
				readings = append(readings, retailer.Reading{Date: e.date(), Kind: e.kind(), M3: e.m3})
			}
			meters[i].Readings, i = readings, i+1
		}
	}
	return nil
}

// settle keeps, for each day and kind, the figure of the last sheet that has
// one. Of several there it takes the lowest index, which is nearest to the
// start of the day, or the highest usage, which errs towards an earlier visit.
func (s *spool) settle(entries []entry, conflict func(kept, dropped entry)) []entry {
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.serial, b.serial)) })
	settled := entries[:0]
	for start, end := 0, 1; start < len(entries); start, end = end, end+1 {
		for ; end < len(entries) && entries[end].key == entries[start].key; end++ {
			if s.sheets.origin(entries[end].serial).sheet != s.sheets.origin(entries[start].serial).sheet {
				start = end
			}
		}
		pick, rivals := slices.MinFunc[[]entry], entries[start:end]
		if rivals[0].kind() == retailer.Usage {
			pick = slices.MaxFunc
		}
		kept := pick(rivals, func(a, b entry) int { return cmp.Compare(a.m3, b.m3) })
		for _, e := range rivals {
			if conflict != nil && e.m3 != kept.m3 {
				conflict(kept, e)
			}
		}
		settled = append(settled, kept)
	}
	return settled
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
