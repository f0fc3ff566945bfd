package vrp

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// This file shares a large solution among the workers. In each round every worker
// anneals the routes of one region alone, so that all their gains add up. The
// borders move from round to round.

const (
	// partRounds is how often one cooling draws the regions anew.
	partRounds = 40
	// A region needs at least partRoutes used routes and partStops stops.
	partRoutes = 6
	partStops  = 120
)

// part is one region: some vehicles, and the stops that only they may serve.
type part struct {
	vehicles []int
	stops    []int32
}

// canSplit says whether the solution is large enough to give each worker a region.
func (t *team) canSplit() bool {
	n := len(t.workers)
	return n > 1 && float64(t.lead.usedRoutes()) >= partRoutes*float64(n) && float64(t.lead.served) >= partStops*float64(n)
}

// annealParts takes the lead's solution through a stage, one region for each worker.
func (t *team) annealParts(ctx context.Context, s stage) {
	var now plan
	t.lead.store(&now)
	parts := t.lead.split(len(t.workers))
	crew := make([]*worker, len(parts))
	for i, p := range parts {
		crew[i] = t.workerFor(p, t.workers[i], &now)
	}
	annealAll(ctx, crew, s)

	best, feasible := now.clone(), true
	for i, w := range crew {
		t.workers[i].steps, t.workers[i].leeway = w.steps, w.leeway
		feasible = feasible && !math.IsInf(w.best.cost, 1)
		for k, v := range parts[i].vehicles {
			best.nodes[v], now.nodes[v] = w.best.nodes[k], appendNodes(nil, w.routes[k].visits)
		}
	}
	if feasible {
		t.lead.restore(&best)
		t.lead.keepIfBest()
	}
	t.lead.restore(&now)
	t.lead.sample(t.lead.progress())
	t.keepBest()
}

// workerFor returns a worker that goes on from another, on one part of a plan.
func (t *team) workerFor(p part, from *worker, whole *plan) *worker {
	opts := *from.opts
	opts.PoolSize = 0
	w := newWorker(t.lead.modelOf(p, len(t.workers)), &opts, from.rng.next())
	w.steps = from.steps
	w.leeway, w.strict = t.lead.leeway, t.best.urgency < t.lead.allUrgency
	var own plan
	for _, v := range p.vehicles {
		own.nodes = append(own.nodes, whole.nodes[v])
	}
	w.restore(&own)
	w.best.score = score{urgency: -1, cost: math.Inf(1)}
	w.keepIfBest()
	return w
}

// split cuts the solution into regions that serve about as many stops each.
func (s *search) split(count int) []part {
	middle, order := make([]int, len(s.routes)), make([]int, len(s.routes))
	offset := s.rng.below(len(s.stops))
	for v := range s.routes {
		nodes := slices.Sorted(slices.Values(appendNodes(nil, s.routes[v].visits)))
		order[v], middle[v] = v, (int(nodes[s.routes[v].stopCount()/2])+offset)%len(s.stops)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(middle[a], middle[b]) })
	parts, partOf, served := make([]part, count), make([]int, len(s.routes)), 0
	for _, v := range order {
		if size := s.routes[v].stopCount(); size > 0 {
			partOf[v] = (served + size/2) * count / s.served
			served += size
		} else {
			partOf[v] = (v + offset) % count
		}
		parts[partOf[v]].vehicles = append(parts[partOf[v]].vehicles, v)
	}
	for _, node := range s.wanted {
		host := offset % len(s.routes)
		if i := slices.IndexFunc(s.near[node], func(other int32) bool { return s.routeOf[other] != unserved }); i >= 0 {
			host = int(s.routeOf[s.near[node][i]])
		}
		parts[partOf[host]].stops = append(parts[partOf[host]].stops, node)
	}
	return slices.DeleteFunc(parts, func(p part) bool { return len(p.stops) == 0 })
}

// modelOf is the model of one of count parts. Each answers for an equal share of
// a day's distance from its level, so that together they do not overshoot.
func (s *state) modelOf(p part, count int) *model {
	m := *s.model
	m.wanted, m.vehicles, m.kinds = p.stops, nil, make([][]int, len(s.kinds))
	for k, v := range p.vehicles {
		m.vehicles = append(m.vehicles, s.vehicles[v])
		m.kinds[s.vehicles[v].kind] = append(m.kinds[s.vehicles[v].kind], k)
	}
	foreign, effort := slices.Repeat([]bool{true}, len(m.stops)), make([]int, len(m.levels))
	for _, node := range p.stops {
		foreign[node] = false
		if v := s.routeOf[node]; v != unserved && s.vehicles[v].level != noLevel {
			effort[s.vehicles[v].level] += m.stops[node].effort
		}
	}
	m.near = make([][]int32, len(m.stops))
	for _, node := range p.stops {
		m.near[node] = slices.DeleteFunc(slices.Clone(s.near[node]), func(other int32) bool { return foreign[other] })
	}
	m.levels = slices.Clone(m.levels)
	for k := range m.levels {
		l := &m.levels[k]
		l.Target, l.Band, l.Weight = effort[k]+(l.Target-s.effort[k])/count, l.Band/count, l.Weight*float64(count)
	}
	return &m
}

func (s *state) usedRoutes() int {
	used := 0
	for i := range s.routes {
		used += min(1, len(s.routes[i].trips))
	}
	return used
}
