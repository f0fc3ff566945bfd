package input

import (
	"cmp"
	"context"
	"io"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/table"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// A table's files are fetched, digested and parsed side by side. Their rows are
// still judged one after another, so the result does not depend on which is ready first.

const (
	// mostFilesAhead small files are open at once. A large file or a workbook counts as up to half of them.
	mostFilesAhead = 8
	smallFileBytes = 4 << 20
)

// earlyFile is a file that a goroutine of its own has opened ahead of its turn.
type earlyFile struct {
	sheets  chan openSheet
	answers chan error // to each sheet, once it is read
	err     error      // set before sheets is closed
}

// openSheet is a sheet whose header is found.
type openSheet struct {
	*table.Sheet
	layout schema.Layout
	file   store.File
	blocks *blockQueue // nil unless the rows are being parsed in parts
}

// openAhead returns a table's files in order. Stop closes those that are left, and waits for that.
func (r *reader) openAhead(ctx context.Context, t *tableFiles) (files []*earlyFile, stop func()) {
	for range t.files {
		files = append(files, &earlyFile{sheets: make(chan openSheet), answers: make(chan error)})
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	room := semaphore.NewWeighted(mostFilesAhead)
	running.Go(func() {
		for i, f := range files {
			entry := t.files[i]
			if f.err = room.Acquire(ctx, entry.weight()); f.err != nil {
				close(f.sheets)
				continue
			}
			running.Go(func() {
				defer room.Release(entry.weight())
				defer close(f.sheets)
				f.err = r.withFile(ctx, entry, func(file store.File) error { return r.offerSheets(ctx, t, entry, file, f) })
			})
		}
	})
	return files, func() { cancel(); running.Wait() }
}

func (f *inputFile) weight() int64 {
	if slices.Contains(workbooks, ending(f.Name)) {
		return mostFilesAhead / 2
	}
	return min(1+f.Size/smallFileBytes, mostFilesAhead/2)
}

// offerSheets hands over each sheet of a file in its turn, and keeps it open until it is read.
func (r *reader) offerSheets(ctx context.Context, t *tableFiles, entry *inputFile, file store.File, to *earlyFile) error {
	digested, err := r.describeFile(entry, file)
	if err != nil {
		return err
	}
	err = r.eachSheet(t, entry.Name, file, func(s *table.Sheet, layout schema.Layout) error {
		sheet := openSheet{s, layout, file, nil}
		if r.readsInParts(t, entry, sheet) {
			sheet.blocks = r.parseAhead(ctx, t, sheet)
			defer sheet.blocks.stop()
		}
		select {
		case to.sheets <- sheet:
			return <-to.answers
		case <-ctx.Done():
			return ctx.Err()
		}
	})
	return cmp.Or(digested(), err)
}

// eachSheet visits the file's sheets on the caller's goroutine.
func (f *earlyFile) eachSheet(visit func(openSheet) error) error {
	for sheet := range f.sheets {
		func() {
			err := io.ErrUnexpectedEOF // after a panic, so that the file's goroutine still ends
			defer func() { f.answers <- err }()
			err = visit(sheet)
		}()
	}
	return f.err
}
