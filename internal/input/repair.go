package input

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	tableFromLastGood notice.Kind = "input_table_from_last_good"
	filesFromLastGood notice.Kind = "input_files_from_last_good"
	mayBeMeant        notice.Kind = "input_may_be_meant"
	tableLeftOut      notice.Kind = "input_table_left_out"
	takenAsItIs       notice.Kind = "input_taken_as_it_is"
	tableGone         notice.Kind = "input_table_gone"
	tableShrunk       notice.Kind = "input_table_shrunk"
	fileCutShort      notice.Kind = "input_file_cut_short"
	mostRowsBad       notice.Kind = "input_most_rows_bad"
	mostlyUnreadable  notice.Kind = "input_mostly_unreadable"
	tablesDisagree    notice.Kind = "input_tables_disagree"
	noLastGood        notice.Kind = "input_no_last_good"
	runValidate       notice.Kind = "input_run_validate"
)

// While bad rows are skipped, each table is judged as soon as it is read. If
// more than rows are lost, the reading starts again with one of these repairs:
//
//  1. A file that cannot be used is set aside, and its last good copy is read.
//  2. If the table is missing, has shrunk or has no file left, all of its last
//     good files are read, and what is sound of tonight's corrects them.
//  3. If that fails too, an optional table is left out and a required one is an error.

var errReadAgain = errors.New("a table is to be read from other files")

// tableFault is a fault of a whole file or, with no file's name, of the table.
type tableFault struct {
	fault.Fault
	file   string
	copied bool
}

// repair says what is read in place of a table's own files.
type repair struct {
	lost []tableFault // the files that are set aside
	// whole, if not zero, is why all the last good files are read.
	whole    notice.Notice
	ownFiles bool           // tonight's files are read after them
	cutRows  map[string]int // by file: a last row that is unfinished
	// leftOut, if not zero, is why nothing is read.
	leftOut notice.Notice
}

func (p *repair) loses(file string) bool {
	return p != nil && slices.ContainsFunc(p.lost, func(f tableFault) bool { return f.file == file })
}

// readRepairing runs read until no table needs a further repair.
func readRepairing(ctx context.Context, data store.Store, set settings.Settings, opt Options, read func(*reader, context.Context) error) (*reader, error) {
	repairs := map[*schema.Table]*repair{}
	if opt.SitesFromLastGood {
		repairs[schema.Customers] = &repair{whole: tablesDisagree.With(nil)}
		repairs[schema.Meters] = &repair{whole: tablesDisagree.With(nil)}
	}
	for {
		r := newReader(data, set, opt)
		r.repairs = repairs
		err := cmp.Or(read(r, ctx), r.log.err())
		if err == nil {
			return r, nil
		}
		_ = r.source.Close() // the first error says more
		if !errors.Is(err, errReadAgain) {
			return nil, err
		}
	}
}

func (r *reader) lastGood(t *tableFiles) lastgood.Table {
	if r.opt.LastGood == nil {
		return lastgood.Table{}
	}
	return r.opt.LastGood.Tables[t.Name]
}

func copiesOf(files []lastgood.File) (copies []*inputFile) {
	for _, f := range files {
		copies = append(copies, &inputFile{Entry: store.Entry{Name: f.Name, Size: f.Size}, copied: true, record: f})
	}
	return copies
}

func named(name string) func(*inputFile) bool {
	return func(f *inputFile) bool { return f.Name == name }
}

// applyRepair changes a table's list of files.
func (r *reader) applyRepair(t *tableFiles) {
	p := r.repairs[t.Table]
	if p == nil {
		return
	}
	copies := copiesOf(r.lastGood(t).Files)
	switch {
	case !p.leftOut.IsZero():
		t.files, t.faults = nil, nil
	case !p.whole.IsZero() && !p.ownFiles:
		t.files, t.faults = copies, nil
	case !p.whole.IsZero():
		own := slices.DeleteFunc(t.files, func(f *inputFile) bool { return p.loses(f.Name) })
		t.files = slices.Concat(copies, own)
	default:
		var files []*inputFile
		for _, f := range t.files {
			if !p.loses(f.Name) {
				files = append(files, f)
			} else if i := slices.IndexFunc(copies, named(f.Name)); i >= 0 {
				files = append(files, copies[i])
			}
		}
		t.files = files
	}
}

func (r *reader) cutRow(t *tableFiles, f *inputFile) int {
	if p := r.repairs[t.Table]; p != nil && !f.copied {
		return p.cutRows[f.Name]
	}
	return 0
}

// noteTableFault keeps a fault for the table to be judged by.
func (r *reader) noteTableFault(t *tableFiles, f fault.Fault) {
	found := tableFault{Fault: f}
	switch {
	case t.abandoned, f.File == t.Name && t.current == nil:
	case t.current != nil:
		found.file, found.copied = t.current.Name, t.current.copied
	default: // one of a kind that is never opened
		found.file = f.File
	}
	if found.copied || !r.repairs[t.Table].loses(found.file) {
		t.broken = true
		t.faults = append(t.faults, found)
	}
}

// replaceTable takes the next repair for a table as a whole.
func (r *reader) replaceTable(t *tableFiles, p *repair, why notice.Notice, ownFiles bool) error {
	if len(p.lost) > 0 && len(t.sheets) == 0 { // what follows from the loss says less than its cause
		why = p.lost[0].Notice()
	}
	switch {
	case len(r.lastGood(t).Files) > 0 && (p.whole.IsZero() || p.ownFiles):
		p.whole, p.ownFiles = why, ownFiles
	case !required(t):
		p.leftOut = why
	default:
		var all []fault.Fault
		for _, f := range slices.Concat(p.lost, t.faults) {
			all = append(all, f.Fault)
		}
		last := fault.Fault{File: t.Name}.Saying(noLastGood.With(nil), runValidate.With(nil))
		return &fault.Error{Faults: append(all, last)}
	}
	return errReadAgain
}

// tellRepair reports the repair with which a table has been read.
func (r *reader) tellRepair(t *tableFiles, p *repair) {
	var copies []string
	var oldest civil.Date
	for _, f := range t.files {
		if f.copied {
			copies = append(copies, f.Name)
			oldest = min(cmp.Or(oldest, f.record.AsOf), f.record.AsOf)
		}
	}
	for _, f := range p.lost {
		r.listAside(asideRow{Fault: f.Fault, table: t.Table})
	}
	const mostNamed = 3
	switch {
	case !p.leftOut.IsZero():
		r.lead(tableLeftOut.With(notice.Fields{"table": t.Name}).Quoting("why", p.leftOut))
	case !p.whole.IsZero():
		told := tableFromLastGood.With(notice.Fields{"table": t.Name, "date": oldest.String()}).Quoting("why", p.whole)
		if slices.Contains([]notice.Kind{tableShrunk, tableGone, fileCutShort, metersRemain}, p.whole.Kind) {
			told = mayBeMeant.With(nil).Quoting("notice", told)
		}
		r.lead(told)
	case len(copies) > 0:
		names := strings.Join(firstFew(copies, mostNamed), ", ")
		r.lead(filesFromLastGood.With(notice.Fields{"files": names, "date": oldest.String()}).Quoting("why", p.lost[0].Notice()))
	}
	if len(copies) > 0 {
		r.source.FromLastGood = append(r.source.FromLastGood, t.Name)
	}
}
