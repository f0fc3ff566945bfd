package spool

import (
	"errors"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestManyReadingsPassThroughTheFile(t *testing.T) {
	const count = 2 * blockBytes / (headBytes + figureBytes)
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	sizes := []int{2, 1}
	s := New(sizes)
	s.mostLoaded = count // one meter in each pass
	err := s.StartSheet(0)
	for i := count - 1; i >= 0; i-- {
		for _, m := range []Meter{{0, 0, true}, {0, 1, false}, {1, 0, true}} {
			err = errors.Join(err, s.Add(m, AtTime(FirstDate.Add(i), retailer.Index, 0), count-i, float64(i)))
		}
	}
	for depot, size := range sizes {
		meters := make([]retailer.Meter, size)
		err = errors.Join(err, s.Fill(depot, meters))
		for _, m := range meters {
			for i := range count {
				if want := (retailer.Reading{Date: FirstDate.Add(i), M3: float64(i)}); len(m.Readings) != count || m.Readings[i] != want {
					t.Fatalf("a meter has %d readings, or a wrong one at %d", len(m.Readings), i)
				}
			}
		}
	}
	left, _ := filepath.Glob(temp + "/*")
	if err = errors.Join(err, s.Close()); err != nil || s.file == nil || len(left) > 0 {
		t.Errorf("%v; the file is %v, and the temporary folder holds %v", err, s.file, left)
	}
}

func TestASeriesIsItsFiguresOneByOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		whole, single := New([]int{2}), New([]int{2})
		err, row := errors.Join(whole.StartSheet(0), single.StartSheet(0)), 1
		for range 1 + rng.IntN(6) {
			m := Meter{Index: rng.Int32N(2), Smart: true}
			first := AtTime(FirstDate.Add(rng.IntN(60)), retailer.ReadingKind(2*rng.IntN(2)), 0)
			m3 := make([]float64, 1+rng.IntN(5))
			for i := range m3 {
				m3[i] = rng.Float64()
				err = errors.Join(err, single.Add(m, first.Later(i), row+i, m3[i]))
			}
			err = errors.Join(err, whole.Add(m, first, row, m3...))
			row += len(m3)
		}
		outcome := func(s *Spool) []any {
			var conflicts []Figure
			meters := make([]retailer.Meter, 2)
			err = errors.Join(err, s.Fill(0, meters), s.Doubt(0, meters, Doubts{Conflict: func(kept, dropped Figure) { conflicts = append(conflicts, kept, dropped) }}))
			return []any{meters, conflicts, s.First, s.Last, s.depots[0].meters, s.sheets}
		}
		if got, want := outcome(whole), outcome(single); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%v: got %v, want %v", err, got, want)
		}
	}
}
