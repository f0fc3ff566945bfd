package publish

import (
	"context"
	"path"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Stops returns the stops of the plans in force for the days from first up to the day before end.
func Stops(ctx context.Context, out store.Store, first, end civil.Date) ([]StopRow, error) {
	var all []StopRow
	for day := first; day < end; day++ {
		m, err := Current(ctx, out, day)
		if err != nil {
			return nil, err
		}
		if m == nil {
			continue
		}
		stops, err := columnar.Get[StopRow](ctx, out, path.Join(m.Folder, StopsFile))
		if err != nil {
			return nil, err
		}
		all = append(all, stops...)
	}
	return all, nil
}
