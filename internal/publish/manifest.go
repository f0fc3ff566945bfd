// Package publish lays plans out in a store, so that a reader finds one whole
// plan or none. Files are written under a new revision and never changed; the
// date's manifest, written last, names the current one.
package publish

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// The files of a revision.
const (
	ManifestFile  = "manifest.json"
	PlanFile      = "plan.json"
	ReportFile    = "report.html"
	StopsFile     = "stops.parquet"
	TripsFile     = "trips.parquet"
	StockFile     = "stock.parquet"
	UnplannedFile = "unplanned.parquet"
)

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
	// Failure says why this run gave the depot no plan. Folder is then that of
	// the revision before, if it had one.
	Failure string `json:"failure,omitempty"`
}

// RevisionFolder returns the folder of a revision. With one depot it is the depot's too.
func RevisionFolder(date civil.Date, revision string) string {
	return path.Join(dateFolder(date), revision)
}

// DepotFolder returns the folder of one depot's plan, when there are several.
func DepotFolder(date civil.Date, depot, revision string) string {
	return path.Join(dateFolder(date), "depots", store.Name(depot), revision)
}

func dateFolder(date civil.Date) string { return path.Join("plans", date.String()) }

// Current returns the manifest of the plan in force for date, or nil if there is none.
func Current(ctx context.Context, out store.Store, date civil.Date) (*Manifest, error) {
	m, err := readJSON[Manifest](ctx, out, path.Join(dateFolder(date), ManifestFile))
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	return m, err
}

// ReadPlan returns the plan in a revision's or a depot's folder.
func ReadPlan(ctx context.Context, out store.Store, folder string) (*plan.Plan, error) {
	return readJSON[plan.Plan](ctx, out, path.Join(folder, PlanFile))
}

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
		return nil, fmt.Errorf("%s is damaged: %w", out.URL(key), err)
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
