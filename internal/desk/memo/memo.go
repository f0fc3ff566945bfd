// Package memo keeps the latest few answers for a while, so that many open pages and phones cost one read.
package memo

import (
	"context"
	"sync"
	"time"
)

// Cache holds answers by key. Whoever asks for one that is being loaded waits for it.
type Cache[V any] struct {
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

// New returns a cache of at most so many answers, each of which is loaded anew after its life.
func New[V any](life time.Duration, most int) *Cache[V] {
	return &Cache[V]{life: life, most: most, kept: map[string]*answer[V]{}}
}

// Get returns what is kept under key, or else what load gives. An error is not kept.
func (m *Cache[V]) Get(ctx context.Context, key string, load func(context.Context) (V, error)) (value V, err error) {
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

func (m *Cache[V]) fill(ctx context.Context, key string, a *answer[V], load func(context.Context) (V, error)) {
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
func (m *Cache[V]) trim() {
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

// Forget drops every answer.
func (m *Cache[V]) Forget() {
	m.mu.Lock()
	defer m.mu.Unlock()
	clear(m.kept)
}
