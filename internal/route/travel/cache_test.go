package travel

import (
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func TestMapboxIsStoredOnlyWhenAllowed(t *testing.T) {
	m, cache, points := newStandIn(t), folder(t), scatter(1, 20)
	run := m.service(cache)
	matrix(t, run, points, AllPairs)
	m.bill()
	wantGrid(t, matrix(t, run, points[:9], AllPairs), points[:9])
	entries, err := cache.List(t.Context(), "")
	if requests, _ := m.bill(); requests > 0 || len(entries) > 0 || err != nil {
		t.Errorf("%d more requests within the run, and %v stored; %v", requests, entries, err)
	}
}

func TestTheNextNightAsksOnlyAboutNewCustomers(t *testing.T) {
	m, cache, all := newStandIn(t), folder(t), scatter(2, 231)
	m.set.CacheMapbox = true
	for _, c := range []struct {
		need      Need
		n, others int
	}{{AllPairs, 61, 10}, {NearPairs, 201, 30}} {
		if err := cache.Remove(t.Context(), "roads"); err != nil {
			t.Fatal(err)
		}
		matrix(t, m.service(cache), all[:c.n], c.need)
		_, first := m.bill()
		next := slices.Concat(all[:1], all[1+c.others:c.n+c.others])
		slices.Reverse(next[1:])
		got := matrix(t, m.service(cache), next, c.need)
		_, second := m.bill()
		t.Logf("need %d, %d points of which %d are new: %d elements, then %d", c.need, c.n, c.others, first, second)
		if 2*second > first {
			t.Error("the cache saved less than half")
		}
		if c.need == AllPairs {
			wantGrid(t, got, next)
		}
	}
}

func TestBadOldAndDamagedAnswersAreAskedForAgain(t *testing.T) {
	m, cache, points := newStandIn(t), folder(t), scatter(3, 6)
	m.set.CacheMapbox, m.offshore = true, points[4]
	wantGrid(t, matrix(t, m.service(cache), points, AllPairs), points, 4)
	m.offshore.Lat = 0
	wantGrid(t, matrix(t, m.service(cache), points, AllPairs), points)

	c, depot := m.service(cache).cache, placeOf(points[0])
	legs := c.stored(t.Context(), depot)
	for i := range legs {
		legs[i].Seconds, legs[i].Fetched = 1, legs[i].Fetched-keepDays-1
	}
	old, err := columnar.Encode(legs)
	if err != nil || len(legs) != 6*6 {
		t.Fatalf("%d legs are stored; %v", len(legs), err)
	}
	for _, data := range [][]byte{old, old[:len(old)/2]} {
		if err := store.PutBytes(t.Context(), cache, c.key(depot), data); err != nil {
			t.Fatal(err)
		}
		wantGrid(t, matrix(t, m.service(cache), points, AllPairs), points)
		if n := len(c.stored(t.Context(), depot)); n != 6*6 {
			t.Errorf("%d legs are stored anew", n)
		}
	}
}

func TestACacheThatCannotBeWrittenOnlyWarns(t *testing.T) {
	m, cache, points := newStandIn(t), folder(t), scatter(4, 4)
	m.set.CacheMapbox = true
	if err := os.WriteFile(cache.URL("roads"), nil, 0o644); err != nil {
		t.Fatal(err)
	}
	got := matrix(t, m.service(cache), points, AllPairs)
	if len(got.Warnings) != 1 {
		t.Errorf("warnings: %q", got.Warnings)
	}
	wantGrid(t, Result{Matrix: got.Matrix}, points)
}

func TestConcurrentRunsShareACache(t *testing.T) {
	m, cache, all := newStandIn(t), folder(t), scatter(5, 60)
	m.set.CacheMapbox = true
	shared := m.service(cache)
	var runs sync.WaitGroup
	for i := range 8 {
		runs.Go(func() {
			points := slices.Concat(all[:1], all[1+4*i:25+4*i])
			for _, s := range []*Service{m.service(cache), shared} {
				got, _ := s.Matrix(t.Context(), points, AllPairs)
				wantGrid(t, got, points)
			}
		})
	}
	runs.Wait()
	wantGrid(t, matrix(t, m.service(cache), all, AllPairs), all)
}
