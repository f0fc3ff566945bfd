// Package upload holds the files of an export apart from the input, shows the
// input as it would be with them, and puts them in once they are accepted.
package upload

import (
	"crypto/rand"
	"errors"
	"io"
	"mime/multipart"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	notATable notice.Kind = "upload_not_a_table"
	tooMany   notice.Kind = "upload_too_many"
	noFile    notice.Kind = "upload_no_file"
)

const (
	// MostBytes bounds all the files of one batch.
	MostBytes = 256 << 20
	mostFiles = 20
	// mostBatches bounds the disk that is used: one more drops the oldest.
	mostBatches = 4
	batchLife   = 2 * time.Hour
)

var endings = []string{".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".parquet"}

// Tray holds batches in temporary folders. Its zero value is empty.
type Tray struct {
	mu      sync.Mutex
	batches []*Batch
}

// Batch is the files that were dropped together.
type Batch struct {
	ID    string
	Files []File

	owner    string
	folder   string
	received time.Time
}

// File is one of them.
type File struct {
	// Name is the sender's, with no folder. It is never used as a path.
	Name string
	Size int64
	path string
}

// Receive takes a form's files for their owner. The caller bounds the form's size.
func (t *Tray) Receive(owner string, form *multipart.Reader) (*Batch, error) {
	folder, err := os.MkdirTemp("", "lpgplan-upload-")
	if err != nil {
		return nil, err
	}
	b := &Batch{ID: rand.Text(), owner: owner, folder: folder, received: time.Now()}
	if err := b.receive(form); err != nil {
		b.discard()
		return nil, err
	}
	t.drop(func(i int, old *Batch) bool { return i <= len(t.batches)-mostBatches || old.expired() })
	t.mu.Lock()
	defer t.mu.Unlock()
	t.batches = append(t.batches, b)
	return b, nil
}

func refusal(file string, problem notice.Notice) error {
	return fault.New(fault.Fault{File: file}.Saying(problem, notice.Notice{}))
}

func (b *Batch) receive(form *multipart.Reader) error {
	const longestName = 200
	for {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF) && len(b.Files) == 0:
			return refusal("", noFile.With(nil))
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case len(b.Files) == mostFiles:
			return refusal("", tooMany.With(notice.Fields{"files": notice.Int(mostFiles)}))
		}
		name := path.Base(strings.ReplaceAll(part.FileName(), `\`, "/"))
		name = strings.ToValidUTF8(name[max(len(name)-longestName, 0):], "")
		if !slices.Contains(endings, ending(name)) {
			return refusal(name, notATable.With(nil))
		}
		f := File{Name: name, path: filepath.Join(b.folder, strconv.Itoa(len(b.Files)))}
		kept, err := os.Create(f.path)
		if err != nil {
			return err
		}
		f.Size, err = io.Copy(kept, part)
		if err := errors.Join(err, kept.Close()); err != nil {
			return err
		}
		b.Files = append(b.Files, f)
	}
}

func ending(name string) string { return strings.ToLower(path.Ext(name)) }

func (b *Batch) expired() bool { return time.Since(b.received) > batchLife }

func (b *Batch) discard() { _ = os.RemoveAll(b.folder) } // what is left is the system's to clear

// Find returns an owner's batch, or nil.
func (t *Tray) Find(owner, id string) *Batch {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, b := range t.batches {
		if b.ID == id && b.owner == owner && !b.expired() {
			return b
		}
	}
	return nil
}

// Remove deletes a batch.
func (t *Tray) Remove(b *Batch) { t.drop(func(_ int, each *Batch) bool { return each == b }) }

// Clear deletes every batch.
func (t *Tray) Clear() { t.drop(func(int, *Batch) bool { return true }) }

func (t *Tray) drop(unwanted func(position int, b *Batch) bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var kept []*Batch
	for i, b := range t.batches {
		if unwanted(i, b) {
			b.discard()
		} else {
			kept = append(kept, b)
		}
	}
	t.batches = kept
}
