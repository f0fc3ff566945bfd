package scorecard

import (
	"cmp"
	"context"
	"errors"
	"path"

	"github.com/lpgplan/lpgplan/internal/publish/charts"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The files in an evaluation's folder of results.
const (
	PageFile    = "report.html"
	SummaryFile = "summary.txt"
	MetricsFile = "metrics.json"
)

// TablesFolder returns where the policy's visits and days stand in a folder of results.
func (p Policy) TablesFolder(folder string) string { return path.Join(folder, store.Name(p.Name)) }

// Write fills a folder with each policy's tables, the page, its text, and the metrics as given.
func (c Card) Write(ctx context.Context, out store.Store, folder string, metricsJSON []byte) error {
	for _, p := range c.Policies {
		err := errors.Join(
			columnar.Put(ctx, out, path.Join(p.TablesFolder(folder), "visits.parquet"), p.Visits),
			columnar.Put(ctx, out, path.Join(p.TablesFolder(folder), "days.parquet"), p.Days),
		)
		if err != nil {
			return err
		}
	}
	page := charts.Bilingual(c.Page, cmp.Or(c.Language, words.English))
	html, err := page.HTML()
	if err != nil {
		return err
	}
	return errors.Join(
		store.PutBytes(ctx, out, path.Join(folder, PageFile), html),
		store.PutBytes(ctx, out, path.Join(folder, SummaryFile), []byte(page.Text())),
		store.PutBytes(ctx, out, path.Join(folder, MetricsFile), metricsJSON),
	)
}
