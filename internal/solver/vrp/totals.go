package vrp

// totals are sums over the routes. A step updates them from the routes that it
// touched, so that its work does not grow with the fleet.
type totals struct {
	// score has overloads at their price.
	score
	// overloaded counts the routes that have an overloaded trip.
	overloaded int
	waitCost   float64
	// served and tripCount give the mean size of a trip.
	served, tripCount int
}

// add counts a route in, or with a sign of -1 out.
func (t *totals) add(r *route, sign int, price float64) {
	t.cost += float64(sign) * (r.cost() + price*r.over)
	t.urgency += int64(sign) * r.urgency
	t.waitCost += float64(sign) * r.waitCost
	t.served += sign * r.stopCount()
	t.tripCount += sign * len(r.trips)
	if r.over > 0 {
		t.overloaded += sign
	}
}

// pending is what a commit would make the totals.
func (s *state) pending() totals {
	t := s.totals
	for _, i := range s.touched {
		t.add(&s.saved[i], -1, s.price)
		t.add(&s.routes[i], 1, s.price)
	}
	for k := range s.levels {
		t.cost += s.levels[k].Cost(s.effort[k]) - s.levels[k].Cost(s.keptEffort[k])
	}
	return t
}

// refundable is the most that serving more stops could take off the cost as the
// routes stand: their waiting, and what the days below their level cost.
func (s *state) refundable() float64 {
	if !s.refunds {
		return 0
	}
	sum := s.waitCost
	for _, i := range s.touched {
		sum += s.routes[i].waitCost - s.saved[i].waitCost
	}
	for k := range s.levels {
		if l := &s.levels[k]; s.effort[k] < l.Target {
			sum += l.Cost(s.effort[k])
		}
	}
	return sum
}

// commit keeps the edits.
func (s *state) commit() {
	s.totals = s.pending()
	copy(s.keptEffort, s.effort)
	for _, i := range s.touched {
		s.unstored.add(i)
	}
	for _, m := range s.moves {
		if s.routeOf[m.node] == unserved && s.stops[m.node].urgency > 0 {
			s.missed.add(int(m.node))
		}
	}
	s.forget()
}

// recount sums the committed routes afresh, which a new price of overloads needs and which sheds rounding errors.
func (s *state) recount() {
	s.totals = totals{}
	for i := range s.routes {
		s.add(&s.routes[i], 1, s.price)
	}
	for k := range s.levels {
		s.cost += s.levels[k].Cost(s.effort[k])
	}
}

// indexSet lists small numbers, each once.
type indexSet struct {
	list []int
	has  []bool
}

func newIndexSet(size int) indexSet { return indexSet{has: make([]bool, size)} }

func (x *indexSet) add(i int) {
	if !x.has[i] {
		x.has[i], x.list = true, append(x.list, i)
	}
}

// removeAt drops the k-th of the list, and puts the last in its place.
func (x *indexSet) removeAt(k int) {
	last := len(x.list) - 1
	x.has[x.list[k]], x.list[k] = false, x.list[last]
	x.list = x.list[:last]
}

func (x *indexSet) clear() {
	for _, i := range x.list {
		x.has[i] = false
	}
	x.list = x.list[:0]
}
