package input

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/spool"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/platform/parallel"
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
	tooManyReadings   notice.Kind = "input_too_many_readings"
	tooManyLines      notice.Kind = "input_too_many_lines"
	usagesSparse      notice.Kind = "input_usages_sparse"
	usagesSummed      notice.Kind = "input_usages_summed"
	usagesRepeated    notice.Kind = "input_usages_repeated"
	giveTimes         notice.Kind = "input_give_times"
)

// mostM3 is beyond any dial.
const mostM3 = 1e12

var (
	cubicMetres    = quantity{low: math.Inf(-1), high: math.Inf(1), units: []string{"m3"}}
	periodDays     = quantity{low: 1, high: spool.LongestPeriod, small: true, whole: true, units: []string{"日"}}
	readingColumns = [...]schema.Column{retailer.Index: schema.IndexM3, retailer.NewIndex: schema.NewIndexM3, retailer.Usage: schema.UsageM3}
)

// spooled is a spool with the sheets that its figures came from.
type spooled struct {
	*spool.Spool
	sheets []*sheetRead
	// added counts the calls of add, of which the latest began with lastM3 at lastWhen.
	added    int
	lastWhen spool.When
	lastM3   float64
}

func (r *reader) newSpool() *spooled {
	var meters []int
	for _, d := range r.source.depots {
		meters = append(meters, len(d.meters))
	}
	return &spooled{Spool: spool.New(meters)}
}

// add stores the row's figure, and those of the rows and days that follow it.
func (s *spooled) add(w *row, m *meter, when spool.When, m3 ...float64) error {
	if n := len(s.sheets); n == 0 || s.sheets[n-1] != w.read {
		s.sheets = append(s.sheets, w.read)
		if s.StartSheet(w.read.usageDays) != nil {
			return tooMuch(tooManyLines.With(nil))
		}
	}
	s.added, s.lastWhen, s.lastM3 = s.added+1, when, m3[0]
	err := s.Add(spool.Meter{Depot: m.depot, Index: m.index, Smart: m.smart}, when, w.Number, m3...)
	if err != nil && errors.Is(err, spool.ErrTooManyReadings) {
		return tooMuch(tooManyReadings.With(notice.Fields{"meter": m.id, "ofMeter": notice.Int(spool.MostOfMeter / 1e6), "ofDepot": notice.Int(spool.MostOfDepot / 1e6)}))
	}
	return err
}

// readReadings takes the drivers' sheets first, so that the readings table can correct them.
func (r *reader) readReadings(ctx context.Context) error {
	s := r.newSpool()
	r.source.readings = s.Spool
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
	r.source.FirstReading, r.source.LastReading = s.First, s.Last
	return nil
}

func (r *reader) readTruth(ctx context.Context) error {
	if !r.opt.Truth || !r.has(schema.Truth) {
		return nil
	}
	s := r.newSpool()
	r.source.truth = s.Spool
	return r.spoolTable(ctx, s, schema.Truth)
}

func (r *reader) spoolTable(ctx context.Context, s *spooled, t *schema.Table) error {
	r.filling = s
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
func (r *reader) spoolRow(s *spooled, w *row, date civil.Date) error {
	var m *meter
	indexed := false
	for kind, column := range readingColumns {
		if !w.has(column) || w.cellAt(column).Missing() || column == schema.UsageM3 && indexed {
			continue
		}
		m3, ok := w.number(column, &cubicMetres)
		if !indexed {
			m = r.meterOf(w)
		}
		indexed = true
		switch {
		case !ok || m == nil || w.bad:
		case m3 < 0 || m3 > mostM3:
			w.doubt(int(m.depot), column, readingImpossible.With(nil), correctForMeter.With(notice.Fields{"meter": m.id}))
		default:
			when, ok := w.whenRead(retailer.ReadingKind(kind), date)
			if !ok {
				continue
			}
			if err := s.add(w, m, when, m3); err != nil {
				return err
			}
		}
	}
	return nil
}

// whenRead returns the time of a row's figure, or the days that its usage covers.
func (w *row) whenRead(kind retailer.ReadingKind, date civil.Date) (spool.When, bool) {
	clock, timed := w.clockOf()
	isMonth := w.lastIsMonth || kind == retailer.Usage && w.read.monthly && w.Under == "" && date.Time().Day() == 1
	switch {
	case kind != retailer.Usage && isMonth:
		w.reject(schema.Date, notADate.With(nil), writeDate.With(nil))
	case kind != retailer.Usage && clock == civil.EndOfDay:
		return spool.AtTime(date+1, kind, 0), true
	case kind != retailer.Usage: // an index is of use without its time
		return spool.AtTime(date, kind, clock), true
	case !timed:
		w.reject(schema.Time, notAClock.With(nil), writeClock.With(nil))
	case isMonth || w.has(schema.From) || w.has(schema.Until) || w.has(schema.Days):
		return w.usagePeriod(date, clock, isMonth)
	default:
		return spool.AtTime(date, kind, clock), true
	}
	return 0, false
}

// usageEndsOnDate reports whether the row's date is the one on which its usage was read, after the days that it covers.
func (w *row) usageEndsOnDate() bool {
	return w.read.usageDays > 1 || !w.cellAt(schema.From).Missing() || !w.cellAt(schema.Days).Missing()
}

// usagePeriod reads the days that a usage covers. Until is the last of them, whereas
// a date that follows from or days is that of the reading, which ends them.
func (w *row) usagePeriod(date civil.Date, clock civil.Clock, isMonth bool) (spool.When, bool) {
	from, until := w.optionalDate(schema.From), w.optionalDate(schema.Until)
	timed := !until.IsZero() && w.dates(schema.Until).Clock+clock > 0
	if partOfADay := timed && until.Sub(cmp.Or(from, date)) <= 1; partOfADay {
		if !from.IsZero() {
			date, clock = from, w.dates(schema.From).Clock
		}
		return spool.AtTime(date, retailer.Usage, clock), !w.bad
	}
	days, counted := w.number(schema.Days, &periodDays)
	first, column := date, schema.Date
	var end civil.Date // the day after the last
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
		return spool.AtTime(date, retailer.Usage, clock), !w.bad
	}
	if !w.bad && (end <= first || end.Sub(first) > spool.LongestPeriod || first < firstRecord) {
		w.reject(column, periodImpossible.With(nil), correctADate.With(nil))
	}
	return spool.OverDays(first, end.Sub(first)), !w.bad
}

func (r *reader) meterOf(w *row) *meter {
	if w.table.Table == schema.Visits && w.cell(schema.MeterID).Missing() {
		w.doubt(allDepots, schema.IndexM3, indexWithoutMeter.With(nil), fillInMeter.With(nil))
		return nil
	}
	return r.meters.find(w)
}

// warnOfSettling reads back the depots in which some figures may not be what they seem.
func (r *reader) warnOfSettling(ctx context.Context, s *spooled, t *schema.Table) error {
	warnings := make([]faults, len(r.source.depots))
	err := parallel.Each(ctx, len(warnings), parallel.DepotsAtOnce(), func(i int) error {
		d := r.source.depots[i]
		warn := func(f spool.Figure, problem, remedy notice.Notice) {
			warnings[i].say(t.Name, i, origin{s.sheets[f.Sheet], f.Row}.at(readingColumns[f.Kind], formatM3(f.M3)), problem, remedy)
		}
		heard := spool.Doubts{
			Conflict: func(kept, dropped spool.Figure) {
				remedy := removeReading.With(notice.Fields{"kept": formatM3(kept.M3), "meter": d.meters[kept.Meter].ID, "date": kept.Date.String()})
				warn(dropped, twoReadings.With(nil), remedy)
			},
			Rare: func(f spool.Figure) {
				warn(f, usagesApart.With(nil), sayPeriod.With(notice.Fields{"meter": d.meters[f.Meter].ID}))
			},
			Sparse: func(f spool.Figure) {
				warn(f, usagesSparse.With(nil), sayPeriod.With(notice.Fields{"meter": d.meters[f.Meter].ID}))
			},
			Untimed: func(f spool.Figure, summed bool) {
				problem := usagesRepeated
				if summed {
					problem = usagesSummed
				}
				warn(f, problem.With(nil), giveTimes.With(notice.Fields{"meter": d.meters[f.Meter].ID}))
			},
			Lone: func(f spool.Figure) { // a trade header such as 使用量 may hold a month's use
				if sheet := s.sheets[f.Sheet]; cell.Key(sheet.header[sheet.place[schema.UsageM3]]) != cell.Key(schema.UsageM3.String()) {
					warn(f, usageOfOneDay.With(nil), sayPeriod.With(notice.Fields{"meter": d.meters[f.Meter].ID}))
				}
			},
		}
		return s.Doubt(i, d.meters, heard)
	})
	for _, ofDepot := range warnings {
		r.log.warnings.join(ofDepot)
	}
	return err
}

func formatM3(m3 float64) string { return strconv.FormatFloat(m3, 'f', -1, 64) }
