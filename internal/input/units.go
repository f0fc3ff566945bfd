package input

import (
	"strings"
	"unicode"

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
	unitInRemark   notice.Kind = "input_unit_in_remark"
	unitInHeader   notice.Kind = "input_unit_in_header"
)

// A figure's unit is the first of: its cell's; its row's, under the column unit; its
// header's; the one in a title above the header; and its column's own.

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
			read.monthly = schema.NamesMonth(read.header[read.place[schema.Date]])
		}
		if unit := c.UnitIn(s.Above); unit != nil && !r.matcher(t.Table).NamesUnit(header) {
			read.units[c] = unit
		}
		if read.units[c] == schema.Litres {
			r.warnOf(t, fault.Fault{File: s.Name, Row: s.HeaderRow, Column: header}, litresOfGas.With(nil), sayWhichLitres.With(nil))
		}
	}
}

// doubtRemarks warns of a unit that is named only under the figures, where it comes too late.
func (r *reader) doubtRemarks(t *tableFiles, s *table.Sheet, read *sheetRead) {
	for _, c := range []schema.Column{schema.IndexM3, schema.UsageM3, schema.TempC} {
		_, found := read.place[c]
		if unit := c.UnitIn(s.Remarks); found && unit != nil && !unit.Own() && unit != read.units[c] {
			r.warnOf(t, fault.Fault{File: s.Name, Value: strings.TrimSpace(s.Remarks)}, unitInRemark.With(nil), unitInHeader.With(notice.Fields{"unit": unit.Name}))
			return
		}
	}
}

// cutUnit parts a cell such as 2.5 kg into its figure and its unit, if it ends in one of its column's.
func cutUnit(v cell.Value, c schema.Column) (cell.Value, *schema.Unit) {
	if last := v.Text[len(v.Text)-1]; last >= '0' && last <= '9' && !strings.HasSuffix(v.Text, "m3") && !strings.HasSuffix(v.Text, "ft3") {
		return v, nil
	}
	text := cell.Narrow(v.Text)
	end := strings.IndexFunc(text, func(r rune) bool { return unicode.IsLetter(r) || r == '°' })
	if end <= 0 {
		return v, nil
	}
	if unit := c.Unit(text[end:]); unit != nil && unit != schema.Litres {
		return cell.Of(text[:end]), unit
	}
	return v, nil
}

// unitOf returns the unit that a cell's figure must be converted from, or nil.
func (w *row) unitOf(c schema.Column) *schema.Unit {
	if w.has(schema.UnitName) && c != schema.Days {
		if unit := w.ownUnit(c); unit != nil {
			return unit
		}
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
