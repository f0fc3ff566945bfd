package input

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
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

// returnedGas allows for a scale that shows a little less than the tare.
var returnedGas = quantity{low: -2, high: 100_000, small: true, units: kilograms.units}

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
	isLatest := day[0].date == c.events[len(c.events)-1].date // an earlier bank may have been larger
	if isLatest && merged.Cylinders > 2*max(c.Cylinders, c.ReserveCylinders) {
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
	r.log.warnings.say(schema.Replacements.Name, allDepots, column, allWeightsZero.With(notice.Fields{"count": notice.Int(weights)}), leaveWeightEmpty.With(nil))
}
