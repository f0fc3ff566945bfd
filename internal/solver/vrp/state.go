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
