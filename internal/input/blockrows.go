package input

import (
	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/spool"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Most readings differ from an earlier one only in their meter and their figure.
// The first row with each stamp, and the first with each shape of figure, is judged
// as any row is. If nothing was wrong with it, the like rows after it share its
// outcome. Every other row is judged in full, so all faults come from one place.

// outcome is what becomes of the rows that have one stamp and a known meter.
type outcome struct {
	kind outcomeKind
	date civil.Date
	when spool.When
	unit *schema.Unit // that the figure is converted from, or nil
}

type outcomeKind uint8

const (
	notKnownYet outcomeKind = iota
	unseen                  // the row was unknown on the day Until
	noFigure
	oneFigure
)

// blockReader judges the rows of one sheet's blocks.
type blockReader struct {
	*row
	judge    func() error // the current row, in full
	restored table.Row
	series   []float64
	// plain has the shapes whose figures this sheet means as a block has them.
	plain [parsed.Shapes]bool
}

// eachInBlocks is row.each for a sheet that is parsed in parts.
// From a part that cannot be read alone, it goes on row by row.
func (w *row) eachInBlocks(q *blockQueue, judge func() error) error {
	_, w.slot = knownPlaces(w.table.Table, w.read.place)
	b := &blockReader{row: w, judge: judge}
	var margins table.Margins
	lastRead := 0
	for ready := range q.coming {
		block, linesBefore := <-ready, margins.Lines
		if block.Block == nil || w.table.rows+len(block.Rows) > w.table.mostRows() || margins.Add(block.Margins) != nil {
			q.stop()
			return w.each(func() error {
				if w.Number <= lastRead {
					return nil
				}
				return judge()
			})
		}
		if err := b.readBlock(block, linesBefore); err != nil {
			q.stop()
			return w.endAt(w.Number, err)
		}
		if n := len(block.Rows); n > 0 {
			lastRead = linesBefore + int(block.Rows[n-1].Number)
		}
		block.Release()
	}
	w.sheet.Finish(margins)
	return w.ctx.Err()
}

// endAt passes over the rows up to one that ended the reading, so that the sheet has the remarks above it.
func (w *row) endAt(number int, cause error) error {
	return w.each(func() error {
		if w.Number < number {
			return nil
		}
		return cause
	})
}

func (b *blockReader) readBlock(block meterBlock, linesBefore int) error {
	outcomes, dated := make([]outcome, block.Stamps()), make([]int32, block.Stamps())
	t, file := b.table, b.table.files[b.read.file]
	defer func() {
		for stamp, rows := range dated {
			if rows > 0 {
				t.dates.addRows(outcomes[stamp].date, rows)
			}
		}
	}()
	for rows, taken := block.Rows, 0; len(rows) > 0; rows = rows[taken:] {
		r := &rows[0]
		o, m, number := &outcomes[r.Stamp], block.meters[r.ID], linesBefore+int(r.Number)
		taken = 1
		if o.kind == oneFigure {
			taken = b.takeSeries(rows, outcomes)
		}
		if m == nil || o.kind == notKnownYet || taken == 0 {
			block.Restore(*r, &b.restored)
			b.restored.Number, taken = number, 1
			if err := b.judgeInFull(r, m, o); err != nil {
				return err
			}
			continue
		}
		b.Number, file.lastRow = number, number+taken-1
		b.read.rows += taken
		t.rows += taken
		if o.kind == unseen {
			continue
		}
		file.judgedRows += taken
		for i := range taken {
			dated[rows[i].Stamp]++
		}
		if o.kind == noFigure {
			continue
		}
		if err := b.reader.filling.add(b.row, m, o.when, b.series...); err != nil {
			t.abandoned = true
			return err
		}
	}
	return nil
}

// takeSeries puts into b.series the plain figures of the first rows, as far as they
// are one meter's on successive days. It returns how many there are.
func (b *blockReader) takeSeries(rows []parsed.Row, outcomes []outcome) int {
	series, first, start := b.series[:0], rows[0], outcomes[rows[0].Stamp].when
	for i := range min(len(rows), spool.LongestSeries) {
		r := &rows[i]
		o := &outcomes[r.Stamp]
		follows := r.ID == first.ID && r.Number == first.Number+int32(i) && o.kind == oneFigure && o.when == start.Later(i)
		if !follows {
			break
		}
		m3 := b.m3Of(r, o)
		if plain := b.plain[r.Shape] && m3 >= 0 && m3 <= mostM3; !plain {
			break
		}
		series = append(series, m3)
	}
	b.series = series
	return len(series)
}

// judgeInFull judges the restored row, and notes its outcome if that holds for like rows.
func (b *blockReader) judgeInFull(r *parsed.Row, m *meter, o *outcome) error {
	b.Row, b.bad = &b.restored, false
	s, rowsBefore := b.reader.filling, b.table.rows
	addedBefore := s.added
	if err := b.judge(); err != nil {
		return err
	}
	if b.style.failure != nil || m == nil || b.bad || b.Surplus != "" || b.table.rows == rowsBefore {
		return b.style.failure
	}
	if b.tooLate() {
		*o = outcome{kind: unseen}
		return nil
	}
	var filled []schema.Column
	for _, c := range readingColumns {
		if !b.cellAt(c).Missing() {
			filled = append(filled, c)
		}
	}
	switch date := b.optionalDate(schema.Date); {
	case date < firstRecord || date > lastRecord:
	case len(filled) == 0:
		*o = outcome{kind: noFigure, date: date}
	case len(filled) == 1 && r.Shape != parsed.NoFigure && s.added == addedBefore+1:
		*o = outcome{oneFigure, date, s.lastWhen, b.unitOf(filled[0])}
		b.plain[r.Shape] = b.m3Of(r, o) == s.lastM3
	}
	return nil
}

func (b *blockReader) m3Of(r *parsed.Row, o *outcome) float64 {
	if o.unit == nil {
		return r.Figure
	}
	return o.unit.Convert(r.Figure, b.reader.set.M3PerKg)
}
