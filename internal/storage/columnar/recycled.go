package columnar

import (
	"math/bits"

	"github.com/apache/arrow-go/v18/arrow/memory"

	"github.com/lpgplan/lpgplan/internal/platform/spare"
)

// recycled is Arrow's allocator for writing. A writer goes through many times its file's size
// in buffers, and collecting those as garbage would take longer than writing it.
var recycled memory.Allocator = &recycler{}

// recycler keeps freed buffers by their capacity, which is a power of two.
type recycler [bits.UintSize]spare.Slices[byte]

// leastBytes is also the alignment that Arrow asks for.
const leastBytes = 64

func sizeClass(size int) int { return bits.Len(uint(max(size, leastBytes) - 1)) }

func (r *recycler) Allocate(size int) []byte {
	class := sizeClass(size)
	b := r[class].Take(0)
	if cap(b) == 0 {
		return make([]byte, size, 1<<class)
	}
	clear(b[:size])
	return b[:size]
}

func (r *recycler) Reallocate(size int, b []byte) []byte {
	if size <= cap(b) {
		clear(b[min(len(b), size):size])
		return b[:size]
	}
	grown := r.Allocate(size)
	copy(grown, b)
	r.Free(b)
	return grown
}

func (r *recycler) Free(b []byte) {
	if class := sizeClass(cap(b)); cap(b) == 1<<class {
		r[class].Return(b)
	}
}
