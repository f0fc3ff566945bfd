package spool

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/platform/spare"
)

var (
	spareEntries  spare.Slices[entry]
	spareReadings spare.Slices[retailer.Reading]
	spareBytes    spare.Slices[byte]
)

// Fill gives a depot's meters their readings, sorted and one of a kind for a day.
func (s *Spool) Fill(depot int, meters []retailer.Meter) error {
	return s.fill(&s.depots[depot], meters, func(count int) []retailer.Reading { return make([]retailer.Reading, 0, count) })
}

// Lend is Fill for readings that are of no use once giveBack is called.
func (s *Spool) Lend(depot int, meters []retailer.Meter) (giveBack func(), err error) {
	d := &s.depots[depot]
	if d.count > s.mostLoaded { // such as hours, of which few are left once they are settled
		return func() {}, s.Fill(depot, meters)
	}
	room := spareReadings.Take(d.count)
	err = s.fill(d, meters, func(count int) []retailer.Reading { return spare.Carve(&room, count) })
	return func() { spareReadings.Return(room) }, err
}

func (s *Spool) fill(d *depotSpool, meters []retailer.Meter, roomFor func(count int) []retailer.Reading) error {
	for i, t := range d.meters {
		meters[i].Readings = nil
		if t.count > 0 && !t.needsSettling() {
			meters[i].Readings = roomFor(int(t.count))
		}
	}
	addPlain := func(figures series) {
		m, first := &meters[figures.meter()], figures.entry(0).reading()
		added := spare.Carve(&m.Readings, figures.length())[:figures.length()]
		for i := range added {
			added[i] = retailer.Reading{Date: first.Date.Add(i), Kind: first.Kind, M3: figures.m3(i), Days: first.Days}
		}
	}
	return s.settle(d, meters, Doubts{}, addPlain, func(meter int, entries []entry) {
		if len(entries) == 0 {
			return
		}
		readings := roomFor(len(entries))[:len(entries)]
		for i, e := range entries {
			readings[i] = e.reading()
		}
		meters[meter].Readings = readings
	})
}

func (e entry) reading() retailer.Reading {
	var days int16
	if e.days() > 1 {
		days = int16(e.days())
	}
	return retailer.Reading{Date: e.date(), Kind: e.kind(), M3: e.m3, Days: days}
}

// Doubt tells of what Fill has to choose among a depot's figures.
func (s *Spool) Doubt(depot int, meters []retailer.Meter, heard Doubts) error {
	d := &s.depots[depot]
	if !slices.ContainsFunc(d.meters, tally.inDoubt) {
		return nil
	}
	return s.settle(d, meters, heard, nil, func(int, []entry) {})
}

// settle hands settled the figures of each meter that needs settling, for as many meters
// in one pass as fit in memory. Plain, unless it is nil, gets those of the others as they were added.
func (s *Spool) settle(d *depotSpool, meters []retailer.Meter, heard Doubts, plain func(series), settled func(meter int, entries []entry)) error {
	for first, end := 0, 0; first < len(d.meters); first = end {
		loaded := 0
		for ; end < len(d.meters) && loaded < s.mostLoaded; end++ {
			if t := d.meters[end]; t.needsSettling() {
				loaded += int(t.count)
			}
		}
		held, room := make([][]entry, len(d.meters)), spareEntries.Take(loaded)
		for i := first; i < end; i++ {
			if t := d.meters[i]; t.needsSettling() {
				held[i] = spare.Carve(&room, int(t.count))
			}
		}
		err := s.eachBlock(d, func(block []byte) {
			for len(block) > 0 {
				var figures series
				figures, block = cutSeries(block)
				switch meter := figures.meter(); {
				case held[meter] != nil:
					for i := range figures.length() {
						held[meter] = append(held[meter], figures.entry(i))
					}
				case plain != nil && first <= meter && meter < end:
					plain(figures)
				}
			}
		})
		if err != nil {
			return err
		}
		for i, entries := range held {
			if entries == nil {
				continue
			}
			one := settling{&s.sheets, meters[i].Smart, heard}
			if d.meters[i].unsettled {
				entries = one.days(entries)
			}
			if d.meters[i].hasPeriods() {
				entries = one.periods(entries)
			}
			settled(i, entries)
		}
		spareEntries.Return(room)
	}
	return nil
}

// eachBlock visits a depot's series as bytes, in the order in which they were added.
func (s *Spool) eachBlock(d *depotSpool, visit func([]byte)) error {
	room := spareBytes.Take(blockBytes + headBytes + figureBytes*LongestSeries)
	defer spareBytes.Return(room)
	for _, at := range d.blocks {
		if _, err := s.file.ReadAt(room[:at.size], at.offset); err != nil {
			return err
		}
		visit(room[:at.size])
	}
	visit(d.tail)
	return nil
}
