package input

import (
	"context"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// ReadFrom returns, for each table that has files, the entry at the input's top that the last of them is or lies in.
// Whoever adds a file needs it: one under the table's own name would hide those under another.
func ReadFrom(ctx context.Context, data store.Store, set settings.Settings) (map[string]string, error) {
	r := newReader(data, set, Options{})
	defer func() { _ = r.source.Close() }()
	if err := r.findTables(ctx); err != nil {
		return nil, err
	}
	entries := map[string]string{}
	for _, t := range r.tables {
		if err := r.locate(ctx, t); err != nil {
			return nil, err
		}
		if n := len(t.files); n > 0 {
			entries[t.Name], _, _ = strings.Cut(t.files[n-1].Name, "/")
		}
	}
	return entries, nil
}
