package publish

import (
	"context"
	"path"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// Dates returns the days from first up to the day before end that have been planned, in order.
func Dates(ctx context.Context, out store.Store, first, end civil.Date) ([]civil.Date, error) {
	entries, err := out.List(ctx, path.Dir(dateFolder(first)))
	var dates []civil.Date
	for _, e := range entries {
		if day, notADate := civil.ParseDate(e.Name); notADate == nil && e.Folder && first <= day && day < end {
			dates = append(dates, day)
		}
	}
	return dates, err
}

// StopsOn returns the stops of the plan in force for a day. There are none if no plan is.
func StopsOn(ctx context.Context, out store.Store, day civil.Date) ([]StopRow, error) {
	m, err := Current(ctx, out, day)
	if err != nil || m == nil {
		return nil, err
	}
	return columnar.Get[StopRow](ctx, out, path.Join(m.Folder, StopsFile))
}
