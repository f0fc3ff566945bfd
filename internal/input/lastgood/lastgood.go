// Package lastgood keeps copies of the input's sound files in the output
// store, so that a night on which an export fails can still be planned.
//
// The files are kept as they came, under a digest of their content, and a
// record for each as_of lists them. They are read by the same code as the
// input itself, so a later day sees in them all that it may, and no more.
package lastgood

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	// Folder is where the copies stand in the output store.
	Folder = "last-good"
	// earlierKept records stay beside a run's own, for planning the days before it again.
	earlierKept = 2
)

// Input is the record of what was sound on one day.
type Input struct {
	AsOf civil.Date `json:"as_of"`
	// Depots tell one retailer's input from another's that shares the output.
	Depots   []string `json:"depots"`
	Settings []byte   `json:"settings"`
	// SettingsAsOf is the last day on which the settings were sound, if that was before AsOf.
	SettingsAsOf civil.Date       `json:"settings_as_of,omitzero"`
	Tables       map[string]Table `json:"tables"`
	// Owed has, for each bad row that may ask for a visit, the day from which a replacement answers it.
	Owed map[string]civil.Date `json:"owed,omitempty"`

	out store.Store
}

// Table is the last good state of a table.
type Table struct {
	Files []File     `json:"files"`
	Rows  int        `json:"rows"`
	Last  civil.Date `json:"last,omitzero"` // the latest date in it
	// Strangers counts the customers that it names and the customers table lacks.
	Strangers int `json:"strangers,omitempty"`
	// Older are earlier states, newest first, that hold the last good row of a customer or meter.
	Older [][]File `json:"older,omitempty"`
}

// File is one kept file.
type File struct {
	Name   string `json:"name"`
	Size   int64  `json:"size"`
	Digest string `json:"digest"`
	// AsOf is that of the last run that found the file in the input.
	AsOf civil.Date `json:"as_of"`
	// EndsLine says that its last byte ends a line.
	EndsLine bool `json:"ends_line,omitempty"`
}

// Describe returns the record of a file, but for its Digest.
func Describe(name string, content store.File, asOf civil.Date) (File, error) {
	size, err := content.Seek(0, io.SeekEnd)
	if err != nil {
		return File{}, err
	}
	var last [1]byte
	if size > 0 {
		_, err = content.ReadAt(last[:], size-1)
	}
	return File{Name: name, Size: size, AsOf: asOf, EndsLine: last[0] == '\n' || last[0] == '\r'}, err
}

// Digest returns the name under which content of a given size is kept.
func Digest(content io.ReaderAt, size int64) (string, error) {
	hash := sha256.New()
	_, err := io.Copy(hash, io.NewSectionReader(content, 0, size))
	return fmt.Sprintf("%x", hash.Sum(nil)[:16]), err
}

var (
	filesFolder = path.Join(Folder, "files")
	// ErrChanged is the error for a file that was replaced between being read and being copied.
	ErrChanged = errors.New("the file changed while it was read")
)

func recordKey(asOf civil.Date) string { return path.Join(Folder, asOf.String(), "input.json") }

func (f File) key() string { return path.Join(filesFolder, f.Digest, "content") }

// Open returns a kept file.
func (in *Input) Open(ctx context.Context, f File) (store.File, error) {
	return in.out.Open(ctx, f.key())
}

func (in *Input) files() (all []File) {
	for _, t := range in.Tables {
		all = slices.Concat(all, t.Files, slices.Concat(t.Older...))
	}
	return all
}

// Latest returns the newest record that is no later than asOf, so that a
// backfill never rests on what came after its day. It is nil if there is none.
func Latest(ctx context.Context, out store.Store, asOf civil.Date) (*Input, error) {
	days, err := recordedDays(ctx, out)
	if err != nil {
		return nil, err
	}
	for _, day := range slices.Backward(days) {
		if day > asOf {
			continue
		}
		if in, err := load(ctx, out, day); in != nil || err != nil {
			return in, err
		}
	}
	return nil, nil
}

func recordedDays(ctx context.Context, out store.Store) (days []civil.Date, err error) {
	entries, err := out.List(ctx, Folder)
	for _, e := range entries {
		if day, notDate := civil.ParseDate(e.Name); notDate == nil {
			days = append(days, day)
		}
	}
	return days, err
}

// load returns nil for a record that is gone or damaged, which must not stop a sound night.
func load(ctx context.Context, out store.Store, asOf civil.Date) (*Input, error) {
	data, err := store.Get(ctx, out, recordKey(asOf))
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	in := &Input{out: out}
	if whole := json.Unmarshal(data, in) == nil; !whole {
		return nil, nil
	}
	return in, nil
}

func loadAll(ctx context.Context, out store.Store) (all []*Input, err error) {
	days, err := recordedDays(ctx, out)
	if err != nil {
		return nil, err
	}
	for _, day := range days {
		in, err := load(ctx, out, day)
		if err != nil {
			return nil, err
		}
		if in != nil {
			all = append(all, in)
		}
	}
	return all, nil
}
