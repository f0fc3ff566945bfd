package input

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	farAfter         notice.Kind = "input_far_after"
	farBefore        notice.Kind = "input_far_before"
	andRowsOfDate    notice.Kind = "input_and_rows_of_date"
	checkYear        notice.Kind = "input_check_year"
	startsFarAhead   notice.Kind = "input_starts_far_ahead"
	endedLongAgo     notice.Kind = "input_ended_long_ago"
	checkYearOrEmpty notice.Kind = "input_check_year_or_empty"
	suppliedAfterEnd notice.Kind = "input_supplied_after_end"
)

// A slip in a year moves a row to where no plan sees it. Such a row stands
// apart from all others, and is named. It is still read as written.

const (
	// aheadDays after all other records, one is doubted: a retailer records something every few weeks.
	aheadDays = 45
	// apartDays is a little under the year by which a slip moves a date.
	apartDays = 300
	// One row in strayShare may be a slip. More are a part of the table.
	strayShare = 20
	// recentSlipDays is how far back a record may have been meant for, to be doubted by a plan that cannot see it.
	recentSlipDays = 120
)

var recordTables = []*schema.Table{schema.Readings, schema.Replacements, schema.Visits, schema.Sightings}

// dateTally counts a table's rows by date.
type dateTally struct {
	places []int32 // by day from firstRecord on: its place in rows, plus one
	rows   []datedRows
}

type datedRows struct {
	date  civil.Date
	count int32
	first origin
}

func (w *row) tallyDate(date civil.Date) {
	t := &w.table.dates
	if t.places == nil {
		t.places = make([]int32, lastRecord-firstRecord+1)
	}
	place := &t.places[min(max(date, firstRecord), lastRecord)-firstRecord]
	if *place == 0 {
		t.rows = append(t.rows, datedRows{date: date, first: w.origin()})
		*place = int32(len(t.rows))
	}
	t.rows[*place-1].count++
}

// addRows counts more rows of a date that has one already.
func (t *dateTally) addRows(date civil.Date, count int32) {
	t.rows[t.places[date-firstRecord]-1].count += count
}

// tallyLateDate notes a record of a site that the plan may not see.
func (w *row) tallyLateDate() {
	if w.table.Table != schema.Readings {
		date, _ := w.peekDate(w.dates(schema.Date))
		w.tallyDate(date)
	}
}

// datesOf returns, in order, the dates that some tables have rows for.
func (r *reader) datesOf(tables ...*schema.Table) (all []datedRows) {
	for _, t := range tables {
		all = append(all, r.tables[t].dates.rows...)
	}
	slices.SortStableFunc(all, func(a, b datedRows) int { return cmp.Compare(a.date, b.date) })
	return all
}

// body returns the first and last date, but for the few rows at either end that stand apart from the rest.
func body(dates []datedRows, daysBefore, daysAfter int) (first, last civil.Date) {
	if len(dates) == 0 {
		return 0, 0
	}
	total := 0
	for _, rows := range dates {
		total += int(rows.count)
	}
	const fewestAround = 3
	mostStray := min(max(total/strayShare, 2), total/(fewestAround+1))
	first, last = dates[0].date, dates[len(dates)-1].date
	before := 0
	for i, rows := range dates[1:] {
		before += int(dates[i].count)
		gap := rows.date.Sub(dates[i].date)
		if gap > daysBefore && before <= mostStray {
			first = rows.date
		}
		if gap > daysAfter && total-before <= mostStray {
			return first, dates[i].date
		}
	}
	return first, last
}

func (r *reader) doubtFarDates() {
	_, present := body(r.datesOf(recordTables...), apartDays, aheadDays)
	if present.IsZero() {
		return
	}
	for _, t := range recordTables {
		first, _ := body(r.datesOf(t), apartDays, aheadDays)
		r.doubtOutside(t, first, present)
	}
	first, last := body(r.datesOf(schema.Weather), apartDays, aheadDays)
	r.doubtOutside(schema.Weather, first, max(last, present))

	present = cmp.Or(r.opt.Until, present)
	r.doubtArrangements(schema.Closures, present)
	r.doubtArrangements(schema.Overrides, present)
	r.doubtSupplyDates(present)
}

func (r *reader) doubtOutside(t *schema.Table, first, last civil.Date) {
	for _, rows := range r.datesOf(t) {
		believable := rows.date >= firstRecord && rows.date <= lastRecord // the others are told of already
		switch {
		case !believable && t != schema.Weather:
		case rows.date < first:
			r.doubtDate(t, rows, farBefore.With(notice.Fields{"date": first.String()}))
		case rows.date <= last:
		// A plan knows the day, and no date up to it lies ahead.
		case r.opt.Until.IsZero(), r.unknownOn(rows.date) && r.meantForNow(rows.date):
			r.doubtDate(t, rows, farAfter.With(notice.Fields{"date": last.String()}))
		}
	}
}

// meantForNow reports whether a date would be a recent one in another year.
func (r *reader) meantForNow(date civil.Date) bool {
	_, month, day := date.Time().Date()
	meant := civil.NewDate(r.opt.Until.Time().Year(), month, day)
	if meant > r.opt.Until {
		meant = civil.NewDate(r.opt.Until.Time().Year()-1, month, day)
	}
	return r.opt.Until.Sub(meant) <= recentSlipDays
}

// doubtArrangements names the closures and overrides that lie about a year or more beyond both the present and the others.
func (r *reader) doubtArrangements(t *schema.Table, present civil.Date) {
	dates, reached := r.datesOf(t), present
	for _, rows := range dates {
		if rows.date.Sub(reached) > apartDays {
			r.doubtDate(t, rows, farAfter.With(notice.Fields{"date": reached.String()}))
		} else {
			reached = max(reached, rows.date)
		}
	}
	// An old one is of no account, unless it was added after newer ones.
	if len(dates) < 2 {
		return
	}
	oldest, next := dates[0], dates[1]
	addedLater := oldest.first.sheet == next.first.sheet && oldest.first.row > next.first.row
	if addedLater && min(next.date, present).Sub(oldest.date) > apartDays {
		r.doubtDate(t, oldest, farBefore.With(notice.Fields{"date": next.date.String()}))
	}
}

func (r *reader) doubtDate(t *schema.Table, rows datedRows, problem notice.Notice) {
	if rows.count > 1 {
		problem = andRowsOfDate.With(notice.Fields{"count": notice.Int(int(rows.count) - 1)}).Quoting("problem", problem)
	}
	r.log.warnings.say(t.Name, allDepots, rows.first.at(schema.Date, rows.date.String()), problem, checkYear.With(nil))
}

// doubtSupplyDates names the customers and meters that an unlikely date takes out of every plan.
func (r *reader) doubtSupplyDates(present civil.Date) {
	check := func(t *schema.Table, depot int, o origin, fromColumn, toColumn schema.Column, from, to civil.Date) {
		if from.Sub(present) > apartDays {
			r.log.warnings.say(t.Name, depot, o.at(fromColumn, from.String()), startsFarAhead.With(nil), checkYear.With(nil))
		}
		if !to.IsZero() && to < firstRecord {
			r.log.warnings.say(t.Name, depot, o.at(toColumn, to.String()), endedLongAgo.With(nil), checkYearOrEmpty.With(nil))
		}
	}
	for _, c := range r.sortedCustomers {
		check(schema.Customers, c.depot, c.origin, schema.ActiveFrom, schema.ActiveTo, c.ActiveFrom, c.ActiveTo)
		last := c.LastReplaced(present)
		if c.ActiveTo >= firstRecord && last.Sub(c.ActiveTo) > aheadDays && present.Sub(last) <= apartDays {
			problem := suppliedAfterEnd.With(notice.Fields{"date": last.String()})
			r.log.warnings.say(schema.Customers.Name, c.depot, c.at(schema.ActiveTo, c.ActiveTo.String()), problem, checkYearOrEmpty.With(nil))
		}
	}
	for i, d := range r.source.depots {
		for _, m := range d.meters {
			if !m.Fitted.IsZero() || !m.Removed.IsZero() {
				check(schema.Meters, i, r.meters.byID[m.ID].origin, schema.Fitted, schema.Removed, m.Fitted, m.Removed)
			}
		}
	}
}
