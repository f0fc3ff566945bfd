package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// world is one depot over the period.
type world struct {
	options
	records  retailer.Records
	table    []retailer.Meter // the truth table, if there is one
	truths   []sim.Truth
	resolved []policy.Policy
	travel   *travel.Service
	// converted names the meters made smart, and keeps their forecasts apart in the cache.
	converted []string
}

func load(ctx context.Context, o options) (w *world, err error) {
	data, err := store.Open(ctx, o.data)
	if err != nil {
		return nil, err
	}
	set, err := input.ReadSettings(ctx, data, o.config)
	if err != nil {
		return nil, err
	}
	w = &world{options: o, travel: travel.New(set.Travel, nil)}
	for _, spec := range o.policies {
		p, err := policy.Resolve(spec, set.Tuning())
		if err != nil {
			return nil, err
		}
		w.resolved = append(w.resolved, p)
	}
	source, err := input.Read(ctx, data, set, input.Options{Truth: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	w.depot = cmp.Or(o.depot, set.Depots[0].ID)
	if w.records, err = source.Records(w.depot); err != nil {
		return nil, err
	}
	if w.table, err = source.Truth(w.depot); err != nil {
		return nil, err
	}
	hindsight, _ := snapshot.Take(&w.records, source.LastReading+1)
	w.truths, err = sim.TrueUse(&w.records, hindsight.Meters, w.table, o.from, o.to)
	return w, err
}

func score(rec *retailer.Records, truths []sim.Truth, plans []plan.Plan) (sim.Metrics, error) {
	visits, days, err := sim.Score(rec, truths, plans)
	return sim.Summarise(visits, days), err
}
