package input

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	notYesOrNo       notice.Kind = "not_yes_or_no"
	writeYesOrNo     notice.Kind = "write_yes_or_no"
	madeAndMissed    notice.Kind = "made_and_missed"
	stopUnmarked     notice.Kind = "stop_unmarked"
	markStop         notice.Kind = "mark_stop"
	retiredSize      notice.Kind = "retired_size"
	twoLoads         notice.Kind = "two_loads"
	writeOneLoad     notice.Kind = "write_one_load"
	tooManyPutIn     notice.Kind = "too_many_put_in"
	checkCylinders   notice.Kind = "check_cylinders"
	tooMuchCameBack  notice.Kind = "too_much_came_back"
	allWeightsZero   notice.Kind = "all_weights_zero"
	leaveWeightEmpty notice.Kind = "leave_weight_empty"
	countContradicts notice.Kind = "count_contradicts"
	correctBoth      notice.Kind = "correct_both"
	writeGasAlone    notice.Kind = "write_gas_alone"
)

// unmarkedDays is for how long a plan warns of an unmarked stop.
const unmarkedDays = 14

// usualReplacements is about how many a customer has in a year.
const usualReplacements = 8

// returnedGas allows for a scale that shows a little less than the tare.
var returnedGas = quantity{low: -2, high: 100_000, small: true, units: kilograms.units}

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

// parseSwap reads what was put in, what came back, and when. It leaves the date to the caller.
func (r *reader) parseSwap(w *row, onSheet bool) (s retailer.Swap, nothingPutIn bool) {
	s.Time = w.spareClock(schema.Time)
	s.LeftKg, s.Weighed = w.spareNumber(schema.LeftKg, &returnedGas)
	s.LeftKg = max(s.LeftKg, 0)
	count, counted := w.spareNumber(schema.Cylinders, &countOrNone)
	s.Cylinders = int(count)
	column, written := bankColumn(w)
	if bank := r.pastBank(w, column, written); bank != nil {
		s.CylinderKg = bank.Kg() / float64(bank.Count())
		s.Cylinders = countPutIn(w, s.Cylinders, bank, onSheet)
	} else if !written || column != schema.CylinderKg {
		if kg, _ := w.spareNumber(schema.CylinderKg, &kilograms); kg > 0 && r.pastSize(w, schema.CylinderKg, kg) {
			s.CylinderKg = kg
		}
	}
	return s, counted && count == 0
}

// pastBank returns the bank that a replacement writes out in a column, or nil if it has none that can be used.
func (r *reader) pastBank(w *row, column schema.Column, written bool) retailer.Bank {
	if !written {
		return nil
	}
	bank, readable := parseLots(w.cell(column))
	if !readable {
		if !w.leavesOut(column) {
			w.reject(column, notABank.With(nil), writeBank.With(nil))
		}
		return nil
	}
	for _, lot := range bank {
		if !r.pastSize(w, column, lot.Kg) {
			return nil
		}
	}
	return bank
}

// countPutIn settles the number of cylinders of a row that has a bank. Twice the
// bank's number means both banks, except on a driver's sheet, which prints both
// under bank too. Of two other numbers that differ, the lower counts.
func countPutIn(w *row, count int, bank retailer.Bank, onSheet bool) int {
	switch {
	case count == 0, count == bank.Count():
		return bank.Count()
	case count == 2*bank.Count() && !onSheet:
		return count
	}
	w.doubt(allDepots, schema.Cylinders, countContradicts.With(nil), correctBoth.With(nil))
	return min(count, bank.Count())
}

// pastSize reports whether a size can be used. One that the retailer may once have
// had can, but none above all that it has: such a slip would show gas that is not there.
func (r *reader) pastSize(w *row, column schema.Column, kg float64) bool {
	if _, known := r.cylinderSize(kg); known {
		return true
	}
	if slices.ContainsFunc(r.set.Cylinders, func(size settings.Cylinder) bool { return size.Kg > kg }) {
		w.doubt(allDepots, column, retiredSize.With(nil), r.knownSizes())
		return true
	}
	if !w.leavesOut(column) {
		w.reject(column, unknownSize.With(nil), r.knownSizes())
	}
	return false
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

// mergeSwap joins a day's rows, as a sheet has one for each meter of a stop. A
// later sheet corrects an earlier one. Within a sheet, the row with less gas counts.
func (r *reader) mergeSwap(c *customer, day []event) (merged retailer.Swap) {
	var loadFrom event // the row that says what was put in
	for _, e := range day {
		if e.door == nil || e.verdict == missed {
			continue
		}
		s := e.door.Swap
		merged.Time = cmp.Or(s.Time, merged.Time)
		if s.Weighed {
			merged.Weighed, merged.LeftKg = true, s.LeftKg
		}
		if statesLoad := s.Cylinders > 0 || s.CylinderKg > 0; !statesLoad || !marksMade(e.origin.sheet, day) {
			continue
		}
		if e.origin.sheet == loadFrom.origin.sheet && c.PutKg(s) != c.PutKg(merged) {
			r.doubtEvent(c, e, schema.CustomerID, c.ID, twoLoads.With(nil), writeOneLoad.With(notice.Fields{"date": e.date.String()}))
			if c.PutKg(s) > c.PutKg(merged) {
				continue
			}
		}
		merged.Cylinders, merged.CylinderKg = cmp.Or(s.Cylinders, merged.Cylinders), cmp.Or(s.CylinderKg, merged.CylinderKg)
		loadFrom = e
	}
	if latest := day[0].date == c.events[len(c.events)-1].date; latest && merged.Cylinders > 2*max(c.Cylinders, c.ReserveCylinders) {
		r.doubtEvent(c, loadFrom, schema.Cylinders, notice.Int(merged.Cylinders), tooManyPutIn.With(nil), checkCylinders.With(notice.Fields{"customer": c.ID}))
	}
	if heldKg := max(c.PutKg(merged), c.CapacityKg()+c.ReserveKg()); merged.LeftKg > heldKg {
		weighed := day[slices.IndexFunc(day, func(e event) bool { return e.door != nil && e.door.LeftKg == merged.LeftKg })]
		r.doubtEvent(c, weighed, schema.LeftKg, notice.Decimal(merged.LeftKg, -1), tooMuchCameBack.With(nil), writeGasAlone.With(nil))
		merged.Weighed, merged.LeftKg = false, 0
	}
	return merged
}

// marksMade reports whether a sheet has the stop as made. One on which it is blank,
// such as an unused revision's, shows what was planned and not what was put in.
func marksMade(sheet *sheetRead, day []event) bool {
	return slices.ContainsFunc(day, func(e event) bool { return e.origin.sheet == sheet && e.verdict == made })
}

// dropFilledZeros leaves out the weights if there are many and every one is 0:
// that is how some programs export a column which nobody fills in.
func (r *reader) dropFilledZeros() {
	const leastWeights, leastCustomers = 20, 5
	var weights, customers int
	for _, c := range r.sortedCustomers {
		before := weights
		for _, s := range c.Swaps {
			if s.LeftKg > 0 {
				return
			}
			if s.Weighed {
				weights++
			}
		}
		if weights > before {
			customers++
		}
	}
	if weights < leastWeights || customers < leastCustomers {
		return
	}
	for _, c := range r.sortedCustomers {
		for i := range c.Swaps {
			c.Swaps[i].Weighed = false
		}
	}
	column := fault.Fault{File: schema.Replacements.Name, Column: schema.LeftKg.String()}
	r.log.warnings.add(schema.Replacements.Name, allDepots, column.Saying(allWeightsZero.With(notice.Fields{"count": notice.Int(weights)}), leaveWeightEmpty.With(nil)))
}

func (r *reader) doubtEvent(c *customer, e event, column schema.Column, value string, problem, remedy notice.Notice) {
	r.log.warnings.add(schema.Replacements.Name, c.depot, e.origin.at(column, value).Saying(problem, remedy))
}
