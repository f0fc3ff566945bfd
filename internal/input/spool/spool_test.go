package spool

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestManyReadingsPassThroughTheFile(t *testing.T) {
	const count = 2 * blockBytes / entryBytes
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	sizes := []int{2, 1}
	s := New(sizes)
	s.mostLoaded = count // one meter in each pass
	err := s.StartSheet(0)
	for i := count - 1; i >= 0; i-- {
		for _, m := range []Meter{{0, 0, true}, {0, 1, false}, {1, 0, true}} {
			err = errors.Join(err, s.Add(m, AtTime(FirstDate.Add(i), retailer.Index, 0), float64(i), count-i))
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
