package store

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// tempPrefix starts the name of a file that is still being written.
const tempPrefix = ".writing-"

// folder is a Store in a local directory, which is made at the first write.
type folder struct{ root string }

func openFolder(path string) (Store, error) {
	root, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(root); err == nil && !info.IsDir() || errors.Is(err, syscall.ENOTDIR) {
		return nil, fault.Newf("%s is a file, or lies under one: name a folder", root)
	}
	return folder{root}, nil
}

func (f folder) URL(key string) string { return filepath.Join(f.root, filepath.FromSlash(key)) }

func (f folder) Open(_ context.Context, key string) (File, error) {
	if err := checkKey(key); err != nil {
		return nil, err
	}
	file, err := os.Open(f.URL(key))
	if err != nil {
		return nil, err
	}
	return file, nil
}

func (f folder) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if err := errors.Join(checkKey(key), ctx.Err()); err != nil {
		return err
	}
	path := f.URL(key)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	temp, err := os.CreateTemp(filepath.Dir(path), tempPrefix)
	if err != nil {
		return err
	}
	_, err = io.Copy(temp, body)
	if err = errors.Join(err, temp.Chmod(0o644), temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		_ = os.Remove(temp.Name()) // the write's own error says more
	}
	return err
}

func (f folder) List(_ context.Context, dir string) ([]Entry, error) {
	found, err := os.ReadDir(f.URL(dir))
	if errors.Is(err, ErrNotFound) || errors.Is(err, syscall.ENOTDIR) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var entries []Entry
	for _, e := range found {
		if strings.HasPrefix(e.Name(), tempPrefix) {
			continue
		}
		entry := Entry{Name: e.Name()}
		// Stat follows links. A broken one stays listed, and fails when opened.
		if info, err := os.Stat(filepath.Join(f.URL(dir), e.Name())); err == nil {
			entry.Folder = info.IsDir()
			if !entry.Folder {
				entry.Size = info.Size()
			}
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func (f folder) Remove(_ context.Context, dir string) error {
	if err := checkKey(dir); err != nil {
		return err
	}
	return os.RemoveAll(f.URL(dir))
}
