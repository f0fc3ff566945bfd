package vrp

import (
	"cmp"
	"slices"
)

// dropIfLosing removes a served optional stop if its route is feasible and cheaper without it.
func (s *search) dropIfLosing(node int32) bool {
	r := &s.routes[s.routeOf[node]]
	pos, t := r.locate(node)
	v, next := &r.visits[pos], &r.visits[pos+1]
	saving := float64(v.cost) + float64(next.cost) + s.chargeOn(node, r.vehicle) - float64(s.arcCost(v.from, next.node))
	levelChange := s.levelChange(r.level, -s.stops[node].effort)
	alone := r.trips[t].last-r.trips[t].first == 2
	savingIsAll := !alone && r.perSquare == 0 && r.payCost == 0
	if savingIsAll && saving <= levelChange {
		return false
	}
	s.trial.copyFrom(r)
	s.trial.visits[pos].node = noNode
	s.refresh(&s.trial)
	if s.trial.culprit(s.most) != 0 || s.trial.cost()+levelChange >= r.cost() {
		return false
	}
	s.edit(r.index).copyFrom(&s.trial)
	s.put(node, unserved)
	return true
}

// complete drops every optional stop that loses and places every stop that fits
// and pays, the most urgent first, until nothing changes.
func (s *search) complete() {
	order := slices.Clone(s.wanted)
	s.rng.shuffle(order)
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(s.stops[b].urgency, s.stops[a].urgency) })
	s.placer.blink, s.placer.replaying = 0, true
	for changed := true; changed; {
		changed = false
		for _, node := range order {
			switch required, served := s.stops[node].urgency > 0, s.routeOf[node] != unserved; {
			case required && !served:
				changed = s.place(node, anyPrice) || changed
			case !served:
				changed = s.place(node, -s.unit*tolerance) || changed
			}
		}
		for node := range s.stops {
			if s.stops[node].urgency == 0 && s.routeOf[node] != unserved {
				changed = s.dropIfLosing(int32(node)) || changed
			}
		}
	}
	s.placer.blink = blinkChance
	s.commit()
}
