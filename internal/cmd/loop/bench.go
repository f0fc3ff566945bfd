package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// benchmark is one depot over the period, and the policies to run there.
type benchmark struct {
	options
	settings settings.Settings
	period   *sim.Period
	table    []retailer.Meter // the truth table, if there is one and --convert needs it
	resolved []policy.Policy
	travel   *travel.Service
	fits     *fits
}

func load(ctx context.Context, o options) (b *benchmark, err error) {
	data, err := store.Open(ctx, o.data)
	if err != nil {
		return nil, err
	}
	set, err := input.ReadSettings(ctx, data, o.config)
	if err != nil {
		return nil, err
	}
	if set.Frictions, err = set.Frictions.With(o.frictions); err != nil {
		return nil, err
	}
	b = &benchmark{options: o, settings: set, travel: travel.New(set.Travel, nil), fits: newFits(o.cache)}
	for _, spec := range o.policies {
		p, err := sim.Resolve(spec, set.Tuning())
		if err != nil {
			return nil, err
		}
		b.resolved = append(b.resolved, p)
	}
	source, err := input.Read(ctx, data, set, input.Options{Truth: true})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, source.Close()) }()
	depot := cmp.Or(o.depot, set.Depots[0].ID)
	if o.convert > 0 {
		if b.table, err = source.Truth(depot); err != nil {
			return nil, err
		}
	}
	b.period, err = sim.ReadPeriod(source, depot, o.from, o.to)
	return b, err
}

// worlds returns the world of each seed.
func (b *benchmark) worlds() []*sim.World {
	worlds := make([]*sim.World, b.seeds)
	for i := range worlds {
		worlds[i] = b.period.World(b.settings.Frictions, b.settings.Service, b.seed+uint64(i))
	}
	return worlds
}
