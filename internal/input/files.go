package input

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	folderUnreadable notice.Kind = "input_folder_unreadable"
	tooManyFiles     notice.Kind = "input_too_many_files"
	mergeFiles       notice.Kind = "input_merge_files"
	foreignFile      notice.Kind = "input_foreign_file"
	saveReadably     notice.Kind = "input_save_readably"
	fileNotRead      notice.Kind = "input_file_not_read"
	saveIfRows       notice.Kind = "input_save_if_rows"
	tableMissing     notice.Kind = "input_table_missing"
	putTable         notice.Kind = "input_put_table"
	lacksColumns     notice.Kind = "input_lacks_columns"
	giveOwnName      notice.Kind = "input_give_own_name"
)

const (
	maxFiles       = 100_000 // of one table
	maxFolderDepth = 4       // as in readings/2024/11/05/
)

var (
	requiredTables = []*schema.Table{schema.Customers, schema.Meters, schema.Readings, schema.Replacements}

	workbooks = []string{".xlsx", ".xlsm"}
	readable  = append([]string{".csv", ".tsv", ".txt", ".parquet"}, workbooks...)
	// foreign files hold data in a form that is not read, so passing over one would lose rows.
	foreign = []string{".xls", ".xlsb", ".ods", ".numbers", ".gz", ".zip", ".json", ".jsonl"}
)

func ending(name string) string { return strings.ToLower(path.Ext(name)) }

// findTables lists the top of the input, and the worksheets of the workbooks there.
func (r *reader) findTables(ctx context.Context) (err error) {
	if r.top, err = r.list(ctx, ""); err != nil {
		return err
	}
	for _, e := range r.top {
		if e.Folder || !slices.Contains(workbooks, ending(e.Name)) {
			continue
		}
		err := r.withFile(ctx, &inputFile{Entry: e}, func(file store.File) (err error) {
			r.titles[e.Name], err = table.Titles(file, e.Size)
			return err
		})
		if bad, isFault := errors.AsType[*fault.Error](err); isFault {
			r.damaged[e.Name] = bad.Faults[0]
		} else if err != nil {
			return err
		}
	}
	return r.findDeskFiles(ctx)
}

func (r *reader) list(ctx context.Context, folder string) ([]store.Entry, error) {
	entries, err := r.data.List(ctx, folder)
	if problem := unreadable(err); !problem.IsZero() {
		log := &r.log.errors
		if r.opt.SkipBadRows { // its tables then count as missing or shrunk
			log = &r.log.warnings
		}
		log.say("", allDepots, fault.Fault{File: r.data.URL(folder)}, folderUnreadable.With(nil).Quoting("why", problem), notice.Notice{})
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

// tableStem returns the name that an entry at the top gives to the table in it, or nothing if it can hold none.
func tableStem(e store.Entry) string {
	name := strings.ToLower(e.Name)
	if e.Folder {
		return strings.TrimSuffix(name, ".parquet")
	}
	stem, _, _ := strings.Cut(name, ".")
	ext := path.Ext(name)
	oneEnding := name == stem+ext || name == stem+ext+ext // as Windows saves it when it hides endings
	if slices.Contains(foreign, ext) || slices.Contains(readable, ext) && oneEnding {
		return stem
	}
	return ""
}

// belongs reports whether an entry at the top has the table's own name.
func belongs(e store.Entry, t *schema.Table) bool { return tableStem(e) == t.Name }

// holds reports whether an entry at the top has another of the table's names, or a worksheet with any of them.
func (r *reader) holds(e store.Entry, t *schema.Table) bool {
	isTitled := func(title string) bool { return schema.TableTitled(title) == t }
	titles := r.titles[e.Name]
	// In the workbook of another table, the only worksheet is that table's whatever its title.
	anothers := len(titles) == 1 && schema.TableNamed(tableStem(e)) != nil
	return !belongs(e, t) && (schema.TableNamed(tableStem(e)) == t || slices.ContainsFunc(titles, isTitled) && !anothers)
}

func (r *reader) has(t *schema.Table) bool {
	return slices.ContainsFunc(r.top, func(e store.Entry) bool { return belongs(e, t) || r.holds(e, t) })
}

// locate lists a table's files. Those under its own name come first: the others, which may be
// what they were exported from, count only if those have no rows.
func (r *reader) locate(ctx context.Context, t *tableFiles) error {
	var own, others []store.Entry
	for _, e := range r.top {
		if belongs(e, t.Table) {
			own = append(own, e)
		} else if r.holds(e, t.Table) {
			others = append(others, e)
		}
	}
	if err := r.collectTop(ctx, t, own); err != nil || len(others) == 0 {
		return err
	}
	if filled, err := r.hasRows(ctx, t); filled || err != nil {
		return err
	}
	ownFiles := len(t.files)
	onlySource := required(t) && len(own) == 0
	if err := r.collectTop(ctx, t, others); err != nil || onlySource {
		return err
	}
	// A file that happens to have such a name must not stop a plan that can do without it.
	found := slices.Clone(t.files[ownFiles:])
	t.files = t.files[:ownFiles]
	for _, f := range found {
		if _, fits, err := r.peek(ctx, t, f); err != nil {
			return err
		} else if fits {
			t.files = append(t.files, f)
		} else {
			r.warnOf(t, fault.Fault{File: f.Name}, lacksColumns.With(notice.Fields{"table": t.Name}), giveOwnName.With(notice.Fields{"table": t.Name}))
		}
	}
	return nil
}

// collectTop takes the files at the top, then those in folders.
func (r *reader) collectTop(ctx context.Context, t *tableFiles, entries []store.Entry) error {
	var files, folders, unreadable []store.Entry
	for _, e := range entries {
		switch {
		case e.Folder:
			folders = append(folders, e)
		case slices.Contains(readable, ending(e.Name)):
			files = append(files, e)
		default:
			unreadable = append(unreadable, e)
		}
	}
	taken := slices.Concat(files, folders)
	if len(taken) == 0 && len(t.files) == 0 { // beside a readable file, a foreign one is its source
		taken = unreadable
	}
	for _, e := range taken {
		r.taken[e.Name] = true
		if err := r.collect(ctx, t, e, 0); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) collect(ctx context.Context, t *tableFiles, e store.Entry, depth int) error {
	switch place := (fault.Fault{File: e.Name}); {
	case len(t.files) >= maxFiles || depth > maxFolderDepth:
		r.failTable(t, place, tooManyFiles.With(notice.Fields{"files": notice.Int(maxFiles), "levels": notice.Int(maxFolderDepth)}), mergeFiles.With(nil))
	case e.Folder:
		entries, err := r.list(ctx, e.Name)
		for i := 0; i < len(entries) && err == nil; i++ {
			entries[i].Name = e.Name + "/" + entries[i].Name
			err = r.collect(ctx, t, entries[i], depth+1)
		}
		return err
	case slices.Contains(foreign, ending(e.Name)):
		r.failTable(t, place, foreignFile.With(nil), saveReadably.With(nil))
	case isClutter(e.Name), isDeskFile(e.Name):
	case slices.Contains(readable, ending(e.Name)):
		t.files = append(t.files, &inputFile{Entry: e})
	default:
		r.log.warnings.say(t.Name, allDepots, place, fileNotRead.With(nil), saveIfRows.With(nil))
	}
	return nil
}

func isClutter(name string) bool {
	return slices.Contains([]string{"readme", "license", "thumbs", "desktop"}, orderKey(path.Base(name)))
}

// hasRows reports whether a table's files hold more than headers. One that cannot be read may.
func (r *reader) hasRows(ctx context.Context, t *tableFiles) (bool, error) {
	for _, f := range t.files {
		if filled, fits, err := r.peek(ctx, t, f); filled || !fits || err != nil {
			return true, err
		}
	}
	return false, nil
}

// peek reports whether a file has a row, and whether it has the table's columns. A damaged one may have both.
func (r *reader) peek(ctx context.Context, t *tableFiles, f *inputFile) (filled, fits bool, err error) {
	fits = true
	err = r.withFile(ctx, f, func(file store.File) error {
		return r.eachSheet(t, f.Name, file, func(s *table.Sheet, layout schema.Layout) error {
			if fits = len(layout.Missing) == 0; !fits {
				return errEnough
			}
			return s.Rows(slices.Collect(maps.Values(layout.Place)), func(*table.Row) error { return errEnough })
		})
	})
	if _, isFault := errors.AsType[*fault.Error](err); isFault || errors.Is(err, errEnough) {
		return true, fits, nil
	}
	return false, fits, err
}

// requireTables reports the tables that no plan can do without.
func (r *reader) requireTables(context.Context) error {
	for _, t := range requiredTables {
		if !r.has(t) {
			r.failTable(r.tables[t], fault.Fault{File: t.Name}, tableMissing.With(nil), putTable.With(notice.Fields{"table": t.Name, "folder": r.data.URL("")}))
		}
	}
	return nil
}
