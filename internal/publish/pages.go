package publish

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/index"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/publish/words"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// IndexFile is the name of the fixed pages: one at the store's top, and one in each date's folder.
const IndexFile = "index.html"

// recentDates is how many dates the top page describes. Earlier ones are only linked.
const recentDates = 14

// IndexKey returns the key of the page that always leads to a date's plan in force.
func IndexKey(date civil.Date) string { return path.Join(dateFolder(date), IndexFile) }

// WriteIndex brings a date's fixed page and the top one up to date with the
// manifests. A date that the top page does not yet list gets its page too.
func WriteIndex(ctx context.Context, out store.Store, date civil.Date) error {
	if _, err := writeDatePage(ctx, out, date, words.English); err != nil {
		return err
	}
	return converge(ctx, out, IndexFile, func(stored []byte) ([]byte, error) { return homePage(ctx, out, stored) })
}

// converge writes what derive gives until that is what the store holds. Since
// every write is followed by a check, a writer that was overtaken mends what it
// overwrote. No page at all leaves the store as it is.
func converge(ctx context.Context, out store.Store, key string, derive func(stored []byte) ([]byte, error)) error {
	for range mostRounds {
		stored, err := store.Get(ctx, out, key)
		if err != nil && !errors.Is(err, store.ErrNotFound) {
			return err
		}
		wanted, err := derive(stored)
		if err != nil || wanted == nil || bytes.Equal(stored, wanted) {
			return err
		}
		if err := store.PutBytes(ctx, out, key, wanted); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s keeps changing, or the store does not show what was written to it", out.URL(key))
}

// writeDatePage reports whether the date has a plan, and so a page.
func writeDatePage(ctx context.Context, out store.Store, date civil.Date, otherwise words.Language) (planned bool, err error) {
	err = converge(ctx, out, IndexKey(date), func([]byte) ([]byte, error) {
		m, err := readManifest(ctx, out, dateFolder(date))
		if planned = m != nil; !planned {
			return nil, err
		}
		return index.DatePage(m.linkedFrom(dateFolder(date)), "../../"+IndexFile, cmp.Or(words.Language(m.Language), otherwise))
	})
	return planned, err
}

// homePage lists the dates that have a plan, in the language of the latest that names one.
func homePage(ctx context.Context, out store.Store, stored []byte) ([]byte, error) {
	dates, err := plannedDates(ctx, out)
	if err != nil {
		return nil, err
	}
	var (
		recent, earlier []index.Day
		language        words.Language
	)
	for _, date := range slices.Backward(dates) {
		// An earlier date that is listed already costs no request.
		if listed := bytes.Contains(stored, []byte(IndexKey(date))); !listed {
			planned, err := writeDatePage(ctx, out, date, cmp.Or(language, words.English))
			if err != nil {
				return nil, err
			}
			if !planned {
				continue
			}
		}
		if len(recent) == recentDates {
			earlier = append(earlier, index.Day{Date: date, Page: IndexKey(date)})
			continue
		}
		m, err := readManifest(ctx, out, dateFolder(date))
		if err != nil {
			return nil, err
		}
		if m != nil {
			recent = append(recent, m.linkedFrom(""))
			language = cmp.Or(language, words.Language(m.Language))
		}
	}
	return index.HomePage(recent, earlier, cmp.Or(language, words.English))
}

// linkedFrom describes the revision for a page in the date's folder, or at the top.
func (m *Manifest) linkedFrom(base string) index.Day {
	address := func(folder, file string) string { return strings.TrimPrefix(path.Join(folder, file), base+"/") }
	day := index.Day{
		Date: m.Date, AsOf: m.AsOf, Revision: m.Revision, PublishedAt: m.PublishedAt, Totals: m.Totals,
		Page: address(dateFolder(m.Date), IndexFile), Report: address(m.Folder, ReportFile),
	}
	for _, part := range m.Depots {
		depot := index.Depot{ID: part.Depot, Failure: part.Failure}
		if part.Folder != "" {
			depot.Report = address(part.Folder, ReportFile)
			depot.Workbook = address(part.Folder, report.WorkbookName)
			depot.CSV = address(part.Folder, report.CSVName)
		}
		day.Depots = append(day.Depots, depot)
	}
	return day
}
