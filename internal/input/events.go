package input

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// verdict is what a row says of a customer's day. Of two in one sheet the
// higher counts, because it leads to the earlier visit.
type verdict uint8

const (
	unmarked verdict = iota // a stop on a driver's sheet with nothing under done
	made
	missed
	held
	forced
)

const (
	visitAndHold notice.Kind = "visit_and_hold"
	removeOneRow notice.Kind = "remove_one_row"
)

// event is one row about a customer's day.
type event struct {
	date    civil.Date
	verdict verdict
	origin  origin
	door    *doorRow // nil if the row says no more
	truckID string   // that an override pins the visit to
}

var actions = choice{
	yes: strings.Fields("visit 訪問 配送 交換 強制"),
	no:  strings.Fields("hold 保留 停止 中止 見送り 配送停止"),
}

func (r *reader) readOverrides(ctx context.Context) error {
	err := r.scan(ctx, schema.Overrides, func(w *row) error {
		e := event{date: w.date(), verdict: held, origin: w.origin()}
		if w.choose(schema.Action, actions) {
			e.verdict = forced
		}
		c := r.customers.find(w)
		if c != nil && e.verdict == forced {
			e.truckID = r.pinnedTruck(w, c, e.date)
		}
		if c != nil && !w.bad {
			c.events = append(c.events, e)
		}
		return nil
	})
	r.settleEvents(schema.Overrides, visitAndHold, func(c *customer, e event, day []event) {
		if e.verdict == forced {
			c.Forced = append(c.Forced, e.date)
			r.pin(c, e, day)
		} else {
			c.Held = append(c.Held, e.date)
			if isDeskFile(e.origin.sheet.name) {
				c.heldAtDesk = append(c.heldAtDesk, e.date)
			}
		}
	})
	return err
}

// settleEvents hands over, in order of date, the one event that counts for each
// customer's day, with all of that day.
func (r *reader) settleEvents(t *schema.Table, conflict notice.Kind, take func(c *customer, counts event, day []event)) {
	for _, c := range r.sortedCustomers {
		events := c.events
		slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.date, b.date) })
		for len(events) > 0 {
			n := 1
			for n < len(events) && events[n].date == events[0].date {
				n++
			}
			counts, contested := settleDay(events[:n])
			if contested {
				remedy := removeOneRow.With(notice.Fields{"date": counts.date.String()})
				r.log.warnings.say(t.Name, c.depot, counts.origin.at(schema.CustomerID, c.ID), conflict.With(nil), remedy)
			}
			take(c, counts, events[:n])
			events = events[n:]
		}
		c.events = nil
	}
}

// settleDay returns the highest verdict of the last sheet that has one.
func settleDay(events []event) (counts event, contested bool) {
	counts = events[0]
	for _, e := range events[1:] {
		switch {
		case e.verdict == unmarked:
		case e.origin.sheet != counts.origin.sheet:
			counts, contested = e, false
		case counts.verdict == unmarked:
			counts = e
		case e.verdict != counts.verdict:
			contested = true
			if e.verdict > counts.verdict {
				counts = e
			}
		}
	}
	return counts, contested
}
