package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	rowsBetweenChecks = 1 << 14 // for cancellation
	// mostBadRows ends the reading of a table: more would tell the user nothing new.
	mostBadRows = 100_000
	// Limits on the rows of a table that is held in memory, and of one that is spooled.
	mostHeldRows    int = 20_000_000
	mostSpooledRows int = 2_000_000_000
)

var errEnough = errors.New("enough is read")

// sheetRead is what was read from one file or worksheet.
type sheetRead struct {
	name, format string
	file         int // its place among the table's files
	header       []string
	place        map[schema.Column]int
	rows         int
	first, last  civil.Date
}

// scan visits every row of a table's files, in order. Faults go to the log.
func (r *reader) scan(ctx context.Context, of *schema.Table, visit func(*row) error) error {
	t := r.tables[of]
	if err := r.locate(ctx, t); err != nil {
		return err
	}
	r.applyRepair(t)
	if err := r.scanFiles(ctx, t, visit); err != nil {
		return err
	}
	t.scanned = true
	r.doubtTwins(t)
	return r.rescueRows(ctx, t, visit)
}

func (r *reader) scanFiles(ctx context.Context, t *tableFiles, visit func(*row) error) error {
	defer func() { t.current = nil }()
	for i, entry := range t.files {
		t.current = entry
		err := r.scanFile(ctx, t, i, visit)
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

func (r *reader) scanFile(ctx context.Context, t *tableFiles, index int, visit func(*row) error) error {
	entry, sheets := t.files[index], len(t.sheets)
	err := r.withFile(ctx, entry, func(file store.File) error {
		t.open = file
		if err := r.describeFile(entry, file); err != nil {
			return err
		}
		return r.eachSheet(t, entry.Name, file, func(s *table.Sheet, layout schema.Layout) error {
			if s.Stray {
				r.log.warnings.add(t.Name, allDepots, fault.Fault{File: s.Name, Problem: "the worksheet is not read, as its columns differ from those of the first",
					Remedy: "if it holds " + t.Name + ", save it as a file of its own in the folder " + t.Name + "/"})
				return nil
			}
			read := &sheetRead{name: s.Name, format: s.Format, file: index, header: s.Header, place: layout.Place}
			if t.sheets = append(t.sheets, read); !r.checkHeader(t, s, layout) {
				return nil
			}
			w := r.newRow(ctx, t, s, read)
			entry.text = s.Delimiter != 0
			w.cutRow = r.cutRow(t, entry)
			return w.scanSheet(visit)
		})
	})
	if err == nil && len(t.sheets) == sheets {
		empty := fault.Fault{File: entry.Name, Problem: "the file is empty, without even a header", Remedy: "export it again"}
		if len(t.files) == 1 && slices.Contains(requiredTables, t.Table) {
			r.breakTable(t, empty)
		} else {
			r.log.warnings.add(t.Name, allDepots, empty)
		}
	}
	return err
}

func (w *row) scanSheet(visit func(*row) error) error {
	t, mostRows := w.table, mostHeldRows
	if t.Table == schema.Readings || t.Table == schema.Truth {
		mostRows = mostSpooledRows
	}
	defer w.checkNotation()
	file := t.files[w.read.file]
	return w.each(func() error {
		w.read.rows++
		t.rows++
		file.judgedRows++
		file.lastRow = w.Number
		err := w.visit(visit)
		if w.bad {
			t.badRows++
			file.badRows++
			w.reader.setAside(w)
		}
		skipping := w.reader.opt.SkipBadRows
		switch {
		case skipping && file.badRows > mostBadRows:
			return fault.Newf("reading stopped after %d bad rows", mostBadRows)
		case !skipping && t.badRows > mostBadRows:
			err = fault.Newf("reading stopped after %d bad rows", mostBadRows)
		case t.rows > mostRows:
			err = tooMuch("the table has more than %d million rows", mostRows/1e6)
		}
		t.abandoned = err != nil
		return err
	})
}

// visit hands the row to its table's reader, unless it is to be passed over.
func (w *row) visit(read func(*row) error) error {
	switch {
	case w.table.rescue != nil && !w.wanted(), w.Number == w.cutRow:
		return nil
	case w.Surplus == "":
		return read(w)
	}
	w.failSurplus()
	if w.bad && w.reader.opt.SkipBadRows { // so that its ID counts as known
		return read(w)
	}
	return nil
}

// tooMuch is the error for passing a limit.
func tooMuch(format string, args ...any) error {
	return &fault.Error{Faults: []fault.Fault{{Problem: fmt.Sprintf(format, args...), Remedy: "move old files away, or plan each region from its own input"}}}
}

// doubtTwins warns of customers.csv beside customers.xlsx, where one is often a stale copy.
func (r *reader) doubtTwins(t *tableFiles) {
	var last *sheetRead
	for _, s := range t.sheets {
		if s.rows == 0 || t.files[s.file].copied || strings.Contains(t.files[s.file].Name, "/") {
			continue
		}
		if last != nil && last.file != s.file {
			r.log.warnings.add(t.Name, allDepots, fault.Fault{File: s.name,
				Problem: "this file and " + last.name + " are both read, and this one counts where they differ", Remedy: "remove the one that is out of date"})
		}
		last = s
	}
}
