// Package deskfile names and finds the files in which the desk keeps its rows
// of the input's tables: one for each table, depot and day, such as
// visits/desk/2024-11/2024-11-05_north_000017.csv.
//
// A file is never rewritten. Each write makes one with a higher number and
// removes the older, and only the highest counts. So a write that arrives late
// cannot replace a newer one, on a store with no lock and no conditional write.
package deskfile

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	// Subfolder is the desk's folder within a table's.
	Subfolder = "desk"
	// Withdrawn is the folder of the rows that were undone or replaced. No plan reads it.
	Withdrawn = "_desk"
)

var keyForm = regexp.MustCompile(`^((?:[a-z]+/desk|_desk)/\d{4}-\d\d/\d{4}-\d\d-\d\d_[a-z0-9_.-]+)_(\d{6,9})\.csv$`)

// Folder returns the folder of the desk's rows of a table.
func Folder(table string) string { return table + "/" + Subfolder }

// Series is the successive files of one table, depot and day: their key up to the number.
type Series string

// SeriesOf returns the series of a depot and day in one of the desk's folders.
func SeriesOf(folder, depot string, date civil.Date) Series {
	return Series(fmt.Sprintf("%s/%.7s/%s_%s", folder, date, date, store.Name(depot)))
}

// Key returns the key of the file with a number.
func (s Series) Key(number int) string { return fmt.Sprintf("%s_%06d.csv", s, number) }

// File is one file of a series. Its Name is its whole key.
type File struct {
	store.Entry
	Series Series
	Number int
}

// Parse returns the file at a key, if that is one of the desk's.
func Parse(key string) (f File, ok bool) {
	parts := keyForm.FindStringSubmatch(key)
	if parts == nil {
		return File{}, false
	}
	number, _ := strconv.Atoi(parts[2]) // the form allows digits alone
	return File{store.Entry{Name: key}, Series(parts[1]), number}, true
}

// Files returns the files of the series, oldest first.
func (s Series) Files(ctx context.Context, data store.Store) ([]File, error) {
	return listMonth(ctx, data, path.Dir(string(s)), path.Base(string(s))+"_", func(f File) bool { return f.Series == s })
}

// Newest returns the file that counts of each series in one of the desk's folders, in order of date.
func Newest(ctx context.Context, data store.Store, folder string) (newest []File, err error) {
	months, err := data.List(ctx, folder)
	if err != nil {
		return nil, err
	}
	for _, month := range months {
		if !month.Folder {
			continue
		}
		files, err := listMonth(ctx, data, folder+"/"+month.Name, "", func(File) bool { return true })
		if err != nil {
			return nil, err
		}
		for i, f := range files {
			if last := i+1 == len(files) || files[i+1].Series != f.Series; last {
				newest = append(newest, f)
			}
		}
	}
	return newest, nil
}

// atomicListing is how many files a file system surely lists in one call.
const atomicListing = 60

// listMonth returns some files of a folder, by series and then by number. A long
// folder is listed in parts, and a file that gives way to its successor between
// two parts may be in neither. Such a folder is therefore listed twice.
func listMonth(ctx context.Context, data store.Store, folder, prefix string, wanted func(File) bool) ([]File, error) {
	found := map[string]File{}
	for range 2 {
		entries, err := data.List(ctx, folder)
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			if e.Folder || !strings.HasPrefix(e.Name, prefix) {
				continue
			}
			if f, ok := Parse(folder + "/" + e.Name); ok && wanted(f) {
				f.Size = e.Size
				found[f.Name] = f
			}
		}
		if len(entries) < atomicListing {
			break
		}
	}
	return slices.SortedFunc(maps.Values(found), func(a, b File) int {
		if a.Series != b.Series {
			return strings.Compare(string(a.Series), string(b.Series))
		}
		return a.Number - b.Number
	}), nil
}

// mostSuccessors is how often a reader follows a series that is written faster than it can open a file.
const mostSuccessors = 50

// Open returns the file or, if a newer one has replaced it since it was listed, that one.
func (f File) Open(ctx context.Context, data store.Store) (File, store.File, error) {
	for tries := 0; ; tries++ {
		content, err := data.Open(ctx, f.Name)
		if !errors.Is(err, store.ErrNotFound) || tries == mostSuccessors {
			return f, content, err
		}
		files, listErr := f.Series.Files(ctx, data)
		if listErr != nil {
			return f, nil, listErr
		}
		if len(files) == 0 || files[len(files)-1].Number <= f.Number {
			return f, nil, err
		}
		f = files[len(files)-1]
	}
}
