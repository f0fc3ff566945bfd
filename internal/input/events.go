package input

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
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

// unmarkedDays is for how long a plan warns of an unmarked stop.
const unmarkedDays = 14

// event is one row about a customer's day.
type event struct {
	date    civil.Date
	verdict verdict
	origin  origin
}

var actions = choice{
	yes: strings.Fields("visit 訪問 配送 交換 強制"),
	no:  strings.Fields("hold 保留 停止 中止 見送り 配送停止"),
}

func (r *reader) readReplacements(ctx context.Context) error {
	err := r.scan(ctx, schema.Replacements, func(w *row) error {
		if date, ok := w.pastDate(); ok {
			r.noteReplacement(w, date)
		}
		return nil
	})
	r.customers.requireMatch(&r.log, r.tables[schema.Replacements])
	r.settleEvents(schema.Replacements, "the file marks one visit as both made and not made, so it counts as not made", func(c *customer, e event) {
		switch e.verdict {
		case unmarked:
			if e.date.Add(unmarkedDays) < r.opt.Until {
				return
			}
			r.log.warnings.add(schema.Replacements.Name, c.depot, e.origin.fault(schema.Done, "",
				"the stop is marked neither done nor not done, so no replacement is recorded", "write yes or no for customer "+c.ID))
		case missed:
			c.Missed = append(c.Missed, e.date)
		default:
			c.Replaced = append(c.Replaced, e.date)
		}
	})
	return err
}

// noteReplacement takes a row as a visit made, unless it is marked otherwise or is a blank on a driver's sheet.
func (r *reader) noteReplacement(w *row, date civil.Date) {
	e := event{date, made, w.origin()}
	switch mark := w.cell(schema.Done); {
	case !mark.Missing():
		if yes, ok := mark.YesNo(); !ok {
			w.fail(schema.Done, "this is neither yes nor no", "write yes or no, or ○ or ×")
		} else if !yes {
			e.verdict = missed
		}
	case w.has(schema.Done) && w.has(schema.IndexM3):
		e.verdict = unmarked
	}
	if c := r.customers.find(w); c != nil && !w.bad {
		c.events = append(c.events, e)
	}
}

func (r *reader) readOverrides(ctx context.Context) error {
	err := r.scan(ctx, schema.Overrides, func(w *row) error {
		e := event{w.date(), held, w.origin()}
		if w.choose(schema.Action, actions) {
			e.verdict = forced
		}
		if c := r.customers.find(w); c != nil && !w.bad {
			c.events = append(c.events, e)
		}
		return nil
	})
	r.settleEvents(schema.Overrides, "the file has both visit and hold for one customer and day, so the visit counts", func(c *customer, e event) {
		if e.verdict == forced {
			c.Forced = append(c.Forced, e.date)
		} else {
			c.Held = append(c.Held, e.date)
		}
	})
	return err
}

// settleEvents hands over, in order of date, the one event that counts for each customer's day.
func (r *reader) settleEvents(t *schema.Table, conflict string, take func(*customer, event)) {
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
				r.log.warnings.add(t.Name, c.depot, counts.origin.fault(schema.CustomerID, c.ID, conflict, "remove one of the rows for "+counts.date.String()))
			}
			take(c, counts)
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
			if contested = true; e.verdict > counts.verdict {
				counts = e
			}
		}
	}
	return counts, contested
}
