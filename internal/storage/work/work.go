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
}

// Open returns the files of a folder of the store at url.
func Open(ctx context.Context, url, folder string) *Files {
	s, err := store.Open(ctx, url)
	return &Files{s, folder, ctx, err}
}

// Err returns the first error.
func (f *Files) Err() error { return f.err }

// Save stores rows as Parquet and returns their key.
func Save[T any](f *Files, name string, rows ...T) Key[T] {
	if f.err != nil {
		return ""
	}
	var data []byte
	if data, f.err = columnar.Encode(rows); f.err != nil {
		return ""
	}
	key := path.Join(f.Folder, name+"-"+Digest(string(data))+".parquet")
	f.err = store.PutBytes(f.ctx, f.Store, key, data)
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
		fmt.Fprintf(hash, "%d:%s", len(text), text)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

const (
	top         = "work"
	stampLayout = "20060102T150405Z"
	// Kept is how long a run's files stay: a little longer than its history,
	// because a run can be reset only while both are there.
	Kept = 35 * 24 * time.Hour
)

// Stamp names a run by its time and the random end of its ID. Stamps sort by time.
func Stamp(at time.Time, runID string) string {
	return at.UTC().Format(stampLayout) + "-" + runID[max(len(runID)-8, 0):]
}

// RunFolder returns the folder of the run with a given stamp.
func RunFolder(stamp string) string { return path.Join(top, stamp) }

// Prune removes the folders of runs that began more than Kept before now.
func Prune(ctx context.Context, s store.Store, now time.Time) error {
	runs, err := s.List(ctx, top)
	for _, run := range runs {
		stamp, _, _ := strings.Cut(run.Name, "-")
		if began, notOurs := time.Parse(stampLayout, stamp); notOurs == nil && now.Sub(began) > Kept {
			err = errors.Join(err, s.Remove(ctx, RunFolder(run.Name)))
		}
	}
	return err
}
