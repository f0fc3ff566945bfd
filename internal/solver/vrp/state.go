package vrp

import "slices"

// leeway lets trips be overloaded during the search, each by up to most, at a price.
// Full trips can then trade stops one at a time. The zero value allows none.
type leeway struct{ most, price float64 }

// state is a solution under change. Edits are kept by commit or undone by rollback.
type state struct {
	*model
	routes  []route
	routeOf []int32
	leeway
	// totals are those of the last commit.
	totals
	// effort is that of each level's day as the routes stand, keptEffort at the last commit.
	effort, keptEffort []int
	// moves lists the changes to routeOf since then.
	moves []move
	// missed holds every required stop that is left out, and some that are served again.
	missed indexSet
	// unstored holds the routes that have changed since the search's best plan was stored.
	unstored indexSet
	// saved holds the committed form of each route listed in touched.
	saved     []route
	touched   []int
	isTouched []bool
	// loose lists the stops that wait for a place; isLoose marks them.
	loose   []int32
	isLoose []bool
}

// move records the route that a stop was on.
type move struct{ node, was int32 }

func newState(m *model) state {
	s := state{
		model: m, routes: make([]route, len(m.vehicles)), saved: make([]route, len(m.vehicles)),
		isTouched: make([]bool, len(m.vehicles)), isLoose: make([]bool, len(m.stops)),
		routeOf: slices.Repeat([]int32{unserved}, len(m.stops)),
		effort:  make([]int, len(m.levels)), keptEffort: make([]int, len(m.levels)),
		missed: newIndexSet(len(m.stops)), unstored: newIndexSet(len(m.vehicles)),
	}
	for _, node := range m.wanted {
		if m.stops[node].urgency > 0 {
			s.missed.add(int(node))
		}
	}
	for i := range s.routes {
		s.routes[i] = route{vehicle: &m.vehicles[i], index: i, visits: make([]visit, 1)}
		m.refresh(&s.routes[i])
	}
	s.recount()
	return s
}

// edit returns a route that is about to change.
func (s *state) edit(index int) *route {
	if !s.isTouched[index] {
		s.isTouched[index] = true
		s.touched = append(s.touched, index)
		s.saved[index].copyFrom(&s.routes[index])
	}
	return &s.routes[index]
}

// rollback undoes the edits.
func (s *state) rollback() {
	for i := len(s.moves) - 1; i >= 0; i-- {
		s.routeOf[s.moves[i].node] = s.moves[i].was
	}
	for _, i := range s.touched {
		s.routes[i], s.saved[i] = s.saved[i], s.routes[i]
	}
	copy(s.effort, s.keptEffort)
	s.forget()
}

// forget ends an edit.
func (s *state) forget() {
	for _, i := range s.touched {
		s.isTouched[i] = false
	}
	for _, node := range s.loose {
		s.isLoose[node] = false
	}
	s.touched, s.loose, s.moves = s.touched[:0], s.loose[:0], s.moves[:0]
}

// put records that a stop is now on a route, or unserved.
func (s *state) put(node int32, index int) {
	was := s.routeOf[node]
	s.moves = append(s.moves, move{node, was})
	s.routeOf[node] = int32(index)
	if len(s.levels) > 0 {
		s.addEffort(int(was), -s.stops[node].effort)
		s.addEffort(index, s.stops[node].effort)
	}
}

// offer queues an unserved stop for a place.
func (s *state) offer(node int32) {
	if !s.isLoose[node] {
		s.isLoose[node] = true
		s.loose = append(s.loose, node)
	}
}

// unlink takes the stop at a position off its route, which then needs settle.
func (s *state) unlink(r *route, pos int) {
	node := r.visits[pos].node
	r.visits[pos].node = noNode
	s.put(node, unserved)
	s.offer(node)
}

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

// meanDrive is the mean cost of the solution's drives, or zero if it has none.
func (s *state) meanDrive() float64 {
	sum, count := 0.0, 0
	for i := range s.routes {
		for _, v := range s.routes[i].visits[1:] {
			sum, count = sum+float64(v.cost), count+1
			if s.isStop(v.node) {
				sum -= s.perWork * float64(v.service)
			}
		}
	}
	return sum / float64(max(1, count))
}
