package upload

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const samePlace notice.Kind = "upload_same_place"

// replacedFolder keeps the files that an export displaced. Its name makes the input pass over it.
const replacedFolder = "_replaced"

// Trial is the input as it would be with a batch. It can be read, and not written.
type Trial struct {
	store.Store
	Moves []Move

	stamp     string
	top       []store.Entry // of the input as it is
	readFrom  map[string]string
	added     map[string]File
	displaced map[string]bool
}

// Move is what becomes of one file.
type Move struct {
	File
	Places []Place
	Place  Place
	Key    string // empty if the file is left out
	// DisplacedBytes is the size of the files that it replaces.
	DisplacedBytes int64
}

// Shrinks reports whether the file is under half of what it replaces, as an export that was cut short would be.
func (m Move) Shrinks() bool { return 2*m.Size < m.DisplacedBytes }

// Try lays the batch over the input. Each file goes to the place with its code, or with no codes to its likeliest.
func (b *Batch) Try(ctx context.Context, data store.Store, set settings.Settings, codes []string, now time.Time) (*Trial, error) {
	t := &Trial{Store: data, stamp: now.Format("20060102-150405-") + strings.ToLower(b.ID[:4]), added: map[string]File{}, displaced: map[string]bool{}}
	var err error
	if t.top, err = data.List(ctx, ""); err != nil {
		return nil, err
	}
	if t.readFrom, err = input.ReadFrom(ctx, data, set); err != nil {
		return nil, err
	}
	for i, f := range b.Files {
		m := Move{File: f}
		m.Places, m.Place = f.Places(t.top)
		if len(codes) == len(b.Files) {
			m.Place = Place{}
			if at := slices.IndexFunc(m.Places, func(p Place) bool { return p.Code() == codes[i] }); at >= 0 {
				m.Place = m.Places[at]
			}
		}
		if m.Place != (Place{}) {
			var displaced []store.Entry
			m.Key, displaced = t.keys(f, m.Place, i)
			rival := func(other Move) bool {
				return other.Key == m.Key || other.Place == m.Place && m.Place.Whole && m.Place.Table != ""
			}
			if at := slices.IndexFunc(t.Moves, rival); at >= 0 {
				return nil, refusal(f.Name, samePlace.With(notice.Fields{"other": t.Moves[at].Name}))
			}
			t.added[m.Key] = f
			for _, e := range displaced {
				t.displaced[e.Name] = true
				m.DisplacedBytes += e.Size
			}
		}
		t.Moves = append(t.Moves, m)
	}
	return t, nil
}

// Empty reports whether every file is left out.
func (t *Trial) Empty() bool { return len(t.added) == 0 }

// AsDropped returns faults with each of the batch's files under the name that its sender knows.
func (t *Trial) AsDropped(faults []fault.Fault) []fault.Fault {
	faults = slices.Clone(faults)
	for i := range faults {
		for key, f := range t.added {
			faults[i].File = strings.Replace(faults[i].File, key, f.Name, 1)
		}
	}
	return faults
}

// Open implements store.Store.
func (t *Trial) Open(ctx context.Context, key string) (store.File, error) {
	if f, added := t.added[key]; added {
		return os.Open(f.path)
	}
	if t.displaced[key] {
		return nil, store.ErrNotFound
	}
	return t.Store.Open(ctx, key)
}

// List implements store.Store.
func (t *Trial) List(ctx context.Context, folder string) ([]store.Entry, error) {
	stored, err := t.Store.List(ctx, folder)
	byName := map[string]store.Entry{}
	for _, e := range stored {
		if !t.displaced[path.Join(folder, e.Name)] {
			byName[e.Name] = e
		}
	}
	for key, f := range t.added {
		switch dir, name := path.Split(key); {
		case path.Clean(dir) == path.Clean(folder):
			byName[name] = store.Entry{Name: name, Size: f.Size}
		case folder == "":
			byName[path.Clean(dir)] = store.Entry{Name: path.Clean(dir), Folder: true}
		}
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b store.Entry) int { return strings.Compare(a.Name, b.Name) }), err
}

// Put implements store.Store.
func (*Trial) Put(context.Context, string, io.ReadSeeker) error { return errors.ErrUnsupported }

// Remove implements store.Store.
func (*Trial) Remove(context.Context, string) error { return errors.ErrUnsupported }

// Accept makes the input what the trial shows. What it displaces is copied first, so that nothing is lost.
func (t *Trial) Accept(ctx context.Context) error {
	for key := range t.displaced {
		if err := t.copyIn(ctx, path.Join(replacedFolder, t.stamp, key), t.Store, key); err != nil {
			return err
		}
	}
	for key := range t.added {
		if err := t.copyIn(ctx, key, t, key); err != nil {
			return err
		}
	}
	for key := range t.displaced {
		if _, overwritten := t.added[key]; !overwritten {
			if err := store.RemoveFile(ctx, t.Store, key); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Trial) copyIn(ctx context.Context, to string, from store.Store, key string) error {
	file, err := from.Open(ctx, key)
	if err != nil {
		return err
	}
	return errors.Join(t.Store.Put(ctx, to, file), file.Close())
}
