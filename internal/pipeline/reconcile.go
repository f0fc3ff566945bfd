package pipeline

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	sheetMissing        notice.Kind = "sheet_missing"
	sheetMissingAssumed notice.Kind = "sheet_missing_assumed"
	stopsOffSheet       notice.Kind = "stops_off_sheet"
	stopsUnreported     notice.Kind = "stops_unreported"
	stopsLeftOver       notice.Kind = "stops_left_over"
	andMore             notice.Kind = "and_more"
)

const (
	// sheetDays is how long a sheet is waited for. After that its stops count as not made.
	sheetDays = 14
	// overdueChance is added to the chance that a stop was missed for each working
	// day that its sheet is overdue: perhaps the truck never left.
	overdueChance = 0.05
	// doubtfulChance is the chance that a stop was missed if its driver marked others
	// and not it, or if another driver worked from an earlier revision.
	doubtfulChance = 0.25
	// mostMissedChance is the chance from which a stop no longer counts as made.
	mostMissedChance = 0.5
	// delayDays is how far back the recorded times teach how late the trucks run.
	delayDays = 28
	// mostNamed is how many customers a notice names.
	mostNamed = 5
)

// Reconcile sets the plans in force against the records, and returns what the
// dispatcher must know of the difference. The stops are in order of date.
//
// A recorded replacement gets the cylinders that its plan sent. A stop with no
// record is assumed to have been made, with a chance that it was not, unless its
// truck's sheet has come back without it.
//
// Stops before as_of are assumed only under the forecast that carries that chance,
// and only at a depot whose drivers do return sheets or whose records are known to
// be behind. Elsewhere nothing shows that the plans are driven at all.
func Reconcile(snap *retailer.Snapshot, stops []PublishedStop, p forecast.Params) Findings {
	driven := returnsSheets(snap) || snap.Depot.RecordsBehind
	r := reconciler{snap: snap, assumesPast: p.Method == forecast.Pooled && driven}
	var (
		recent []PublishedStop
		timed  []retailer.TimedStop
	)
	for _, stop := range stops {
		c := customerOf(snap, stop.CustomerID)
		if c == nil {
			continue
		}
		fillInSent(c, stop)
		age := snap.AsOf.Sub(stop.Date)
		if age <= sheetDays {
			recent = append(recent, stop)
		}
		if done := c.SwapOn(stop.Date).Time; done > 0 && age <= delayDays {
			timed = append(timed, retailer.TimedStop{TruckLeft: stop.TruckLeft, Planned: stop.Departure, Done: done})
		}
	}
	for _, stop := range stops {
		if c := customerOf(snap, stop.CustomerID); c != nil {
			fillInLate(c, stop)
		}
	}
	snap.Depot.DelayShare = retailer.DelayShare(timed)
	for len(recent) > 0 {
		n := 1
		for n < len(recent) && recent[n].Date == recent[0].Date {
			n++
		}
		r.day(gatherDay(snap, recent[:n]))
		recent = recent[n:]
	}
	slices.SortFunc(r.Assumed, func(a, b plan.Assumed) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.CustomerID, b.CustomerID))
	})
	return r.Findings
}

type reconciler struct {
	snap        *retailer.Snapshot
	assumesPast bool
	Findings
}

// day settles the stops of one day, truck by truck.
func (r *reconciler) day(d dayRecords) {
	overdue := d.date < r.snap.AsOf
	// What is settled is told in two plans. A sheet that is still awaited is told in each.
	news := d.date >= r.snap.Depot.Calendar.Previous(r.snap.AsOf)
	for _, truck := range d.trucks() {
		open := d.open(r.snap, truck)
		switch {
		case len(open) == 0:
		case d.returned[truck]:
			offSheet := d.offSheet(r.snap, truck)
			if news {
				r.tell(&r.OnInput, stopsOffSheet, offSheet)
			}
			r.assume(slices.DeleteFunc(open, func(stop PublishedStop) bool { return slices.Contains(offSheet, stop) }), doubtfulChance)
		case overdue && d.reported(r.snap, truck):
			if news {
				r.tell(&r.OnInput, stopsUnreported, open)
			}
		case overdue && r.snap.Depot.RecordsBehind: // the sheet may well be among what could not be read
			r.assume(open, r.unreturnedChance(d))
		case overdue:
			if r.assume(open, r.unreturnedChance(d)) {
				r.tell(&r.Leading, sheetMissingAssumed, open)
			} else {
				r.tell(&r.Leading, sheetMissing, open)
			}
		case d.nearlyEntered(r.snap, truck):
			r.assume(open, doubtfulChance)
			r.tell(&r.OnInput, stopsLeftOver, open)
		default:
			r.assume(open, r.unreturnedChance(d))
		}
	}
	for _, blank := range d.blanks { // what is left of them was on the sheet of an earlier revision
		c := customerOf(r.snap, blank.CustomerID)
		if d.returned[blank.Truck] && c.LastReplaced(d.date) != d.date {
			r.assume([]PublishedStop{blank}, doubtfulChance)
		}
	}
}

// unreturnedChance returns the chance that a stop was missed whose sheet has not come back.
func (r *reconciler) unreturnedChance(d dayRecords) float64 {
	chance := usualMissedChance(r.snap)
	if d.otherRevision {
		chance = max(chance, doubtfulChance)
	}
	for day := d.date + 1; day <= r.snap.AsOf; day++ {
		if r.snap.Depot.Calendar.Working(day) {
			chance += overdueChance
		}
	}
	return chance
}

// assume counts stops of one day as made where that is allowed, and reports whether it was.
func (r *reconciler) assume(stops []PublishedStop, missedChance float64) bool {
	if len(stops) == 0 {
		return false
	}
	if past := stops[0].Date < r.snap.AsOf; past && (!r.assumesPast || missedChance >= mostMissedChance) {
		return false
	}
	for _, stop := range stops {
		if assumed, ok := assume(r.snap, stop, missedChance); ok {
			r.Assumed = append(r.Assumed, assumed)
		}
	}
	return true
}

// tell adds a notice on some stops of one truck and day, if there are any.
func (r *reconciler) tell(to *[]notice.Notice, kind notice.Kind, stops []PublishedStop) {
	if len(stops) == 0 {
		return
	}
	var ids []string
	for _, stop := range stops[:min(len(stops), mostNamed)] {
		ids = append(ids, stop.CustomerID)
	}
	customers := notice.Verbatim(strings.Join(ids, ", "))
	if more := len(stops) - len(ids); more > 0 {
		customers = andMore.With(notice.Fields{"count": notice.Int(more)}).Quoting("first", customers)
	}
	fields := notice.Fields{"truck": stops[0].Truck, "date": stops[0].Date.String(), "count": notice.Int(len(stops))}
	*to = append(*to, kind.With(fields).Quoting("customers", customers))
}
