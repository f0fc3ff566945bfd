package publish

import (
	"context"
	"fmt"
	"path"

	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// DayFile holds all that a depot's report was made from, so that the desk can show it again.
const DayFile = "day.parquet"

func writeDay(ctx context.Context, out store.Store, folder string, day report.Day) error {
	return columnar.Put(ctx, out, path.Join(folder, DayFile), []report.Day{day})
}

// ReadDay returns what the report in a depot's folder was made from. For a
// revision of a release that did not store it, the error is store.ErrNotFound.
func ReadDay(ctx context.Context, out store.Store, folder string) (report.Day, error) {
	key := path.Join(folder, DayFile)
	days, err := columnar.Get[report.Day](ctx, out, key)
	if err != nil {
		return report.Day{}, err
	}
	if len(days) != 1 {
		return report.Day{}, fmt.Errorf("%s %w", out.URL(key), errDamaged)
	}
	return days[0], nil
}
