package vrp

// This file makes an edited route feasible again.

// settle refreshes an edited route and unlinks stops until it is feasible. Even a
// removal can need that, where a short cut is slower or parking was shared.
func (s *state) settle(r *route) {
	for s.refresh(r); ; s.refresh(r) {
		pos := r.culprit(s.most)
		if pos == 0 {
			return
		}
		s.unlink(r, pos)
	}
}

// culprit is the position of a stop whose removal brings the route nearer to
// feasibility, or zero if it is feasible.
func (r *route) culprit(mostOver float64) int {
	for i := range r.trips {
		if t := &r.trips[i]; i >= r.maxTrips || t.over > mostOver {
			return t.last - 1
		}
	}
	if r.onTime() {
		return 0
	}
	pos := 1
	for pos < len(r.visits)-1 && r.visits[pos].early.possible() {
		pos++
	}
	if r.visits[pos].node == r.depot {
		pos--
	}
	return pos
}

// assign gives an emptied route the nodes listed, among which any depot is a
// reload. Stops that are served already, or do not fit, are left out.
func (s *state) assign(r *route, nodes []int32) {
	for _, node := range nodes {
		switch {
		case !s.isStop(node):
			r.visits = append(r.visits, visit{node: r.depot, from: noNode})
		case s.routeOf[node] != unserved:
		case s.chargeOn(node, r.vehicle) >= noRoad:
			s.offer(node)
		default:
			r.visits = append(r.visits, visit{node: node, from: noNode})
			s.put(node, r.index)
		}
	}
	r.visits = append(r.visits, visit{node: r.depot, from: noNode})
	s.settle(r)
}

// empty returns a route with its stops taken off, ready for assign.
func (s *state) empty(index int) *route {
	r := s.edit(index)
	for i := range r.visits {
		if node := r.visits[i].node; s.isStop(node) {
			s.put(node, unserved)
		}
	}
	r.visits = r.visits[:1]
	return r
}
