package vrp

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// pool gathers distinct routes from the solutions that the search passes through.
type pool map[uint64]*pooled

// pooled is the cheapest known order of one set of stops on one kind of vehicle.
type pooled struct {
	key     uint64
	vehicle int
	nodes   []int32
	cost    float64
	// seenIn is the score of the best solution that held these stops together.
	seenIn score
}

// collect adds every route of a committed solution.
func (p pool) collect(s *state) {
	for i := range s.routes {
		p.add(s.model, &s.routes[i], s.score)
	}
}

// add records a route, unless it is empty or overloaded, as part of a solution with the given score.
func (p pool) add(m *model, r *route, seenIn score) {
	if len(r.trips) == 0 || r.over > 0 {
		return
	}
	key := m.routeKey(r)
	entry := p[key]
	if entry == nil {
		entry = &pooled{key: key, cost: math.Inf(1), seenIn: seenIn}
		p[key] = entry
	}
	if r.cost() < entry.cost {
		entry.vehicle, entry.cost = r.index, r.cost()
		entry.nodes = appendNodes(slices.Grow(entry.nodes[:0], len(r.visits)), r.visits)
	}
	if seenIn.beats(entry.seenIn, 0) {
		entry.seenIn = seenIn
	}
}

// routeKey hashes a route's kind of vehicle and its set of stops.
func (m *model) routeKey(r *route) uint64 {
	key := mix(^uint64(r.kind))
	for i := range r.visits {
		if node := r.visits[i].node; m.isStop(node) {
			key += mix(uint64(node) + 1)
		}
	}
	return key
}

// absorb moves another pool's routes into this one.
func (p pool) absorb(other pool) {
	for key, entry := range other {
		if old := p[key]; old != nil {
			if old.cost <= entry.cost {
				old, entry = entry, old
			}
			if old.seenIn.beats(entry.seenIn, 0) {
				entry.seenIn = old.seenIn
			}
		}
		p[key] = entry
	}
	clear(other)
}

// ranked lists the routes, those of the best solutions first.
func (p pool) ranked() []*pooled {
	return slices.SortedFunc(maps.Values(p), func(a, b *pooled) int {
		return cmp.Or(cmp.Compare(b.seenIn.urgency, a.seenIn.urgency),
			cmp.Compare(a.seenIn.cost, b.seenIn.cost), cmp.Compare(a.key, b.key))
	})
}
