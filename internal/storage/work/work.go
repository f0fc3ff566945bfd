// Package work keeps the files that pass between the steps of a run.
//
// A file's key holds a digest of its content, so a file never changes. A step
// that runs twice, or an attempt that timed out and is still writing, cannot
// alter what a later step has read.
package work

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"strings"
	"time"

	"github.com/zeebo/xxh3"
	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Key names a stored table whose rows are T.
type Key[T any] string

// Files reads and writes the files of one step. It remembers its first error and
// does nothing after it, so a step checks Err once for many files.
type Files struct {
	Store  store.Store
	Folder string

	ctx context.Context
	err error
	// storing has the writes that are under way, during Together.
	storing *errgroup.Group
}

// Open returns the files of a folder of the store at url.
func Open(ctx context.Context, url, folder string) *Files {
	s, err := store.Open(ctx, url)
	return &Files{Store: s, Folder: folder, ctx: ctx, err: err}
}

// Err returns the first error.
func (f *Files) Err() error { return f.err }

// Fail records an error of the step's own, unless there is one already.
func (f *Files) Fail(err error) {
	if f.err == nil {
		f.err = err
	}
}

// Together calls saves, and stores its files side by side. They are all there when it returns.
func (f *Files) Together(saves func()) {
	f.storing = &errgroup.Group{}
	saves()
	f.Fail(f.storing.Wait())
	f.storing = nil
}

// Save stores rows as Parquet and returns their key.
func Save[T any](f *Files, name string, rows ...T) Key[T] { return saveIn(f, f.Folder, name, rows) }

// SaveTransient is Save into the step's TransientFolder.
func SaveTransient[T any](f *Files, name string, rows ...T) Key[T] {
	return saveIn(f, TransientFolder(f.Folder), name, rows)
}

func saveIn[T any](f *Files, folder, name string, rows []T) Key[T] {
	if f.err != nil {
		return ""
	}
	var data []byte
	if data, f.err = columnar.Encode(rows); f.err != nil {
		return ""
	}
	key := path.Join(folder, fmt.Sprintf("%s-%016x.parquet", name, xxh3.Hash(data)))
	put := func() error { return store.PutBytes(f.ctx, f.Store, key, data) }
	if f.storing != nil {
		f.storing.Go(put)
	} else {
		f.err = put()
	}
	return Key[T](key)
}

// Load returns the rows at key. No key has no rows.
func Load[T any](f *Files, key Key[T]) (rows []T) {
	if f.err == nil && key != "" {
		rows, f.err = columnar.Get[T](f.ctx, f.Store, string(key))
	}
	return rows
}

// One returns the row of a table that has one, or the zero row for no key.
func One[T any](f *Files, key Key[T]) (row T) {
	if rows := Load(f, key); len(rows) > 0 {
		return rows[0]
	}
	return row
}

// Digest returns a short name for a list of texts.
func Digest(texts ...string) string {
	hash := sha256.New()
	for _, text := range texts {
		hash.Write(fmt.Appendf(nil, "%d:", len(text)))
		hash.Write([]byte(text))
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

const (
	top         = "work"
	stampLayout = "20060102T150405Z"
	// Kept is how long a run's files stay: a little longer than its history,
	// because a run can be reset only while both are there.
	Kept = 35 * 24 * time.Hour
	// transientTop holds what must not outlast its run, and transientKept is when a run is taken to have ended.
	transientTop  = top + "/transient"
	transientKept = 6 * time.Hour
)

// Stamp names a run by its time and the random end of its ID. Stamps sort by time.
func Stamp(at time.Time, runID string) string {
	return at.UTC().Format(stampLayout) + "-" + runID[max(len(runID)-8, 0):]
}

// TimeOf returns the time in the stamp that a folder is named by, or zero if it has none.
func TimeOf(folder string) time.Time {
	stamp, _, _ := strings.Cut(path.Base(folder), "-")
	at, _ := time.Parse(stampLayout, stamp)
	return at
}

// RunFolder returns the folder of the run with a given stamp.
func RunFolder(stamp string) string { return path.Join(top, stamp) }

// TransientFolder returns the place for those of a folder's files that must not outlast the run, and can be made again.
func TransientFolder(folder string) string {
	if run, isRun := strings.CutPrefix(folder, top+"/"); isRun {
		return path.Join(transientTop, run)
	}
	return path.Join(folder, "transient")
}

// Prune removes the folders of runs that began more than Kept before now, and old transient files.
func Prune(ctx context.Context, s store.Store, now time.Time) error {
	return errors.Join(pruneBefore(ctx, s, top, now.Add(-Kept)), PruneTransient(ctx, s, now))
}

// PruneTransient removes the transient files that runs of some hours ago have left.
func PruneTransient(ctx context.Context, s store.Store, now time.Time) error {
	return pruneBefore(ctx, s, transientTop, now.Add(-transientKept))
}

func pruneBefore(ctx context.Context, s store.Store, folder string, cutoff time.Time) error {
	runs, err := s.List(ctx, folder)
	for _, run := range runs {
		if began := TimeOf(run.Name); !began.IsZero() && began.Before(cutoff) {
			err = errors.Join(err, s.Remove(ctx, path.Join(folder, run.Name)))
		}
	}
	return err
}
