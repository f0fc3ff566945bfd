package daybook

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/publish/excelcsv"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// ErrOvertaken is the error of a write that finds a later one in the store, and so does nothing.
var ErrOvertaken = errors.New("a later write to this day is in the store")

// Write adds checked entries to a depot's day, as the write with a number.
//
// The caller numbers the writes of a day in rising order, starts one only when
// the one before has succeeded, and always gives a number the same entries. An
// attempt may then be repeated, cut short or held up at any point: its files
// bear its number, and so never count in place of those of a later write.
func Write(ctx context.Context, data store.Store, depot string, date civil.Date, number int, entries []entry.Entry) error {
	b, err := open(ctx, data, depot, date)
	if err != nil {
		return err
	}
	if b.lastWrite() > number {
		return ErrOvertaken
	}
	b.dropWithdrawn()
	for _, e := range entries {
		b.apply(e)
	}
	for _, table := range tables {
		if err := b[table].save(ctx, data, columns[table], number); err != nil {
			return err
		}
	}
	return nil
}

// dropWithdrawn finishes an attempt that was cut short after it had saved what is withdrawn.
func (b book) dropWithdrawn() {
	gone := map[string]bool{}
	for _, r := range b[withdrawn].rows {
		gone[r.id()] = r.id() != ""
	}
	for _, table := range inputTables {
		b[table].remove(func(r row) bool { return gone[r.id()] })
	}
}

func (b book) apply(e entry.Entry) {
	if e.Kind == entry.Undo {
		b.undo(e)
		return
	}
	if b[withdrawn].has(e.ID) {
		return
	}
	rows := rowsOf(e)
	for _, table := range inputTables {
		if p := b[table]; len(rows[table]) > 0 && !p.has(e.ID) {
			rivals := p.rivals(table, rows[table][0])
			p.rows, p.changed = append(p.rows, rows[table]...), true
			if table == visits && slices.ContainsFunc(rivals, func(r row) bool { return outranks(r, e) }) {
				b.withdraw(e, func(r row) bool { return r.id() == e.ID })
				return
			}
			for _, rival := range rivals {
				b.withdraw(e, func(r row) bool { return r.id() == rival.id() && (r.id() != "" || maps.Equal(r, rival)) })
			}
		}
	}
}

// outranks reports whether a row stays in spite of a later tick: when a stop has
// been moved, one truck's "not made" must not wipe out another's delivery.
func outranks(standing row, tick entry.Entry) bool {
	truck := standing.text("truck_id")
	return tick.Kind == entry.NotMade && standing.made() && tick.TruckID != "" && truck != "" && truck != tick.TruckID
}

// subject is the column that says what a table's row is about. A day has one entry for each subject.
var subject = map[string]string{visits: "customer_id", readings: "meter_id", overrides: "customer_id", closures: "truck_id"}

// rivals returns the rows that a new one replaces.
func (p *page) rivals(table string, added row) (rivals []row) {
	column, exclusive := subject[table]
	for _, r := range p.rows {
		if exclusive && r.text(column) == added.text(column) {
			rivals = append(rivals, r)
		}
	}
	return rivals
}

// undo withdraws an entry. One that has not arrived yet is withdrawn beforehand.
func (b book) undo(e entry.Entry) {
	isTarget := func(r row) bool { return r.id() == e.Undoes }
	ownTick := slices.ContainsFunc(b[visits].rows, func(r row) bool { return isTarget(r) && r.text("truck_id") == e.TruckID })
	switch arrived := slices.ContainsFunc(tables, func(table string) bool { return b[table].has(e.Undoes) }); {
	case !arrived:
		b.noteWithdrawn(e, "", row{"date": e.Date.String(), "entry_id": excelcsv.Text(e.Undoes)})
	case e.TruckID == "", ownTick:
		b.withdraw(e, isTarget)
	}
}

// withdraw moves rows out of the input's tables, on account of an entry.
func (b book) withdraw(cause entry.Entry, which func(row) bool) {
	for _, table := range inputTables {
		for _, r := range b[table].remove(which) {
			b.noteWithdrawn(cause, table, r)
		}
	}
}

func (b book) noteWithdrawn(cause entry.Entry, table string, r row) {
	r["table"], r["withdrawn_by"], r["withdrawn_at"] = table, excelcsv.Text(cause.By), cause.At.Format(time.RFC3339)
	p := b[withdrawn]
	p.rows, p.changed = append(p.rows, r), true
}

func (p *page) has(id string) bool {
	return slices.ContainsFunc(p.rows, func(r row) bool { return r.id() == id })
}

func (p *page) remove(which func(row) bool) (removed []row) {
	var kept []row
	for _, r := range p.rows {
		if which(r) {
			removed = append(removed, r)
		} else {
			kept = append(kept, r)
		}
	}
	p.rows, p.changed = kept, p.changed || len(removed) > 0
	return removed
}

// save writes the page if it has changed, and removes the files that no longer count.
// A page whose last row is gone keeps its header, or an older file could count again.
func (p *page) save(ctx context.Context, data store.Store, header []string, number int) error {
	newest := p.number()
	if p.changed && newest < number {
		lines := [][]string{header}
		for _, r := range p.rows {
			line := make([]string, len(header))
			for i, column := range header {
				line[i] = r[column]
			}
			lines = append(lines, line)
		}
		content, err := excelcsv.Encode(lines)
		if err != nil {
			return err
		}
		if err := store.PutDurably(ctx, data, p.series.Key(number), content); err != nil {
			return err
		}
		newest = number
	}
	for _, f := range p.files {
		if f.Number < newest {
			_ = store.RemoveFile(ctx, data, f.Name) // one that is open in a spreadsheet goes at the next write
		}
	}
	return nil
}
