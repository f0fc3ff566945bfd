// Package publish lays plans out in a store, so that a reader finds one whole
// plan or none. Files are written under a new revision and never changed; the
// date's manifest, written last, names the current one.
package publish

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/report"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The files of a revision.
const (
	ManifestFile  = "manifest.json"
	PlanFile      = "plan.json"
	ReportFile    = report.PageName
	StopsFile     = "stops.parquet"
	TripsFile     = "trips.parquet"
	StockFile     = "stock.parquet"
	UnplannedFile = "unplanned.parquet"
)

const (
	plansFolder  = "plans"
	depotsFolder = "depots"
)

var errDamaged = errors.New("is damaged")

// Manifest describes one revision of a date's plan. Keys start at the store's top.
type Manifest struct {
	FormatVersion int        `json:"format_version"`
	Date          civil.Date `json:"date"`
	AsOf          civil.Date `json:"as_of"`
	Revision      string     `json:"revision"`
	Policy        string     `json:"policy"`
	PublishedAt   time.Time  `json:"published_at"`
	Program       string     `json:"program"` // lpgplan's version
	Run           string     `json:"run"`     // the workflow run that made it
	Folder        string     `json:"folder"`
	Files         []File     `json:"files"`
	Depots        []Part     `json:"depots"`

	// A manifest from an earlier release has none of the following.
	Language string       `json:"language,omitempty"`
	Totals   *plan.Totals `json:"totals,omitempty"`
	Origin   Origin       `json:"origin,omitzero"`
	// Accepted is false for a revision that was only stored, none of whose plans ever comes into force.
	Accepted bool `json:"accepted,omitempty"`
}

// Part returns a depot's share of m, which may be nil. It has no folder if the depot has no plan there.
func (m *Manifest) Part(depot string) Part {
	if m != nil {
		if at := slices.IndexFunc(m.Depots, func(p Part) bool { return p.Depot == depot }); at >= 0 {
			return m.Depots[at]
		}
	}
	return Part{Depot: depot}
}

// is reports whether m, which may be nil, and other come from one commit.
func (m *Manifest) is(other *Manifest) bool {
	return m != nil && m.Revision == other.Revision && m.Run == other.Run
}

// Origin dates what a run made. Newer input ranks higher, and of the same input the later commit.
type Origin struct {
	ReadAt      time.Time `json:"read_at"`
	CommittedAt time.Time `json:"committed_at"`
}

func (o Origin) compare(other Origin) int {
	return cmp.Or(o.ReadAt.Compare(other.ReadAt), o.CommittedAt.Compare(other.CommittedAt))
}

// File is a file of a revision.
type File struct {
	Key   string `json:"key"`
	Bytes int64  `json:"bytes"`
}

// Part is one depot's share of a revision.
type Part struct {
	Depot string `json:"depot"`
	// Folder holds the depot's own files. It is empty if the depot has no plan.
	Folder string `json:"folder,omitempty"`
	// Failure says why the newest run for the depot gave it no plan. Folder is
	// then that of an earlier run, if there was one.
	Failure string `json:"failure,omitempty"`
	// Planned and Failed date the Folder and the Failure. Commit sets them.
	Planned Origin `json:"planned,omitzero"`
	Failed  Origin `json:"failed,omitzero"`
}

// RevisionFolder returns the folder of a revision. With one depot it is the depot's too.
func RevisionFolder(date civil.Date, revision string) string {
	return path.Join(dateFolder(date), revision)
}

// DepotFolder returns the folder of one depot's plan, when there are several.
func DepotFolder(date civil.Date, depot, revision string) string {
	return path.Join(dateFolder(date), depotsFolder, store.Name(depot), revision)
}

func dateFolder(date civil.Date) string { return path.Join(plansFolder, date.String()) }

func manifestKey(folder string) string { return path.Join(folder, ManifestFile) }

func readJSON[T any](ctx context.Context, out store.Store, key string) (*T, error) {
	data, err := store.Get(ctx, out, key)
	if err != nil {
		return nil, err
	}
	var header struct {
		FormatVersion int `json:"format_version"`
	}
	if json.Unmarshal(data, &header) == nil && header.FormatVersion > plan.FormatVersion {
		return nil, fmt.Errorf("%s has format version %d and this lpgplan reads up to %d: upgrade lpgplan", out.URL(key), header.FormatVersion, plan.FormatVersion)
	}
	var value T
	if err := json.Unmarshal(data, &value); err != nil {
		return nil, fmt.Errorf("%s %w: %w", out.URL(key), errDamaged, err)
	}
	return &value, nil
}

func writeJSON[T any](ctx context.Context, out store.Store, key string, value T) error {
	data, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return store.PutBytes(ctx, out, key, append(data, '\n'))
}
