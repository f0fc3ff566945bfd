package input

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	notYesOrNo    notice.Kind = "not_yes_or_no"
	writeYesOrNo  notice.Kind = "write_yes_or_no"
	madeAndMissed notice.Kind = "made_and_missed"
	stopUnmarked  notice.Kind = "stop_unmarked"
	markStop      notice.Kind = "mark_stop"
)

// unmarkedDays is for how long a plan warns of an unmarked stop.
const unmarkedDays = 14

// usualReplacements is about how many a customer has in a year.
const usualReplacements = 8

// doorRow is what a row of replacements or visits says beside its verdict.
type doorRow struct {
	retailer.Swap
	onSheet bool // the row is of a driver's sheet
	ticked  bool // and was entered at the desk or on a phone
	truckID string
}

func (r *reader) readReplacements(ctx context.Context) error {
	err := r.scan(ctx, schema.Replacements, func(w *row) error {
		if date, ok := w.pastDate(); ok {
			r.noteReplacement(w, date)
		}
		return nil
	})
	r.customers.requireMatch(&r.log, r.tables[schema.Replacements])
	r.noteSheetLines()
	r.settleEvents(schema.Replacements, madeAndMissed, r.takeReplacement)
	r.dropFilledZeros()
	return err
}

// noteReplacement takes a row as a visit made, unless it is marked otherwise or is a blank on a driver's sheet.
func (r *reader) noteReplacement(w *row, date civil.Date) {
	c := r.customers.find(w)
	door := doorRow{onSheet: w.has(schema.Done) && w.has(schema.IndexM3)}
	e := event{date: date, verdict: parseDone(w, door.onSheet), origin: w.origin()}
	if door.onSheet {
		door.ticked = w.table.atDesk
		door.truckID = strings.Clone(w.cell(schema.TruckID).ID())
	}
	if e.verdict != missed {
		var nothingPutIn bool
		if door.Swap, nothingPutIn = r.parseSwap(w, door.onSheet); nothingPutIn {
			e.verdict = missed
		}
	}
	if door != (doorRow{}) {
		e.door = new(door)
	}
	if c != nil && !w.bad {
		if c.events == nil {
			c.events = make([]event, 0, usualReplacements)
		}
		c.events = append(c.events, e)
	}
}

func parseDone(w *row, onSheet bool) verdict {
	mark := w.cell(schema.Done)
	if mark.Missing() {
		if onSheet {
			return unmarked
		}
		return made
	}
	yes, ok := mark.YesNo()
	if !ok {
		w.reject(schema.Done, notYesOrNo.With(nil), writeYesOrNo.With(nil))
	}
	if yes {
		return made
	}
	return missed
}

// noteSheetLines notes who stood on the sheets that came back. A truck's sheet
// with no mark at all has not come back: it may be an unused revision's.
func (r *reader) noteSheetLines() {
	type sheet struct {
		*sheetRead
		retailer.SheetLine
	}
	eachLine := func(visit func(*customer, sheet, verdict)) {
		for _, c := range r.sortedCustomers {
			for _, e := range c.events {
				if e.door != nil && e.door.onSheet {
					visit(c, sheet{e.origin.sheet, retailer.SheetLine{Date: e.date, TruckID: e.door.truckID, Ticked: e.door.ticked}}, e.verdict)
				}
			}
		}
	}
	marked := map[sheet]bool{}
	eachLine(func(_ *customer, s sheet, v verdict) { marked[s] = marked[s] || v != unmarked })
	eachLine(func(c *customer, s sheet, _ verdict) {
		if marked[s] && !slices.Contains(c.SheetLines, s.SheetLine) {
			c.SheetLines = append(c.SheetLines, s.SheetLine)
		}
	})
	for _, c := range r.sortedCustomers {
		slices.SortStableFunc(c.SheetLines, func(a, b retailer.SheetLine) int { return cmp.Compare(a.Date, b.Date) })
	}
}

// takeReplacement records the event that counts for a customer's day, with what all of the day's rows say.
func (r *reader) takeReplacement(c *customer, counts event, day []event) {
	switch counts.verdict {
	case unmarked:
		c.Unmarked = append(c.Unmarked, counts.date)
		if counts.date.Add(unmarkedDays) >= r.opt.Until {
			r.doubtEvent(c, counts, schema.Done, "", stopUnmarked.With(nil), markStop.With(notice.Fields{"customer": c.ID}))
		}
	case missed:
		c.Missed = append(c.Missed, counts.date)
	default:
		c.Replaced = append(c.Replaced, counts.date)
		if s := r.mergeSwap(c, day); s != (retailer.Swap{}) {
			s.Date = counts.date
			c.Swaps = append(c.Swaps, s)
		}
	}
}

func (r *reader) doubtEvent(c *customer, e event, column schema.Column, value string, problem, remedy notice.Notice) {
	r.log.warnings.say(schema.Replacements.Name, c.depot, e.origin.at(column, value), problem, remedy)
}
