package columnar

import (
	"context"
	"fmt"

	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Put stores rows at key.
func Put[T any](ctx context.Context, s store.Store, key string, rows []T) error {
	data, err := Encode(rows)
	if err != nil {
		return err
	}
	return store.PutBytes(ctx, s, key, data)
}

// Get returns the rows stored at key.
func Get[T any](ctx context.Context, s store.Store, key string) ([]T, error) {
	data, err := store.Get(ctx, s, key)
	if err != nil {
		return nil, err
	}
	rows, err := Decode[T](data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.URL(key), err)
	}
	return rows, nil
}
