// Package spare hands large slices from one use to the next. Clearing and
// collecting them anew for each depot and each part of a file slows a snapshot.
package spare

import "sync"

// Slices are spare slices of T, which hold no pointers. Its zero value is ready to use.
type Slices[T any] struct{ pool sync.Pool }

// Take returns an empty slice with room for n elements, whose room is not cleared.
func (s *Slices[T]) Take(n int) []T {
	if kept, _ := s.pool.Get().(*[]T); kept != nil && cap(*kept) >= n {
		return (*kept)[:0]
	}
	return make([]T, 0, n+n/4) // the next may be a little larger
}

// Return takes back a slice of which nothing is used any more.
func (s *Slices[T]) Return(done []T) { s.pool.Put(&done) }

// Carve cuts an empty slice with room for exactly n elements off the room of another.
func Carve[T any](from *[]T, n int) []T {
	start := len(*from)
	*from = (*from)[:start+n]
	return (*from)[start : start : start+n]
}
