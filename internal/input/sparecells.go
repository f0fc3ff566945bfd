package input

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// A spare cell is one that its row can do without. A retailer's export may have
// such a column, or its Japanese header, with another meaning: `bank` may name
// where the customer banks, and 残量 may be a percentage. So a spare cell that
// cannot be read is left out with a warning, and the row stands.

const (
	spareLeftOut notice.Kind = "spare_left_out"
	renameSpare  notice.Kind = "rename_spare"
)

// unmistakable are the columns whose own names can mean nothing else. Under those, a wrong cell is an error.
var unmistakable = []schema.Column{schema.CylinderKg, schema.Cylinders, schema.LeftKg}

// leavesOut reports whether a spare cell that is not as it should be is left out, and then warns of it.
func (w *row) leavesOut(c schema.Column) bool {
	if header := w.read.header[w.read.place[c]]; slices.Contains(unmistakable, c) && cell.Key(header) == cell.Key(c.String()) {
		return false
	}
	w.doubt(allDepots, c, spareLeftOut.With(notice.Fields{"column": c.String()}), renameSpare.With(nil))
	return true
}

func (w *row) spareNumber(c schema.Column, q *quantity) (float64, bool) {
	if v := w.cell(c); !v.Missing() && v.Number(q.units...).Marks == 0 && w.leavesOut(c) {
		return 0, false
	}
	return w.number(c, q)
}

func (w *row) spareClock(c schema.Column) civil.Clock {
	v := w.cell(c)
	if v.Missing() {
		return 0
	}
	if _, ok := v.Clock(); !ok && w.leavesOut(c) {
		return 0
	}
	return w.clock(c, 0)
}

func (w *row) spareDate(c schema.Column) civil.Date {
	if v := w.cell(c); !v.Missing() && !v.NoDate() && w.dates(c).Orders() == 0 && w.leavesOut(c) {
		return 0
	}
	return w.optionalDate(c)
}
