package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// fit is the part of a day's forecast that no replacement changes.
type fit struct {
	Estimates []forecast.Estimate
	Future    *forecast.Future
}

// fit forecasts the meters, unless the cache holds a readable answer.
func (w *world) fit(ctx context.Context, snap *retailer.Snapshot, date civil.Date, p forecast.Params) (*fit, error) {
	key := sha256.Sum256(fmt.Append(nil, w.data, w.config, w.depot, w.from, w.converted, p))
	path := filepath.Join(w.cache, fmt.Sprintf("%x-%s.gob", key[:8], date))
	var f fit
	if data, err := os.ReadFile(path); w.cache != "" && err == nil && gob.NewDecoder(bytes.NewReader(data)).Decode(&f) == nil {
		return &f, nil
	}
	var err error
	f.Estimates, _ = forecast.Extrapolate(snap, p)
	if f.Future, err = forecast.Foresee(ctx, snap, f.Estimates, date, p); err != nil || w.cache == "" {
		return &f, err
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(f); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(w.cache, 0o755); err != nil {
		return nil, err
	}
	return &f, os.WriteFile(path, data.Bytes(), 0o644)
}
