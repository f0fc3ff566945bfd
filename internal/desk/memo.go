package desk

import (
	"context"
	"sync"
	"time"
)

// memo keeps the latest few answers for a while, so that many open pages cost one read.
type memo[V any] struct {
	life time.Duration
	most int

	mu   sync.Mutex
	kept map[string]*answer[V]
}

type answer[V any] struct {
	asked time.Time
	ready chan struct{}
	value V
	err   error
}

func newMemo[V any](life time.Duration, most int) *memo[V] {
	return &memo[V]{life: life, most: most, kept: map[string]*answer[V]{}}
}

// get returns what is kept under key, or else what load gives. An error is not kept.
func (m *memo[V]) get(ctx context.Context, key string, load func(context.Context) (V, error)) (value V, err error) {
	m.mu.Lock()
	a := m.kept[key]
	if a == nil || time.Since(a.asked) > m.life {
		a = &answer[V]{asked: time.Now(), ready: make(chan struct{})}
		m.kept[key] = a
		m.trim()
		go m.fill(context.WithoutCancel(ctx), key, a, load) // others may wait for it after this caller has left
	}
	m.mu.Unlock()
	select {
	case <-a.ready:
		return a.value, a.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

func (m *memo[V]) fill(ctx context.Context, key string, a *answer[V], load func(context.Context) (V, error)) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	a.value, a.err = load(ctx)
	m.mu.Lock()
	defer m.mu.Unlock()
	if a.err != nil && m.kept[key] == a {
		delete(m.kept, key)
	}
	close(a.ready)
}

// trim drops the oldest answer if there is one too many.
func (m *memo[V]) trim() {
	if len(m.kept) <= m.most {
		return
	}
	oldest, asked := "", time.Now()
	for key, a := range m.kept {
		if !a.asked.After(asked) {
			oldest, asked = key, a.asked
		}
	}
	delete(m.kept, oldest)
}

func (m *memo[V]) forget() {
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(m.kept)
}
