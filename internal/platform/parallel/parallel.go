// Package parallel does numbered pieces of work side by side, with the outcome of doing them in order.
package parallel

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// DepotsAtOnce is how many depots' readings may be in memory together. One more
// than there are cores keeps them busy while another waits for the store.
func DepotsAtOnce() int {
	const most = 4
	return min(runtime.GOMAXPROCS(0)+1, most)
}

// Each calls do for the numbers from 0 up to count, for so many at once. After
// a failure it begins no more, and returns the error of the lowest number. A
// panic goes on in the caller's goroutine, where a worker can recover from it.
func Each(ctx context.Context, count, atOnce int, do func(i int) error) error {
	var (
		running  sync.WaitGroup
		next     atomic.Int64
		failed   atomic.Bool
		panicked atomic.Pointer[string]
	)
	failures := make([]error, count)
	for range min(count, max(atOnce, 1)) {
		running.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					failed.Store(true)
					panicked.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for !failed.Load() {
				i := int(next.Add(1)) - 1
				if i >= count {
					return
				}
				if failures[i] = ctx.Err(); failures[i] == nil {
					failures[i] = do(i)
				}
				if failures[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	running.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
	return cmp.Or(failures...)
}
