package vrp

import (
	"math"
	"slices"
)

// hostWeight sets which vehicle takes a given route: one that shares under
// 1/hostWeight of its stops with it loses to an empty one.
const hostWeight = 3

// cross makes the search's solution a child of two plans: the mother, with a few
// of the father's routes from around one stop in place of the most similar of her
// own. The search then focuses on the seams, the arcs that neither parent has.
func (s *search) cross(mother, father *plan) {
	s.restore(father)
	given := s.nearbyRoutes()
	s.restore(mother)
	child := mother.clone()
	taken, moved := make([]bool, len(s.routes)), make([]bool, s.nodes)
	for _, v := range given {
		host := s.hostFor(father.nodes[v], s.vehicles[v].kind, taken)
		taken[host], child.nodes[host] = true, father.nodes[v]
		for _, node := range father.nodes[v] {
			moved[node] = s.isStop(node)
		}
	}
	for v := range child.nodes {
		if !taken[v] {
			child.nodes[v] = slices.DeleteFunc(child.nodes[v], func(node int32) bool { return moved[node] })
		}
	}
	s.restore(&child)
	s.complete()

	s.store(&s.newborn)
	hers, his := s.successors(mother), s.successors(father)
	s.focus = s.focus[:0]
	for stop, next := range s.successors(&s.newborn) {
		if next != noNode && next != hers[stop] && next != his[stop] {
			s.focus = append(s.focus, int32(stop))
		}
	}
}

// nearbyRoutes draws up to half of the used routes, those nearest to a random stop.
func (s *search) nearbyRoutes() []int {
	var routes []int
	count := 1 + s.rng.below(max(1, s.usedRoutes()/2))
	for _, node := range s.near[s.wanted[s.rng.below(len(s.wanted))]] {
		if v := int(s.routeOf[node]); v != unserved && len(routes) < count && !slices.Contains(routes, v) {
			routes = append(routes, v)
		}
	}
	return routes
}

// hostFor finds the free vehicle of a kind whose route is most like the given nodes.
func (s *search) hostFor(nodes []int32, kind int, taken []bool) int {
	overlap := make([]int, len(s.routes))
	for _, node := range nodes {
		if s.isStop(node) && s.routeOf[node] != unserved {
			overlap[s.routeOf[node]]++
		}
	}
	host, most := s.kinds[kind][0], math.MinInt
	for v := range s.routes {
		if fit := hostWeight*overlap[v] - len(s.routes[v].visits); !taken[v] && s.vehicles[v].kind == kind && fit > most {
			host, most = v, fit
		}
	}
	return host
}

// successors gives the node after each stop of a stored plan, noNode if it is unserved.
func (m *model) successors(p *plan) []int32 {
	next := slices.Repeat([]int32{noNode}, len(m.stops))
	for _, nodes := range p.nodes {
		for i, node := range nodes {
			if m.isStop(node) {
				next[node] = nodes[i+1]
			}
		}
	}
	return next
}
