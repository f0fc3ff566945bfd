package input

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// mostM3 is beyond any dial.
	mostM3 = 1e12
	// Usages that lie roundDays or more apart on average look like those of whole reading rounds.
	roundDays = 20
)

var (
	cubicMetres    = quantity{low: math.Inf(-1), high: math.Inf(1), units: []string{"m3"}}
	readingColumns = [...]schema.Column{retailer.Index: schema.IndexM3, retailer.NewIndex: schema.NewIndexM3, retailer.Usage: schema.UsageM3}
)

// readReadings takes the drivers' sheets first, so that the readings table can correct them.
func (r *reader) readReadings(ctx context.Context) error {
	s := newSpool(r.source.depots)
	r.source.readings = s
	err := r.scan(ctx, schema.Visits, func(w *row) error {
		date, ok := w.pastDate()
		if !ok {
			return nil
		}
		r.noteReplacement(w, date)
		return r.spoolRow(s, w, date)
	})
	if err != nil {
		return err
	}
	if err := r.spoolTable(ctx, s, schema.Readings); err != nil {
		return err
	}
	r.source.FirstReading, r.source.LastReading = s.first, s.last
	r.warnRareUsage(s)
	return nil
}

// warnRareUsage names the conventional meters whose usage may be a month's and not a day's.
func (r *reader) warnRareUsage(s *spool) {
	for i, d := range r.source.depots {
		for k, t := range s.depots[i].meters {
			if m := &d.meters[k]; !m.Smart && t.usages > 1 && t.lastUsage.Sub(t.firstUsage) >= roundDays*int(t.usages-1) {
				r.log.warnings.add(schema.Readings.Name, i, fault.Fault{
					File: schema.Readings.Name, Column: schema.MeterID.String(), Value: m.ID,
					Problem: "the meter's usages lie weeks apart, yet each counts as the use of one day",
					Remedy:  "if they are the use since the last reading, give index_m3 instead",
				})
			}
		}
	}
}

func (r *reader) readTruth(ctx context.Context) error {
	if !r.opt.Truth || !r.has(schema.Truth) {
		return nil
	}
	r.source.truth = newSpool(r.source.depots)
	return r.spoolTable(ctx, r.source.truth, schema.Truth)
}

func (r *reader) spoolTable(ctx context.Context, s *spool, t *schema.Table) error {
	err := r.scan(ctx, t, func(w *row) error {
		if date, ok := w.pastDate(); ok {
			return r.spoolRow(s, w, date)
		}
		return nil
	})
	if err != nil {
		return err
	}
	r.meters.requireMatch(&r.log, r.tables[t])
	return r.warnConflicts(ctx, s, t)
}

// spoolRow stores a row's figures. Beside an index a usage is passed over: on
// a meter-reading slip it is the use since the slip before, not that of one day.
func (r *reader) spoolRow(s *spool, w *row, date civil.Date) error {
	var m *meter
	indexed := false
	for kind, column := range readingColumns {
		if !w.has(column) || w.cell(column).Missing() || column == schema.UsageM3 && indexed {
			continue
		}
		m3, ok := w.number(column, &cubicMetres)
		if !indexed {
			m = r.meterOf(w)
		}
		switch indexed = true; {
		case !ok || m == nil || w.bad:
		case m3 < 0 || m3 > mostM3:
			w.warn(int(m.depot), column, "the reading is negative or beyond any dial, so it is left out", "correct it for meter "+m.id)
		default:
			if column == schema.UsageM3 && !m.smart {
				doubtUsage(w, m)
			}
			if err := s.add(m, retailer.Reading{Date: date, Kind: retailer.ReadingKind(kind), M3: m3}, w.origin()); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *reader) meterOf(w *row) *meter {
	if w.table.Table == schema.Visits && w.cell(schema.MeterID).Missing() {
		w.warn(allDepots, schema.IndexM3, "the row names no meter, so its index is left out", "fill in the meter's ID")
		return nil
	}
	return r.meters.find(w)
}

// doubtUsage warns, once for a sheet, that a trade header such as 使用量 may hold a month's use.
func doubtUsage(w *row, m *meter) {
	if w.usageSeen {
		return
	}
	w.usageSeen = true
	if w.table.Table == schema.Readings && cell.Key(w.read.header[w.read.place[schema.UsageM3]]) != cell.Key(schema.UsageM3.String()) {
		w.warn(allDepots, schema.UsageM3, "a conventional meter's usage is taken as that of one day",
			"if it is the use since the last reading, give the index instead; if it is a day's, head the column usage_m3 (meter "+m.id+")")
	}
}

// warnConflicts reads back the depots that may have two figures for one day.
func (r *reader) warnConflicts(ctx context.Context, s *spool, t *schema.Table) error {
	for i, d := range r.source.depots {
		if !slices.ContainsFunc(s.depots[i].meters, func(t tally) bool { return t.unsettled }) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		err := s.fill(i, make([]retailer.Meter, len(d.meters)), func(kept, dropped entry) {
			r.log.warnings.add(t.Name, i, s.sheets.origin(dropped.serial).fault(readingColumns[kept.kind()], formatM3(dropped.m3),
				"the file has two different readings for one meter and day",
				fmt.Sprintf("remove one: %s is used for meter %s on %s", formatM3(kept.m3), d.meters[kept.meter].ID, kept.date())))
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func formatM3(m3 float64) string { return strconv.FormatFloat(m3, 'f', -1, 64) }

// serials numbers the rows of a table's sheets in one sequence, so that four
// bytes tell where a reading came from.
type serials struct {
	sheets []*sheetRead
	starts []uint32 // the serial of each sheet's row 0
	last   uint32
}

func (s *serials) of(o origin) (uint32, error) {
	if n := len(s.sheets); n == 0 || s.sheets[n-1] != o.sheet {
		if s.last > math.MaxUint32-2*table.MaxRows {
			return 0, tooMuch("the table has too many rows, empty ones included")
		}
		s.sheets, s.starts = append(s.sheets, o.sheet), append(s.starts, s.last+1)
	}
	s.last = s.starts[len(s.starts)-1] + uint32(o.row)
	return s.last, nil
}

func (s *serials) origin(serial uint32) origin {
	i := sort.Search(len(s.starts), func(i int) bool { return s.starts[i] > serial }) - 1
	return origin{s.sheets[i], int(serial - s.starts[i])}
}
