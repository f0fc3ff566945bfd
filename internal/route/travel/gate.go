package travel

import (
	"context"
	"sync"
	"time"
)

// gates holds a gate for each endpoint. A rate limit is the account's, so all
// the services in a process share it.
var gates sync.Map

func gateFor(endpoint string) *gate {
	g, _ := gates.LoadOrStore(endpoint, &gate{})
	return g.(*gate)
}

// gate lets at most so many requests through in any window of time. A token
// bucket would have to give up either the opening burst, which is all that a
// usual day needs, or half of the steady rate.
type gate struct {
	mu     sync.Mutex
	passed []time.Time // within the last window, oldest first
}

// pass waits until one more request is within the limit. Zero is no limit.
func (g *gate) pass(ctx context.Context, limit int, window time.Duration) error {
	for limit > 0 {
		wait := g.enter(limit, window)
		if wait == 0 {
			break
		}
		if err := sleep(ctx, wait); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// enter counts a request and returns zero, or returns how long the gate stays shut.
func (g *gate) enter(limit int, window time.Duration) time.Duration {
	g.mu.Lock()
	defer g.mu.Unlock()
	now := time.Now()
	for len(g.passed) > 0 && now.Sub(g.passed[0]) >= window {
		g.passed = g.passed[1:]
	}
	if len(g.passed) >= limit {
		return window - now.Sub(g.passed[0])
	}
	g.passed = append(g.passed, now)
	return 0
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
