package input

import (
	"regexp"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	litresOfGas    notice.Kind = "input_litres_of_gas"
	sayWhichLitres notice.Kind = "input_say_which_litres"
	unitPassedOver notice.Kind = "input_unit_passed_over"
)

// A figure's unit is the first of: its row's own, under the column unit; its
// header's; the one in a title above the header; and its column's own.

var titleUnits = []*regexp.Regexp{regexp.MustCompile(`(?i)(?:単位|\bunits?\b|\bin\b)[ :=]*([^\s),]+)`), regexp.MustCompile(`[(\[]([^()\[\]]+)[)\]]`)}

// unitIn returns the unit of a column that a title names, as 単位:kg does, or nil.
func unitIn(title string, c schema.Column) *schema.Unit {
	for _, form := range titleUnits {
		for _, m := range form.FindAllStringSubmatch(cell.Narrow(title), -1) {
			if unit := c.Unit(m[1]); unit != nil {
				return unit
			}
		}
	}
	return nil
}

// readUnits notes what a sheet's titles and headers say of its figures.
func (r *reader) readUnits(t *tableFiles, s *table.Sheet, read *sheetRead) {
	for _, c := range []schema.Column{schema.IndexM3, schema.NewIndexM3, schema.UsageM3, schema.TempC} {
		place, found := read.place[c]
		if !found {
			continue
		}
		header := read.header[place]
		if c == schema.UsageM3 {
			read.usageDays = schema.UsagePeriod(header)
		}
		if unit := unitIn(s.Above, c); unit != nil && !r.matcher(t.Table).NamesUnit(header) {
			read.units[c] = unit
		}
		if read.units[c] == schema.Litres {
			r.warnOf(t, fault.Fault{File: s.Name, Row: s.HeaderRow, Column: header}, litresOfGas.With(nil), sayWhichLitres.With(nil))
		}
	}
}

// unitOf returns the unit that a cell's figure must be converted from, or nil.
func (w *row) unitOf(c schema.Column) *schema.Unit {
	if w.has(schema.UnitName) && c != schema.Days {
		if unit := w.ownUnit(c); unit != nil {
			return unit
		}
	}
	if len(w.read.units) == 0 {
		return nil
	}
	return w.read.units[c]
}

func (w *row) ownUnit(c schema.Column) *schema.Unit {
	v := w.cell(schema.UnitName)
	if v.Missing() {
		return nil
	}
	if v != w.lastUnitName {
		w.lastUnitName, w.lastUnit = v, c.Unit(v.String())
	}
	switch w.lastUnit {
	case nil:
		w.doubtOnce(schema.UnitName, unitPassedOver, correctIt)
	case schema.Litres:
		w.doubtOnce(schema.UnitName, litresOfGas, sayWhichLitres)
	}
	return w.lastUnit
}
