package daybook

import (
	"bytes"
	"context"
	"io"
	"path"
	"sync"

	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// memory is a store of files alone, for a test whose thousands of writes would each wait for the disk.
type memory struct{ files sync.Map }

type memoryFile struct{ *bytes.Reader }

func (memoryFile) Close() error { return nil }

func (m *memory) URL(key string) string { return key }

func (m *memory) Open(_ context.Context, key string) (store.File, error) {
	if content, found := m.files.Load(key); found {
		return memoryFile{bytes.NewReader(content.([]byte))}, nil
	}
	return nil, store.ErrNotFound
}

func (m *memory) Put(_ context.Context, key string, body io.ReadSeeker) error {
	m.files.Store(key, must(io.ReadAll(body)))
	return nil
}

func (m *memory) List(_ context.Context, folder string) (entries []store.Entry, err error) {
	for key := range m.files.Range {
		if path.Dir(key.(string)) == folder {
			entries = append(entries, store.Entry{Name: path.Base(key.(string))})
		}
	}
	return entries, nil
}

func (m *memory) Remove(_ context.Context, key string) error {
	m.files.Delete(key)
	return nil
}
