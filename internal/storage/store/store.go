// Package store keeps files under keys, in a local folder or an S3 bucket.
package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/fault"
)

// ErrNotFound is wrapped by the error for a key that holds nothing.
var ErrNotFound = fs.ErrNotExist

// Store holds files under slash-separated keys.
type Store interface {
	// Open returns the file at key.
	Open(ctx context.Context, key string) (File, error)
	// Put stores body at key. Readers see the old file or the new, never a part.
	Put(ctx context.Context, key string, body io.ReadSeeker) error
	// List returns what stands directly in a folder, sorted by name. The top
	// is "". A folder that does not exist is empty.
	List(ctx context.Context, folder string) ([]Entry, error)
	// Remove deletes a folder and all that is in it.
	Remove(ctx context.Context, folder string) error
	// URL returns where key is, as a user would write it.
	URL(key string) string
}

// File is an open file.
type File interface {
	io.ReadSeekCloser
	io.ReaderAt
}

// Entry is a file or folder in a listing.
type Entry struct {
	Name   string
	Folder bool
	Size   int64
}

// Open returns the store at a local path, a file:// URL or s3://bucket/prefix.
func Open(ctx context.Context, url string) (Store, error) {
	scheme, rest, isURL := strings.Cut(url, "://")
	switch {
	case url == "":
		return nil, fault.Newf("no location is given: name a folder or s3://bucket/prefix")
	case !isURL:
		return openFolder(url)
	case scheme == "file":
		return openFolder(rest)
	case scheme == "s3":
		return openBucket(ctx, rest)
	}
	return nil, fault.Newf("%s:// is not a place that lpgplan can use: name a folder or s3://bucket/prefix", scheme)
}

// Get returns the whole file at key.
func Get(ctx context.Context, s Store, key string) ([]byte, error) {
	f, err := s.Open(ctx, key)
	if err != nil {
		return nil, err
	}
	data, err := readWhole(f)
	return data, errors.Join(err, f.Close())
}

// readWhole makes room for a file at once, where it can tell its size.
func readWhole(f File) ([]byte, error) {
	const mostReserved = 1 << 30 // a folder, for one, claims any size
	size, err := f.Seek(0, io.SeekEnd)
	if err != nil || size > mostReserved {
		size = 0
	}
	if err == nil {
		if _, err := f.Seek(0, io.SeekStart); err != nil {
			return nil, err
		}
	}
	content := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err = content.ReadFrom(f)
	return content.Bytes(), err
}

// PutBytes stores data at key.
func PutBytes(ctx context.Context, s Store, key string, data []byte) error {
	return s.Put(ctx, key, bytes.NewReader(data))
}

// checkKey refuses a key that could lead out of the store.
func checkKey(key string) error {
	if !fs.ValidPath(key) || key == "." {
		return fmt.Errorf("%q is not a valid key", key)
	}
	return nil
}
