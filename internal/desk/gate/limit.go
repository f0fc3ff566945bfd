package gate

import (
	"maps"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// mostKeys bounds the memory of a Limits.
const mostKeys = 10_000

// Limits gives each key, such as an address, its own rate.
type Limits struct {
	every time.Duration
	burst int

	mu    sync.Mutex
	byKey map[string]*rate.Limiter
}

// NewLimits lets each key take a burst of turns, and then one at every interval.
func NewLimits(every time.Duration, burst int) *Limits {
	return &Limits{every: every, burst: burst, byKey: map[string]*rate.Limiter{}}
}

// Allow spends one of the key's turns, if it has one.
func (l *Limits) Allow(key string, now time.Time) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byKey[key] == nil {
		if len(l.byKey) >= mostKeys {
			maps.DeleteFunc(l.byKey, func(_ string, each *rate.Limiter) bool { return each.TokensAt(now) >= float64(l.burst) })
		}
		if len(l.byKey) >= mostKeys { // dropping a key that is being slowed would give it new turns
			key = ""
		}
	}
	if l.byKey[key] == nil {
		l.byKey[key] = rate.NewLimiter(rate.Every(l.every), l.burst)
	}
	return l.byKey[key].AllowN(now, 1)
}

// refund gives back a turn that Allow has spent.
func (l *Limits) refund(key string, now time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if limiter := l.byKey[key]; limiter != nil {
		limiter.AllowN(now, -1)
	}
}
