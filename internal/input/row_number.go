package input

import (
	"fmt"
	"math"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	degreesPacked notice.Kind = "input_degrees_packed"
	writeDegrees  notice.Kind = "input_write_degrees"
	outOfRange    notice.Kind = "input_out_of_range"
	giveInRange   notice.Kind = "input_give_in_range"
	notWhole      notice.Kind = "input_not_whole"
	writeWhole    notice.Kind = "input_write_whole"
)

// quantity is a range of numbers, with the units that may follow one.
type quantity struct {
	low, high float64
	whole     bool
	small     bool // never in the thousands, so that a lone mark is decimal
	units     []string
}

// packedDegrees is the least that degrees come to when their minutes follow without a mark, as in 354244.3.
const packedDegrees = 1000

// number returns a cell's number, and false if there is none or it is wrong.
func (w *row) number(c schema.Column, q *quantity) (float64, bool) {
	v := w.cell(c)
	if v.Missing() {
		return 0, false
	}
	var unit *schema.Unit
	if v.Kind == cell.Text && c.HasUnits() {
		v, unit = cutUnit(v, c)
	}
	if unit == nil && (len(w.read.units) > 0 || w.has(schema.UnitName)) {
		unit = w.unitOf(c)
	}
	n, ok := v.Float, true
	isPlace := c == schema.Lat || c == schema.Lon
	if v.Kind != cell.Float || math.IsInf(n, 0) {
		written := v.Number(q.units...)
		if isPlace && written.Marks == 0 {
			n, ok = v.Angle()
		}
		if !isPlace || written.Marks != 0 || !ok {
			n, ok = w.settleNumber(c, written, q)
		}
	}
	if unit != nil {
		n = unit.Convert(n, w.reader.set.M3PerKg)
	}
	switch {
	case !ok:
	case isPlace && math.Abs(n) >= packedDegrees:
		w.reject(c, degreesPacked.With(nil), writeDegrees.With(nil))
	case n < q.low || n > q.high:
		w.reject(c, outOfRange.With(nil), giveInRange.With(notice.Fields{"low": fmt.Sprintf("%.7g", q.low), "high": fmt.Sprintf("%.7g", q.high)}))
	case q.whole && n != math.Trunc(n):
		w.reject(c, notWhole.With(nil), writeWhole.With(nil))
	default:
		return n, true
	}
	return 0, false
}
