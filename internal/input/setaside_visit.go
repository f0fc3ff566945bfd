package input

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	notHeld         notice.Kind = "input_not_held"
	visitedOn       notice.Kind = "input_visited_on"
	visitedOnce     notice.Kind = "input_visited_once"
	countsAsNotMade notice.Kind = "input_counts_as_not_made"
)

// Setting a row aside errs toward a visit. For most rows it is enough to leave
// them out: a closure or a hold then keeps no truck away, and the use of a
// day without a reading is estimated. The rows that say more are:
//
//   - a replacement, which also keeps that day's published stop from counting as made;
//   - an override, which asks for a visit unless it plainly says hold;
//   - a sighting, which asks for a visit unless it plainly says away.

// A visit that may not have been made, on a date that cannot be read, is looked for in the last recentDays.
const recentDays = 7

// errTowardVisit takes from a bad row whatever brings its customer's visit forward, and says what that was.
func (r *reader) errTowardVisit(w *row, c *customer) notice.Notice {
	date, dated := w.peekDate(w.dates(schema.Date))
	switch w.table.Table {
	case schema.Replacements, schema.Visits:
		return r.doubtVisit(w, c, date)
	case schema.Overrides:
		switch {
		case slices.Contains(actions.no, cell.Key(w.cell(schema.Action).String())):
			return notHeld.With(nil)
		case dated:
			c.events = append(c.events, event{date: date, verdict: forced, origin: w.origin()})
			return visitedOn.With(notice.Fields{"date": date.String()})
		}
		r.owe(w, c, 0)
		return visitedOnce.With(nil)
	case schema.Sightings:
		if !slices.Contains(sightingWords[retailer.Away], cell.Key(w.cell(schema.Seen).String())) {
			r.owe(w, c, date)
			return visitedOnce.With(nil)
		}
	}
	return notice.Notice{}
}

// doubtVisit keeps the published stop that a bad row may be about from counting as made.
func (r *reader) doubtVisit(w *row, c *customer, date civil.Date) notice.Notice {
	if n := len(c.events); n > 0 && c.events[n-1].origin == w.origin() {
		return notice.Notice{} // the visit is recorded, and only its reading is bad
	}
	if date.IsZero() && w.read.rows > 1 && w.read.first == w.read.last && w.table.Table == schema.Visits {
		date = w.read.first // a driver's sheet has one date
	}
	mark := w.cell(schema.Done)
	saysMade, _ := mark.YesNo()
	switch {
	case !date.IsZero():
		c.events = append(c.events, event{date: date, verdict: missed, origin: w.origin()})
	case !saysMade && !mark.Missing():
		r.unconfirmed = append(r.unconfirmed, c)
	}
	return countsAsNotMade.With(nil)
}

// owe has a customer visited until it is replaced on or after since. With no
// date, that is from the first run that met the row, so one row costs one visit.
func (r *reader) owe(w *row, c *customer, since civil.Date) {
	if since.IsZero() {
		key := strings.Join([]string{w.table.Name, c.ID, shortened(w.cell(schema.Date).String())}, "\n")
		since = r.opt.Until + 1
		if r.opt.LastGood != nil {
			since = cmp.Or(r.opt.LastGood.Owed[key], since)
		}
		r.owed[key] = since
	}
	r.source.owed[c.ID] = max(r.source.owed[c.ID], since)
}

// markUnconfirmed takes a customer's recent days without a record as visits not made.
func (r *reader) markUnconfirmed() {
	for _, c := range r.unconfirmed {
		for day := r.opt.Until.Add(-recentDays); day <= r.opt.Until; day++ {
			if !slices.Contains(c.Replaced, day) {
				c.Missed = append(c.Missed, day)
			}
		}
		c.Missed = sortedDates(c.Missed)
	}
}

// liftLostHolds drops the holds of an overrides table that is gone, since removing the file is one way to lift them.
func (r *reader) liftLostHolds() {
	if p := r.repairs[schema.Overrides]; p != nil && p.whole.Kind == tableGone {
		for _, c := range r.sortedCustomers {
			c.Held = c.heldAtDesk
		}
	}
}

// ForceOwed asks for a visit on date to each customer that a bad row may have
// asked one for, unless it has had one since. Published stops are counted first.
func (s *Source) ForceOwed(snap *retailer.Snapshot, date civil.Date) {
	for i := range snap.Customers {
		c := &snap.Customers[i]
		if since, owed := s.owed[c.ID]; owed && c.LastReplaced(date) < since && c.Open(date) {
			c.Forced = sortedDates(append(slices.Clone(c.Forced), date))
		}
	}
}
