package input

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	readingImpossible notice.Kind = "input_reading_impossible"
	correctForMeter   notice.Kind = "input_correct_for_meter"
	indexWithoutMeter notice.Kind = "input_index_without_meter"
	fillInMeter       notice.Kind = "input_fill_in_meter"
	periodImpossible  notice.Kind = "input_period_impossible"
	twoReadings       notice.Kind = "input_two_readings"
	removeReading     notice.Kind = "input_remove_reading"
	usagesApart       notice.Kind = "input_usages_apart"
	usageOfOneDay     notice.Kind = "input_usage_of_one_day"
	sayPeriod         notice.Kind = "input_say_period"
	tooManyLines      notice.Kind = "input_too_many_lines"
)

// mostM3 is beyond any dial.
const mostM3 = 1e12

var (
	cubicMetres    = quantity{low: math.Inf(-1), high: math.Inf(1), units: []string{"m3"}}
	periodDays     = quantity{low: 1, high: longestPeriod, small: true, whole: true, units: []string{"日"}}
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
	return nil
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
	return r.warnOfSettling(ctx, s, t)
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
			w.doubt(int(m.depot), column, readingImpossible.With(nil), correctForMeter.With(notice.Fields{"meter": m.id}))
		default:
			when, ok := w.whenRead(retailer.ReadingKind(kind), date)
			if !ok {
				continue
			}
			if err := s.add(m, when, m3, w.origin()); err != nil {
				return err
			}
		}
	}
	return nil
}

// whenRead returns the time of a row's figure, or the days that its usage covers.
func (w *row) whenRead(kind retailer.ReadingKind, date civil.Date) (when, bool) {
	clock, timed := w.clockOf()
	isMonth := w.lastIsMonth
	switch {
	case kind != retailer.Usage && isMonth:
		w.reject(schema.Date, notADate.With(nil), writeDate.With(nil))
	case kind != retailer.Usage && clock == civil.EndOfDay:
		return atTime(date+1, kind, 0), true
	case kind != retailer.Usage: // an index is of use without its time
		return atTime(date, kind, clock), true
	case !timed:
		w.reject(schema.Time, notAClock.With(nil), writeClock.With(nil))
	case isMonth || w.has(schema.From) || w.has(schema.Until) || w.has(schema.Days):
		return w.usagePeriod(date, clock, isMonth)
	default:
		return atTime(date, kind, clock), true
	}
	return 0, false
}

// usageEndsOnDate reports whether the row's date is the one on which its usage was read, after the days that it covers.
func (w *row) usageEndsOnDate() bool {
	return w.read.usageDays > 1 || w.has(schema.From) && !w.cell(schema.From).Missing() || w.has(schema.Days) && !w.cell(schema.Days).Missing()
}

// usagePeriod reads the days that a usage covers. Until is the last of them, whereas
// a date that follows from or days is that of the reading, which ends them.
func (w *row) usagePeriod(date civil.Date, clock civil.Clock, isMonth bool) (when, bool) {
	from, until := w.optionalDate(schema.From), w.optionalDate(schema.Until)
	if !until.IsZero() && w.dates(schema.Until).Clock+clock > 0 && until.Sub(cmp.Or(from, date)) <= 1 { // an hour, from one time to another
		if !from.IsZero() {
			date, clock = from, w.dates(schema.From).Clock
		}
		return atTime(date, retailer.Usage, clock), !w.bad
	}
	days, counted := w.number(schema.Days, &periodDays)
	first, end, column := date, date+1, schema.Date
	switch {
	case !until.IsZero():
		first, end, column = cmp.Or(from, date), until+1, schema.Until
	case isMonth:
		end = civil.DateOf(date.Time().AddDate(0, 1, 0))
	case !from.IsZero() && from != date:
		first, end, column = from, date, schema.From
	case counted && days > 1:
		first, end = date.Add(-int(days)), date
	default:
		return atTime(date, retailer.Usage, clock), !w.bad
	}
	if !w.bad && (end <= first || end.Sub(first) > longestPeriod || first < firstRecord) {
		w.reject(column, periodImpossible.With(nil), correctADate.With(nil))
	}
	return overDays(first, end.Sub(first)), !w.bad
}

func (r *reader) meterOf(w *row) *meter {
	if w.table.Table == schema.Visits && w.cell(schema.MeterID).Missing() {
		w.doubt(allDepots, schema.IndexM3, indexWithoutMeter.With(nil), fillInMeter.With(nil))
		return nil
	}
	return r.meters.find(w)
}

// warnOfSettling reads back the depots in which some figures may not be what they seem.
func (r *reader) warnOfSettling(ctx context.Context, s *spool, t *schema.Table) error {
	for i, d := range r.source.depots {
		if !slices.ContainsFunc(s.depots[i].meters, tally.inDoubt) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		warn := func(e entry, problem, remedy notice.Notice) {
			r.log.warnings.say(t.Name, i, s.sheets.origin(e.serial).at(readingColumns[e.kind()], formatM3(e.m3)), problem, remedy)
		}
		heard := doubts{
			conflict: func(kept, dropped entry) {
				warn(dropped, twoReadings.With(nil), removeReading.With(notice.Fields{"kept": formatM3(kept.m3), "meter": d.meters[kept.meter].ID, "date": kept.date().String()}))
			},
			rare: func(last entry) {
				warn(last, usagesApart.With(nil), sayPeriod.With(notice.Fields{"meter": d.meters[last.meter].ID}))
			},
			lone: func(e entry) {
				if sheet := s.sheets.origin(e.serial).sheet; cell.Key(sheet.header[sheet.place[schema.UsageM3]]) != cell.Key(schema.UsageM3.String()) {
					warn(e, usageOfOneDay.With(nil), sayPeriod.With(notice.Fields{"meter": d.meters[e.meter].ID}))
				}
			},
		}
		if err := s.fill(i, slices.Clone(d.meters), heard); err != nil {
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
			return 0, tooMuch(tooManyLines.With(nil))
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
