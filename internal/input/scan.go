package input

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	fileEmpty           notice.Kind = "input_file_empty"
	exportAgain         notice.Kind = "input_export_again"
	straySheet          notice.Kind = "input_stray_sheet"
	saveSheetAlone      notice.Kind = "input_save_sheet_alone"
	columnUnheaded      notice.Kind = "input_column_unheaded"
	headColumn          notice.Kind = "input_head_column"
	tooManyEntries      notice.Kind = "input_too_many_entries"
	tooManyTableRows    notice.Kind = "input_too_many_table_rows"
	tooMuchText         notice.Kind = "input_too_much_text"
	stoppedAfterBadRows notice.Kind = "input_stopped_after_bad_rows"
	moveOldFiles        notice.Kind = "input_move_old_files"
	twinFiles           notice.Kind = "input_twin_files"
	removeStale         notice.Kind = "input_remove_stale"
	tooManyFormulas     notice.Kind = "input_too_many_formulas"
	calculateAndSave    notice.Kind = "input_calculate_and_save"
)

const (
	rowsBetweenChecks = 1 << 14 // for cancellation
	// mostBadRows ends the reading of a table: more would tell the user nothing new.
	mostBadRows = 100_000
	// Limits on the rows of a table that is held in memory, and of one that is spooled.
	mostHeldRows    int = 20_000_000
	mostSpooledRows int = 2_000_000_000
	// mostHeldText bounds the bytes of all names, addresses and notes: a small file can repeat a long one millions of times.
	mostHeldText = 512 << 20
)

var errEnough = errors.New("enough is read")

// sheetRead is what was read from one file or worksheet.
type sheetRead struct {
	name, format string
	file         int // its place among the table's files
	header       []string
	place        map[schema.Column]int
	units        map[schema.Column]*schema.Unit // of the columns whose figures need converting
	// usageDays is the period that the usage's header names, or 0.
	usageDays int
	// monthly says that the date is headed as a month, which a spreadsheet stores as its first day.
	monthly     bool
	rows        int
	first, last civil.Date
}

// scan visits every row of a table's files, in order. Faults go to the log.
func (r *reader) scan(ctx context.Context, of *schema.Table, visit func(*row) error) error {
	t := r.tables[of]
	if err := r.locate(ctx, t); err != nil {
		return err
	}
	r.applyRepair(t)
	if err := r.scanWithDesk(ctx, t, visit); err != nil {
		return err
	}
	t.scanned = true
	r.doubtTwins(t)
	return r.rescueRows(ctx, t, visit)
}

func (r *reader) scanFiles(ctx context.Context, t *tableFiles, visit func(*row) error) error {
	defer func() { t.current = nil }()
	opened, stop := r.openAhead(ctx, t)
	defer stop()
	for i, entry := range t.files {
		t.current = entry
		err := r.scanFile(ctx, t, i, opened[i], visit)
		if bad, isFault := errors.AsType[*fault.Error](err); isFault {
			for _, f := range bad.Faults {
				f.File = cmp.Or(f.File, entry.Name)
				r.breakTable(t, f)
			}
		} else if err != nil {
			return err
		}
		if t.abandoned {
			break
		}
	}
	return nil
}

func (r *reader) scanFile(ctx context.Context, t *tableFiles, index int, file *earlyFile, visit func(*row) error) error {
	entry, sheets := t.files[index], len(t.sheets)
	err := file.eachSheet(func(s openSheet) error { return r.scanSheet(ctx, t, index, s, visit) })
	if err == nil && len(t.sheets) == sheets {
		empty := fault.Fault{File: entry.Name}.Saying(fileEmpty.With(nil), exportAgain.With(nil))
		if len(t.files) == 1 && required(t) {
			r.breakTable(t, empty)
		} else {
			r.log.warnings.add(t.Name, allDepots, empty)
		}
	}
	return err
}

func (r *reader) scanSheet(ctx context.Context, t *tableFiles, index int, open openSheet, visit func(*row) error) error {
	file, s, layout := t.files[index], open.Sheet, open.layout
	t.open = open.file
	r.noteSheet(file, s)
	if s.Stray {
		r.warnOf(t, fault.Fault{File: s.Name}, straySheet.With(nil), saveSheetAlone.With(notice.Fields{"table": t.Name}))
		return nil
	}
	read := &sheetRead{name: s.Name, format: s.Format, file: index, header: s.Header, place: layout.Place, units: layout.Units}
	t.sheets = append(t.sheets, read)
	if !r.checkHeader(t, s, layout) {
		return nil
	}
	r.readUnits(t, s, read)
	if s.MoreFormulas {
		r.warnOf(t, fault.Fault{File: s.Name}, tooManyFormulas.With(notice.Fields{"limit": notice.Int(table.MaxFormulas)}), calculateAndSave.With(nil))
	}
	// A file that states its size is refused before it has filled the memory.
	if rows := int64(t.rows) + s.RowCount; rows > int64(t.mostRows()) {
		t.abandoned = true
		return t.tooManyRows()
	}
	if t.isRegister() && s.RowCount > maxEntries {
		return t.tooManyEntries()
	}
	file.text = s.Delimiter != 0
	w := r.newRow(ctx, t, s, read)
	w.cutRow = r.cutRow(t, file)
	err := w.scanRows(open.blocks, visit)
	w.checkNotation()
	r.doubtRemarks(t, s, read)
	if at := s.Unheaded; at != nil && t.Table != schema.Closures { // there each row answers for its own cells
		column, _ := excelize.ColumnNumberToName(at.Column) // no row has more cells than a worksheet
		r.warnOf(t, fault.Fault{File: s.Name, Row: at.Row, Column: column, Value: at.Text}, columnUnheaded.With(nil), headColumn.With(nil))
	}
	return err
}

// warnOf warns of a table's file, unless that is only searched for a last good row.
func (r *reader) warnOf(t *tableFiles, place fault.Fault, problem, remedy notice.Notice) {
	if t.rescue == nil {
		r.log.warnings.say(t.Name, allDepots, place, problem, remedy)
	}
}

func (t *tableFiles) isRegister() bool {
	return t.Table == schema.Customers || t.Table == schema.Meters
}

func (t *tableFiles) isSpooled() bool { return t.Table == schema.Readings || t.Table == schema.Truth }

func (t *tableFiles) tooManyEntries() error {
	return tooMuch(tooManyEntries.With(notice.Fields{"millions": notice.Int(maxEntries / 1e6), "table": t.Name}))
}

func (t *tableFiles) mostRows() int {
	if t.isSpooled() {
		return mostSpooledRows
	}
	return mostHeldRows
}

func (t *tableFiles) tooManyRows() error {
	return tooMuch(tooManyTableRows.With(notice.Fields{"millions": notice.Int(t.mostRows() / 1e6)}))
}

func (w *row) scanRows(blocks *blockQueue, visit func(*row) error) error {
	t, r := w.table, w.reader
	file, mostRows := t.files[w.read.file], t.mostRows()
	judge := func() error {
		if w.isTotal() {
			return nil
		}
		w.read.rows++
		t.rows++
		file.judgedRows++
		file.lastRow = w.Number
		err := w.visit(visit)
		if w.bad {
			t.badRows++
			file.badRows++
			r.setAside(w)
		}
		switch {
		case r.opt.SkipBadRows && file.badRows > mostBadRows:
			return readingStopped()
		case !r.opt.SkipBadRows && t.badRows > mostBadRows:
			err = readingStopped()
		case t.rows > mostRows:
			err = t.tooManyRows()
		case r.heldText > mostHeldText && t.isRegister():
			r.heldText = 0 // so that it is said once
			err = tooMuch(tooMuchText.With(notice.Fields{"mib": notice.Int(mostHeldText >> 20)}))
		}
		t.abandoned = err != nil
		return err
	}
	if blocks != nil {
		return w.eachInBlocks(blocks, judge)
	}
	return w.each(judge)
}

func readingStopped() error {
	return fault.New(fault.Fault{}.Saying(stoppedAfterBadRows.With(notice.Fields{"count": notice.Int(mostBadRows)}), notice.Notice{}))
}

// isTotal reports whether the row is a sum or count of the others: it has such a
// label in place of a required value or, where it lacks one, in its first cell.
func (w *row) isTotal() bool {
	incomplete := false
	for _, c := range w.table.Required {
		if w.slot[c] == 0 {
			continue
		}
		v := &w.Cells[w.slot[c]-1]
		incomplete = incomplete || v.Kind == cell.Empty
		if v.Kind == cell.Text && cell.IsTotal(v.Text) {
			return true
		}
	}
	if !incomplete {
		return false
	}
	first := slices.IndexFunc(w.All, func(text string) bool { return cell.Trim(text) != "" })
	return first >= 0 && cell.IsTotal(w.All[first])
}

// visit hands the row to its table's reader, unless it is to be passed over.
func (w *row) visit(read func(*row) error) error {
	switch {
	case w.table.rescue != nil && !w.wanted(), w.Number == w.cutRow:
		return nil
	case w.has(schema.ClosedDays):
		w.doubtHolidays()
	}
	if w.has(schema.Lat) && w.reader.opt.SkipBadRows {
		w.rejectNowhere()
	}
	if w.Surplus == "" && w.Flaw == nil {
		return read(w)
	}
	w.rejectMisshapen()
	if w.bad && w.reader.opt.SkipBadRows { // so that its ID counts as known
		return read(w)
	}
	return nil
}

// tooMuch is the error for passing a limit.
func tooMuch(problem notice.Notice) error {
	return fault.New(fault.Fault{}.Saying(problem, moveOldFiles.With(nil)))
}

// doubtTwins warns of customers.csv beside customers.xlsx, where one is often a stale copy.
func (r *reader) doubtTwins(t *tableFiles) {
	var last *sheetRead
	for _, s := range t.sheets {
		if s.rows == 0 || t.files[s.file].copied || strings.Contains(t.files[s.file].Name, "/") {
			continue
		}
		if last != nil && last.file != s.file {
			r.warnOf(t, fault.Fault{File: s.name}, twinFiles.With(notice.Fields{"other": last.name}), removeStale.With(nil))
		}
		last = s
	}
}
