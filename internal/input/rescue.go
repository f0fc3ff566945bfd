package input

import (
	"context"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const meterStillCounts notice.Kind = "input_meter_still_counts"

// A customer or meter whose row is bad is read from the last good input: from
// its newest state that has a good row, however many nights ago that was.

// spoiltRow is a bad row of customers or meters.
type spoiltRow struct {
	id string
	// likeness tells the last good row of one that has lost its ID.
	likeness string
	listed   int // its place among the rows set aside, or -1
}

// register is the table of customers or of meters.
type register struct {
	id       schema.Column
	likeness []schema.Column
	usable   func(id string) bool
}

func (r *reader) registerOf(t *schema.Table) *register {
	switch t {
	case schema.Customers:
		return &register{schema.CustomerID, []schema.Column{schema.Lat, schema.Lon, schema.Address}, r.customers.usable}
	case schema.Meters:
		return &register{schema.MeterID, []schema.Column{schema.CustomerID}, r.meters.usable}
	}
	return nil
}

func (g *register) likenessOf(w *row) (likeness string) {
	for _, c := range g.likeness {
		likeness += w.cell(c).String() + "\n"
	}
	return likeness
}

// rescue is a search of last good files for the rows that are still wanted.
type rescue struct {
	*register
	byID, byLikeness map[string]*spoiltRow
}

// wanted reports whether a last good row stands for one that is bad tonight.
func (w *row) wanted() bool {
	s := w.table.rescue
	id := w.idIfAny(s.id)
	if s.byID[id] != nil {
		return true
	}
	nameless := s.byLikeness[s.likenessOf(w)]
	if nameless == nil || id == "" || s.usable(id) {
		return false
	}
	nameless.id, s.byID[id] = id, nameless
	return true
}

// rescueRows hands visit the last good rows of those that have no good row tonight.
func (r *reader) rescueRows(ctx context.Context, t *tableFiles, visit func(*row) error) error {
	g := r.registerOf(t.Table)
	if g == nil || len(t.spoiltRows) == 0 || len(t.faults) > 0 {
		return nil
	}
	before := r.lastGood(t)
	for _, files := range slices.Concat([][]lastgood.File{before.Files}, before.Older) {
		search := g.search(t.spoiltRows)
		past := &tableFiles{Table: t.Table, files: copiesOf(files), rescue: search}
		if len(search.byID)+len(search.byLikeness) == 0 {
			break
		}
		if err := r.scanFiles(ctx, past, visit); err != nil {
			return err
		}
		gave := false
		for id, spoilt := range search.byID {
			if g.usable(id) {
				gave = true
				r.noteRescue(t.Table, spoilt, files[len(files)-1].AsOf)
			}
		}
		if gave {
			t.older = append(t.older, files)
		}
	}
	if t.Table == schema.Meters {
		r.salvageMeters(t)
	}
	return nil
}

func (g *register) search(rows []spoiltRow) *rescue {
	s := &rescue{g, map[string]*spoiltRow{}, map[string]*spoiltRow{}}
	for i := range rows {
		if row := &rows[i]; row.id == "" {
			s.byLikeness[row.likeness] = row
		} else if !g.usable(row.id) {
			s.byID[row.id] = row
		}
	}
	return s
}

// salvageMeters keeps a new meter whose row names its customer, with defaults
// for the bad cells. Without it the gas that it measures would count as still there.
func (r *reader) salvageMeters(t *tableFiles) {
	for _, row := range t.spoiltRows {
		if m := r.meters.spoilt[row.id]; row.id != "" && !r.meters.usable(row.id) && m != nil && m.customer != nil {
			r.meters.byID[row.id] = m
			r.noteInstead(row.listed, meterStillCounts.With(nil))
		}
	}
}
