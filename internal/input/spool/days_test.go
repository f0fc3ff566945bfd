package spool

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestFiguresSentAgainAreSettledAsTheSearchForSeriesWould(t *testing.T) {
	rng, resent := rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		var entries []entry
		for _, serial := range rng.Perm(40)[:1+rng.IntN(12)] {
			when := AtTime(FirstDate.Add(rng.IntN(6)), retailer.ReadingKind(2*rng.IntN(2)), civil.NewClock(rng.IntN(20)/19, 0))
			entries = append(entries, entry{When: when, serial: uint32(serial), m3: float64(rng.IntN(3))})
		}
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.rank(), b.rank()) })
		var conflicts []Figure
		s := settling{sheets: &serials{starts: []uint32{0, 30}}, Doubts: Doubts{Conflict: func(kept, dropped Figure) { conflicts = append(conflicts, kept, dropped) }}}
		want := s.daysOfSeries(slices.Clone(entries))
		wantConflicts := conflicts
		conflicts = nil
		if got := s.days(slices.Clone(entries)); !slices.Equal(got, want) || !slices.Equal(conflicts, wantConflicts) {
			t.Fatalf("%v gives %v and %v, want %v and %v", entries, got, conflicts, want, wantConflicts)
		}
		if onlyResent(entries) && len(want) < len(entries) {
			resent++
		}
	}
	if resent < 500 {
		t.Errorf("only %d cases have a figure that is sent again", resent)
	}
}
