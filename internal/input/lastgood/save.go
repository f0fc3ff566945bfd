package lastgood

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path"
	"slices"

	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func (in *Input) write(ctx context.Context, out store.Store) error {
	data, err := json.Marshal(in)
	if err != nil {
		return err
	}
	return store.PutBytes(ctx, out, recordKey(in.AsOf), data)
}

// Save copies from data the files that out lacks, writes the record, and
// removes old records with their files. The records of later days stay as they are.
func (in *Input) Save(ctx context.Context, data, out store.Store) error {
	before, err := loadAll(ctx, out)
	if err != nil {
		return err
	}
	if err := in.copyFiles(ctx, data, out, before); err != nil {
		return err
	}
	if err := in.write(ctx, out); err != nil {
		return err
	}
	return in.prune(ctx, out, before)
}

func (in *Input) copyFiles(ctx context.Context, data, out store.Store, records []*Input) error {
	entries, err := out.List(ctx, filesFolder)
	if err != nil {
		return err
	}
	begun := map[string]bool{}
	for _, e := range entries {
		begun[e.Name] = true
	}
	// A folder that no record lists may be what is left of a copy that was cut off.
	copied := map[string]bool{}
	for _, record := range records {
		for _, f := range record.files() {
			copied[f.Digest] = begun[f.Digest]
		}
	}
	for _, f := range in.files() {
		if copied[f.Digest] || f.AsOf != in.AsOf {
			continue
		}
		if err := copyFile(ctx, data, out, f); err != nil {
			return fmt.Errorf("keeping %s: %w", f.Name, err)
		}
		copied[f.Digest] = true
	}
	return nil
}

func copyFile(ctx context.Context, data, out store.Store, f File) error {
	content, err := data.Open(ctx, f.Name)
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }()
	size, err := content.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	digest, err := Digest(content, size)
	if err != nil {
		return err
	}
	if digest != f.Digest {
		return ErrChanged
	}
	return out.Put(ctx, f.key(), io.NewSectionReader(content, 0, f.Size))
}

// prune removes only files that a removed or replaced record listed: any other may be a concurrent run's.
func (in *Input) prune(ctx context.Context, out store.Store, before []*Input) error {
	unused, staying, earlier := map[string]bool{}, []*Input{in}, 0
	for _, old := range slices.Backward(before) {
		if old.AsOf < in.AsOf {
			earlier++
		}
		if old.AsOf != in.AsOf && earlier <= earlierKept {
			staying = append(staying, old)
			continue
		}
		for _, f := range old.files() {
			unused[f.Digest] = true
		}
		if old.AsOf != in.AsOf {
			if err := out.Remove(ctx, path.Dir(recordKey(old.AsOf))); err != nil {
				return err
			}
		}
	}
	for _, record := range staying {
		for _, f := range record.files() {
			delete(unused, f.Digest)
		}
	}
	for digest := range unused {
		if err := out.Remove(ctx, path.Join(filesFolder, digest)); err != nil {
			return err
		}
	}
	return nil
}

// Accept makes the given numbers of rows, by table, those that later inputs are
// compared with. It returns a line for each table that it lets be smaller.
func Accept(ctx context.Context, out store.Store, rows map[string]int) (shrunk []string, err error) {
	records, err := loadAll(ctx, out)
	if err != nil {
		return nil, err
	}
	for _, in := range records {
		shrunk = shrunk[:0] // those of the newest record are told
		for name, t := range in.Tables {
			if rows[name] < t.Rows {
				shrunk = append(shrunk, fmt.Sprintf("%s: %d rows, where there were %d", name, rows[name], t.Rows))
				t.Rows = rows[name]
				in.Tables[name] = t
			}
		}
		if err := in.write(ctx, out); err != nil {
			return nil, err
		}
	}
	slices.Sort(shrunk)
	return shrunk, nil
}
