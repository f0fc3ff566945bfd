package input

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	maxFiles       = 100_000 // of one table
	maxFolderDepth = 4       // as in readings/2024/11/05/
)

var (
	requiredTables = []*schema.Table{schema.Customers, schema.Meters, schema.Readings, schema.Replacements}

	readable = []string{".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".parquet"}
	// foreign files hold data in a form that is not read, so passing over one would lose rows.
	foreign = []string{".xls", ".xlsb", ".ods", ".numbers", ".gz", ".zip", ".json", ".jsonl"}
)

// tableFiles is where a table is, and what was read from it.
type tableFiles struct {
	*schema.Table
	files         []*inputFile // by key; a later one corrects an earlier
	sheets        []*sheetRead
	rows, badRows int
	scanned       bool
	judged        bool
	rescue        *rescue      // if these are last good files, searched for single rows
	faults        []tableFault // while bad rows are skipped: those of whole files, and of the table
	spoiltRows    []spoiltRow
	older         [][]lastgood.File // the last good states that gave a row
	current       *inputFile
	abandoned     bool                          // a limit is passed
	open          store.File                    // the one being scanned, which a look ahead shares
	broken        bool                          // rows are lost to an error, so that an unknown ID proves nothing
	style         struct{ orders, marks uint8 } // what all its files leave possible; zero until a value needs it
}

// inputFile is a file of the input, or the last good copy of one.
type inputFile struct {
	store.Entry
	copied bool
	record lastgood.File // of a copy, or of a file that is to be kept

	text                         bool
	judgedRows, badRows, lastRow int
	firstFault                   fault.Fault
}

func (r *reader) findTables(ctx context.Context) error {
	for _, t := range schema.Tables {
		r.tables[t] = &tableFiles{Table: t}
	}
	top, err := r.list(ctx, "")
	r.top = top
	return err
}

func (r *reader) list(ctx context.Context, folder string) ([]store.Entry, error) {
	entries, err := r.data.List(ctx, folder)
	if problem := unreadable(err); problem != "" {
		f := fault.Fault{File: r.data.URL(folder), Problem: "the folder cannot be read: " + problem}
		if r.opt.SkipBadRows { // its tables then count as missing or shrunk
			r.log.warnings.add("", allDepots, f)
		} else {
			r.log.errors.add("", allDepots, f)
		}
		return nil, nil
	}
	entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return strings.IndexAny(e.Name, "._~") == 0 })
	keys := make(map[string]string, len(entries))
	for _, e := range entries {
		keys[e.Name] = orderKey(e.Name)
	}
	slices.SortStableFunc(entries, func(a, b store.Entry) int { return strings.Compare(keys[a.Name], keys[b.Name]) })
	return entries, err
}

var digitRun = regexp.MustCompile(`\d+`)

// orderKey puts 11-9.csv before 11-10.csv, and a.csv before a-fixed.csv and "a (2).csv".
func orderKey(name string) string {
	stem := strings.ToLower(cell.Narrow(strings.TrimSuffix(name, path.Ext(name))))
	return digitRun.ReplaceAllStringFunc(stem, func(n string) string { return fmt.Sprintf("%020s", n) })
}

// belongs reports whether an entry at the top is named after the table.
func belongs(e store.Entry, t *schema.Table) bool {
	name := strings.ToLower(e.Name)
	stem, _, _ := strings.Cut(name, ".")
	if e.Folder {
		return name == t.Name || name == t.Name+".parquet"
	}
	ext := path.Ext(name)
	return stem == t.Name && (slices.Contains(foreign, ext) || slices.Contains(readable, ext) && (name == stem+ext || name == stem+ext+ext))
}

// locate lists a table's files: those at the top, then those in its folder.
func (r *reader) locate(ctx context.Context, t *tableFiles) error {
	var folders, others []store.Entry
	for _, e := range r.top {
		switch {
		case !belongs(e, t.Table):
		case e.Folder:
			folders = append(folders, e)
		case slices.Contains(readable, strings.ToLower(path.Ext(e.Name))):
			t.files = append(t.files, &inputFile{Entry: e})
		default:
			others = append(others, e)
		}
	}
	if len(t.files)+len(folders) == 0 { // beside a readable file, a foreign one is its source
		folders = others
	}
	for _, e := range folders {
		if err := r.collect(ctx, t, e, 0); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) collect(ctx context.Context, t *tableFiles, e store.Entry, depth int) error {
	switch ext := strings.ToLower(path.Ext(e.Name)); {
	case len(t.files) >= maxFiles || depth > maxFolderDepth:
		r.breakTable(t, fault.Fault{File: e.Name, Problem: fmt.Sprintf("the table has more than %d files or %d levels of folders", maxFiles, maxFolderDepth), Remedy: "merge or move old files"})
	case e.Folder:
		entries, err := r.list(ctx, e.Name)
		for i := 0; i < len(entries) && err == nil; i++ {
			entries[i].Name = e.Name + "/" + entries[i].Name
			err = r.collect(ctx, t, entries[i], depth+1)
		}
		return err
	case slices.Contains(foreign, ext):
		r.breakTable(t, fault.Fault{File: e.Name, Problem: "files of this kind are not read", Remedy: "save it as .csv, .xlsx or .parquet"})
	case slices.Contains([]string{"readme", "thumbs", "desktop"}, orderKey(path.Base(e.Name))):
	case slices.Contains(readable, ext):
		t.files = append(t.files, &inputFile{Entry: e})
	default:
		r.log.warnings.add(t.Name, allDepots, fault.Fault{File: e.Name, Problem: "the file is not read", Remedy: "if it holds rows, save it as .csv, .xlsx or .parquet"})
	}
	return nil
}

// breakTable notes a fault that loses more than a row.
func (r *reader) breakTable(t *tableFiles, f fault.Fault) {
	if r.opt.SkipBadRows {
		r.noteTableFault(t, f)
		return
	}
	t.broken = true
	r.log.errors.add(t.Name, allDepots, f)
}

func (r *reader) has(t *schema.Table) bool {
	return slices.ContainsFunc(r.top, func(e store.Entry) bool { return belongs(e, t) })
}

// requireTables reports the tables that no plan can do without, and names that nearly are a table's.
func (r *reader) requireTables(context.Context) error {
	for _, t := range requiredTables {
		if !r.has(t) {
			r.breakTable(r.tables[t], fault.Fault{File: t.Name, Problem: "the table is missing",
				Remedy: fmt.Sprintf("put %[1]s.csv, %[1]s.xlsx, %[1]s.parquet or a folder %[1]s/ in %s", t.Name, r.data.URL(""))})
		}
	}
	for _, e := range r.top {
		ext := strings.ToLower(path.Ext(e.Name))
		for _, t := range schema.Tables {
			if t != schema.Truth && (e.Folder || slices.Contains(readable, ext)) && !belongs(e, t) &&
				strings.HasPrefix(strings.ToLower(e.Name), strings.TrimSuffix(t.Name, "s")) {
				r.log.warnings.add("", allDepots, fault.Fault{File: e.Name, Problem: "this is not read, as no table has its name",
					Remedy: fmt.Sprintf("if it holds %[1]s, move it into a folder %[1]s/", t.Name)})
			}
		}
	}
	return nil
}

// withFile opens one of a table's files for the time of use.
func (r *reader) withFile(ctx context.Context, e *inputFile, use func(store.File) error) error {
	if err := cmp.Or(ctx.Err(), table.CheckSize(e.Name, e.Size)); err != nil {
		return err
	}
	file, err := r.open(ctx, e)
	if problem := unreadable(err); problem != "" {
		return &fault.Error{Faults: []fault.Fault{{File: e.Name, Problem: "the file cannot be read: " + problem}}}
	}
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return use(file)
}

func (r *reader) open(ctx context.Context, e *inputFile) (store.File, error) {
	if e.copied {
		return r.opt.LastGood.Open(ctx, e.record)
	}
	return r.data.Open(ctx, e.Name)
}

// eachSheet visits the sheets of a file, with the places of the table's columns.
func (r *reader) eachSheet(t *tableFiles, name string, file store.File, visit func(*table.Sheet, schema.Layout) error) error {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	matcher := t.Matcher(r.set.Columns[t.Name])
	opt := table.Options{Name: t.Name, Encoding: r.set.Input.Encoding, Fit: matcher.Fit}
	return table.Read(name, file, size, opt, func(s *table.Sheet) error { return visit(s, matcher.Layout(s.Header)) })
}
