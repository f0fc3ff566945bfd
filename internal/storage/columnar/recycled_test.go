package columnar

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/apache/arrow-go/v18/arrow/memory"
)

// scribbler spoils each buffer that is given back, as its next user would.
type scribbler struct{ memory.Allocator }

func (s scribbler) Free(b []byte) {
	memory.Set(b[:cap(b)], 0xAA)
	s.Allocator.Free(b)
}

func (s scribbler) Reallocate(size int, b []byte) []byte {
	if size <= cap(b) {
		return s.Allocator.Reallocate(size, b)
	}
	grown := s.Allocate(size)
	copy(grown, b)
	s.Free(b)
	return grown
}

func TestRecyclingBuffersChangesNoByte(t *testing.T) {
	type row struct {
		Series series
		Maybe  *float64
		Tags   []string
		Flag   bool
		Name   string
	}
	rng := rand.New(rand.NewPCG(5, 6))
	rows := make([]row, 3000)
	for i := range rows {
		rows[i] = row{Series: randomSeries(rng), Name: fmt.Sprint(rng.Int()), Flag: i%3 == 0}
		if i%7 == 0 {
			rows[i].Maybe, rows[i].Tags = new(rng.Float64()), []string{"a", rows[i].Name}
		}
	}
	usual := recycled
	defer func() { recycled = usual }()
	encode := func(with memory.Allocator, rows []row) []byte {
		recycled = with
		data, err := Encode(rows)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	for _, count := range []int{3000, 1, 100, 3000} {
		if !bytes.Equal(encode(scribbler{usual}, rows[:count]), encode(memory.NewGoAllocator(), rows[:count])) {
			t.Errorf("%d rows are written otherwise with recycled buffers", count)
		}
	}
}
