package travel

import (
	"context"
	"errors"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

const (
	requestsAtOnce = 4
	// mostNoRoads bounds the search for the points that make a service refuse
	// a whole table. One such point takes about ten refusals to find.
	mostNoRoads = 60
)

// fetcher fills one table.
type fetcher struct {
	*client
	mu        sync.Mutex // guards table
	table     *table
	departure string
	noRoads   atomic.Int32
}

// fetch records the answers for tiles in t, and stops at the first failure.
func (c *client) fetch(ctx context.Context, t *table, tiles []tile, departure string) error {
	f := &fetcher{client: c, table: t, departure: departure}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(requestsAtOnce)
	for _, part := range tiles {
		group.Go(func() error { return f.resolve(ctx, part) })
	}
	return group.Wait()
}

// resolve asks for a tile. One that is refused for its size, or for a point
// with no road, is asked for in halves.
func (f *fetcher) resolve(ctx context.Context, part tile) error {
	err := f.ask(ctx, part)
	noRoad := errors.Is(err, errNoRoad) && f.noRoads.Add(1) <= mostNoRoads
	switch single := len(part.sources)*len(part.destinations) == 1; {
	case noRoad && single:
		f.mu.Lock()
		defer f.mu.Unlock()
		if from, to := part.sources[0], part.destinations[0]; from != to {
			f.table.record(from, to, geo.Unreachable, geo.Unreachable)
		}
		return nil
	case noRoad || errors.Is(err, errTooBig) && !single:
		a, b := part.halves()
		if err := f.resolve(ctx, a); err != nil {
			return err
		}
		return f.resolve(ctx, b)
	}
	return err
}

// ask makes one request for a table, and records the answer.
func (f *fetcher) ask(ctx context.Context, part tile) error {
	used := union(part.sources, part.destinations)
	if len(used) == 1 {
		return nil // halving left only the way from a place to itself
	}
	if len(part.sources)*len(part.destinations) == 1 {
		part.destinations = used // Mapbox refuses a table of one cell
	}
	places := make([]place, len(used))
	for k, i := range used {
		places[k] = f.table.places[i]
	}
	query := url.Values{
		"annotations":  {"duration,distance"},
		"sources":      {positions(part.sources, used)},
		"destinations": {positions(part.destinations, used)},
	}
	r, err := f.get(ctx, f.tablePath, f.tablesPerMin, places, query, f.departure)
	if err != nil {
		return err
	}
	if !r.fits(part) {
		return f.fail(errors.New("its table is not of the size asked for"))
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.table.recordTile(part, r)
	return nil
}

// positions lists where each of some places stands among all, which are sorted.
func positions(some, all []int) string {
	list := make([]string, len(some))
	for k, i := range some {
		at, _ := slices.BinarySearch(all, i)
		list[k] = strconv.Itoa(at)
	}
	return strings.Join(list, ";")
}

// fits reports whether the reply has a cell and waypoints for all of a tile.
func (r *reply) fits(part tile) bool {
	rows, columns := len(part.sources), len(part.destinations)
	ragged := func(row []*float64) bool { return len(row) != columns }
	return len(r.Sources) == rows && len(r.Destinations) == columns && len(r.Durations) == rows && len(r.Distances) == rows &&
		!slices.ContainsFunc(r.Durations, ragged) && !slices.ContainsFunc(r.Distances, ragged)
}

func (t *table) recordTile(part tile, r *reply) {
	for row, from := range part.sources {
		for column, to := range part.destinations {
			switch seconds, metres := r.Durations[row][column], r.Distances[row][column]; {
			case from == to:
			case seconds == nil || metres == nil:
				t.record(from, to, geo.Unreachable, geo.Unreachable)
			default:
				t.record(from, to, *seconds, *metres)
			}
		}
	}
	// Where a point snaps depends on its company, so only the depot's counts.
	if part.sources[0] == 0 {
		t.record(0, 0, 0, r.Sources[0].Distance)
		for column, to := range part.destinations {
			t.record(to, to, 0, r.Destinations[column].Distance)
		}
	}
}
