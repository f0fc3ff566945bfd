package travel

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	// keepDays is how long an answer is trusted: roads change slowly, and a
	// customer comes round every month or two.
	keepDays = 90
	// mostLegs bounds what is kept for one depot, unless one answer alone has more. The oldest go first.
	mostLegs = 500_000
)

// cache keeps legs by their two ends, so they serve any later set of points.
//
// A depot's legs are one file, which is replaced whole. Two runs that write at
// once can lose each other's new legs, which are then asked for again, but can
// never damage the file.
type cache struct {
	store   store.Store // nil keeps legs for this run alone
	folder  string
	service string

	mu     sync.Mutex
	recent map[place][]leg // this run's answers, by depot
}

func newCache(s store.Store, folder string, p *provider) *cache {
	return &cache{store: s, folder: folder, service: p.base + "/" + p.tablePath, recent: map[place][]leg{}}
}

// key names the file of one service and depot.
func (c *cache) key(depot place) string {
	digest := sha256.Sum256(fmt.Append(nil, c.service, depot))
	return fmt.Sprintf("%s/%x.parquet", c.folder, digest[:12])
}

// recall returns the legs known around a depot. Later ones supersede earlier ones.
func (c *cache) recall(ctx context.Context, depot place) []leg {
	stored := c.stored(ctx, depot)
	c.mu.Lock()
	defer c.mu.Unlock()
	return append(stored, c.recent[depot]...)
}

// stored returns nothing for a file that is missing or cannot be read: the
// service is asked instead, and the file written anew.
func (c *cache) stored(ctx context.Context, depot place) []leg {
	if c.store == nil {
		return nil
	}
	data, err := store.Get(ctx, c.store, c.key(depot))
	if err != nil {
		return nil
	}
	legs, _ := columnar.Decode[leg](data)
	return legs
}

// keep remembers new legs for this run, and stores those that are lasting.
func (c *cache) keep(ctx context.Context, depot place, legs []leg, lasting func(leg) bool) error {
	if len(legs) == 0 {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent[depot] = newest(legs, c.recent[depot])
	legs = slices.DeleteFunc(legs, func(l leg) bool { return !lasting(l) })
	if c.store == nil || len(legs) == 0 {
		return nil
	}
	// The file is read again, to take in what other runs have added meanwhile.
	data, err := columnar.Encode(newest(legs, c.stored(ctx, depot)))
	if err != nil {
		return err
	}
	return store.PutBytes(ctx, c.store, c.key(depot), data)
}

// newest returns fresh legs and then the old ones that they neither supersede
// nor show to have expired, up to the limit. Both lists run from new to old.
func newest(fresh, old []leg) []leg {
	today := fresh[0].Fetched
	all := slices.Clone(fresh)
	slices.SortFunc(all, compareEnds)
	all = slices.CompactFunc(all, func(a, b leg) bool { return compareEnds(a, b) == 0 })
	n := len(all)
	for _, l := range old {
		if _, superseded := slices.BinarySearchFunc(all[:n], l, compareEnds); !superseded && today.Sub(l.Fetched) <= keepDays {
			all = append(all, l)
		}
	}
	return all[:min(len(all), max(mostLegs, n))]
}

func compareEnds(a, b leg) int {
	return cmp.Or(cmp.Compare(a.From.Lat, b.From.Lat), cmp.Compare(a.From.Lon, b.From.Lon), cmp.Compare(a.To.Lat, b.To.Lat), cmp.Compare(a.To.Lon, b.To.Lon))
}
