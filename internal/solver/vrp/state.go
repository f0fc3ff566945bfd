package vrp

import "slices"

// score ranks solutions: more urgency served first, then less cost.
type score struct {
	urgency int64
	cost    float64
}

// beats says whether s is better than o, given an allowance on o's cost.
func (s score) beats(o score, allowance float64) bool {
	if s.urgency != o.urgency {
		return s.urgency > o.urgency
	}
	return s.cost < o.cost+allowance
}

// plan is a stored solution: each vehicle's nodes, depot visits included.
type plan struct {
	nodes [][]int32
	score
}

func (p *plan) clone() plan {
	c := plan{score: p.score}
	for _, nodes := range p.nodes {
		c.nodes = append(c.nodes, slices.Clone(nodes))
	}
	return c
}

// leeway lets trips be overloaded during the search, each by up to most, at a price.
// Full trips can then trade stops one at a time. The zero value allows none.
type leeway struct{ most, price float64 }

// state is a solution under change. Edits are kept by commit or undone by rollback.
type state struct {
	*model
	routes  []route
	routeOf []int32
	leeway
	// score, with overloads at their price, and over, their sum, are those of the last commit.
	score
	over float64
	// levelCost is the levels' part of that score.
	levelCost float64
	// saved holds the committed form of each route listed in touched.
	saved     []route
	touched   []int
	isTouched []bool
	// loose lists the stops that wait for a place; isLoose marks them.
	loose   []int32
	isLoose []bool
}

func newState(m *model) state {
	s := state{
		model: m, routes: make([]route, len(m.vehicles)), saved: make([]route, len(m.vehicles)),
		isTouched: make([]bool, len(m.vehicles)), isLoose: make([]bool, len(m.stops)),
		routeOf: slices.Repeat([]int32{unserved}, len(m.stops)),
	}
	for i := range s.routes {
		s.routes[i] = route{vehicle: &m.vehicles[i], index: i, visits: make([]visit, 1)}
		m.refresh(&s.routes[i])
	}
	s.commit()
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

// pending is the score that a commit would give.
func (s *state) pending() score {
	total := s.score
	for _, i := range s.touched {
		total.cost += s.routes[i].cost() - s.saved[i].cost() + s.price*(s.routes[i].over-s.saved[i].over)
		total.urgency += s.routes[i].urgency - s.saved[i].urgency
	}
	levelCost, _ := s.levelCosts()
	total.cost += levelCost - s.levelCost
	return total
}

// refundable is the most that serving more stops could take off the cost as the routes stand.
func (s *state) refundable() float64 {
	if !s.refunds {
		return 0
	}
	_, sum := s.levelCosts()
	for i := range s.routes {
		sum += s.routes[i].waitCost
	}
	return sum
}

func (s *state) commit() {
	s.levelCost, _ = s.levelCosts()
	s.score, s.over = score{cost: s.levelCost}, 0
	for i := range s.routes {
		s.cost += s.routes[i].cost() + s.price*s.routes[i].over
		s.over += s.routes[i].over
		s.urgency += s.routes[i].urgency
	}
	s.forget()
}

func (s *state) rollback() {
	for _, i := range s.touched {
		s.mark(&s.routes[i], unserved)
	}
	for _, i := range s.touched {
		s.routes[i], s.saved[i] = s.saved[i], s.routes[i]
		s.mark(&s.routes[i], int32(i))
	}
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
	s.touched, s.loose = s.touched[:0], s.loose[:0]
}

// mark records where the route's stops are.
func (s *state) mark(r *route, index int32) {
	routeOf := s.routeOf
	for i := range r.visits {
		if node := int(r.visits[i].node); node < len(routeOf) {
			routeOf[node] = index
		}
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
	s.routeOf[node] = unserved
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
		case s.chargeOn(node, r.index) >= noRoad:
			s.offer(node)
		default:
			r.visits = append(r.visits, visit{node: node, from: noNode})
			s.routeOf[node] = int32(r.index)
		}
	}
	r.visits = append(r.visits, visit{node: r.depot, from: noNode})
	s.settle(r)
}

// empty returns a route with its stops taken off, ready for assign.
func (s *state) empty(index int) *route {
	r := s.edit(index)
	s.mark(r, unserved)
	r.visits = r.visits[:1]
	return r
}

// restore replaces the solution by a stored one.
func (s *state) restore(p *plan) {
	for i := range s.routes {
		s.empty(i)
	}
	for i := range s.routes {
		s.assign(&s.routes[i], p.nodes[i])
	}
	s.commit()
}

// store copies the committed solution into p, reusing its memory.
func (s *state) store(p *plan) {
	if p.nodes == nil {
		p.nodes = make([][]int32, len(s.routes))
	}
	for i := range s.routes {
		p.nodes[i] = appendNodes(p.nodes[i][:0], s.routes[i].visits)
	}
	p.score = s.score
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

func appendNodes(nodes []int32, visits []visit) []int32 {
	for i := range visits {
		nodes = append(nodes, visits[i].node)
	}
	return nodes
}
