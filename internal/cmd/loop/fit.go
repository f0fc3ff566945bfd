package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// fit is the part of a day's forecast that no policy's deliveries change.
type fit struct {
	Estimates []forecast.Estimate
	Future    *forecast.Future
}

// fits keeps each fit under a digest of all that it was made from: in memory, and in a folder if there is one.
type fits struct {
	folder string
	byKey  map[string]*fit
}

func newFits(folder string) *fits { return &fits{folder, map[string]*fit{}} }

// outlooks forecasts a snapshot of a period that began on from.
func (f *fits) outlooks(ctx context.Context, snap *retailer.Snapshot, from, date civil.Date, p forecast.Params) ([]stock.Outlook, error) {
	shared := withoutDeliveries(*snap, from)
	key, err := keyOf(&shared, date, p)
	if err != nil {
		return nil, err
	}
	found := f.recall(key)
	if found == nil {
		found = &fit{}
		found.Estimates, _ = forecast.Extrapolate(&shared, p)
		if found.Future, err = forecast.Foresee(ctx, &shared, found.Estimates, date, p); err != nil {
			return nil, err
		}
		if err := f.keep(key, found); err != nil {
			return nil, err
		}
	}
	outlooks, _ := found.Future.Outlooks(snap, found.Estimates)
	return outlooks, nil
}

// withoutDeliveries returns a snapshot without all that the deliveries from a day on have led to.
func withoutDeliveries(snap retailer.Snapshot, from civil.Date) retailer.Snapshot {
	snap.Depot.MissedShare, snap.Depot.DelayShare = 0, 0
	snap.Customers = slices.Clone(snap.Customers)
	for i, c := range snap.Customers {
		early := c.KnownOn(from - 1)
		early.Forced = nil
		early.Sightings = slices.DeleteFunc(slices.Clone(c.Sightings), func(s retailer.Sighting) bool {
			return s.Date >= from && s.Seen != retailer.Away
		})
		snap.Customers[i] = early
	}
	return snap
}

func keyOf(snap *retailer.Snapshot, date civil.Date, p forecast.Params) (string, error) {
	digest := sha256.New()
	fmt.Fprint(digest, p)
	err := gob.NewEncoder(digest).Encode(snap)
	return fmt.Sprintf("%s-%x.gob", date, digest.Sum(nil)[:8]), err
}

// recall returns the fit under a key, or nil. A file that cannot be read is as good as none.
func (f *fits) recall(key string) *fit {
	if found := f.byKey[key]; found != nil || f.folder == "" {
		return found
	}
	var found fit
	data, err := os.ReadFile(filepath.Join(f.folder, key))
	if err != nil || gob.NewDecoder(bytes.NewReader(data)).Decode(&found) != nil {
		return nil
	}
	return &found
}

func (f *fits) keep(key string, made *fit) error {
	if f.folder == "" {
		f.byKey[key] = made
		return nil
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(made); err != nil {
		return err
	}
	if err := os.MkdirAll(f.folder, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(f.folder, key), data.Bytes(), 0o644)
}
