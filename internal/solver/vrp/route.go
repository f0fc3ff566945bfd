package vrp

// noNode is the predecessor of a route's first visit, and of one not yet linked.
const noNode = -1

// visit is one node of a route, with the leg that leads to it and the earliest
// and latest times at which its activity can end. A depot's activity is the reload.
type visit struct {
	node, from int32
	cost       float32
	leg
	early, late clock
}

// trip lies between two depot visits, given by their positions.
type trip struct {
	first, last int
	load
	release int32
	over    float64
}

// route is one vehicle's day in the search: a depot visit, then each trip's stops
// and another depot visit.
type route struct {
	*vehicle
	index  int
	visits []visit
	trips  []trip
	work   int
	// linear is the cost less the prizes, without the balance term and the pay.
	linear  float64
	urgency int64
	// over is the sum of the trips' overloads.
	over float64
	// windowed says that some stop of the route lists windows.
	windowed bool
	// unpaid is the break, and any absence between two trips.
	unpaid int
	// Only a paid vehicle has these. waitCost is a part of payCost.
	paces             []pacedLeg
	heads             []head
	tails             []tail
	payCost, waitCost float64
}

func (r *route) cost() float64 {
	return r.linear + r.payCost + r.perSquare*float64(r.work)*float64(r.work)
}

func (r *route) stopCount() int { return len(r.visits) - 1 - len(r.trips) }

// balanceCost is what extra work adds to the balance term.
func (r *route) balanceCost(extra int32) float64 {
	return r.perSquare * float64(extra) * float64(2*r.work+int(extra))
}

// tripCost is the fixed cost of one more trip.
func (r *route) tripCost() float64 {
	if len(r.trips) == 0 {
		return r.firstTrip
	}
	return r.laterTrip
}

func (r *route) copyFrom(o *route) {
	visits, trips := append(r.visits[:0], o.visits...), append(r.trips[:0], o.trips...)
	paces, heads, tails := r.paces, r.heads, r.tails
	*r = *o
	r.visits, r.trips = visits, trips
	if o.paid {
		paces, heads, tails = append(paces[:0], o.paces...), append(heads[:0], o.heads...), append(tails[:0], o.tails...)
	}
	r.paces, r.heads, r.tails = paces, heads, tails
}

// locate finds the position and the trip of a stop that the route serves.
func (r *route) locate(node int32) (pos, trip int) {
	for r.visits[pos].node != node {
		pos++
	}
	for r.trips[trip].last < pos {
		trip++
	}
	return pos, trip
}

// depotLeg is the drive to the depot and the wait there for the next trip's load.
func (v *vehicle) depotLeg(travel, reload, release int32) leg {
	return leg{travel: travel, service: reload, open: release - reload, close: v.end}
}

// stopLeg is the drive to a stop and its service.
func (m *model) stopLeg(from, to, travel int32) leg {
	s := &m.stops[to]
	return leg{travel: travel, service: m.service(from, to), open: s.open, close: s.close}
}

// link makes a visit follow the given node. A depot keeps its reload and release.
func (m *model) link(v *visit, from int32) {
	v.from, v.cost, v.travel = from, m.arcCost(from, v.node), m.arcTravel(from, v.node)
	if m.isStop(v.node) {
		v.leg = m.stopLeg(from, v.node, v.travel)
	}
}

// refresh recomputes a route after any edit to its nodes, and drops empty trips.
// A visit whose node is noNode is deleted.
func (m *model) refresh(r *route) {
	r.visits[0] = visit{node: r.depot, from: noNode}
	r.trips = r.trips[:0]
	r.work, r.urgency = 0, 0
	r.linear, r.over = 0, 0
	r.windowed, r.unpaid = false, int(r.rest)
	visits, kept, t := r.visits, 1, trip{}
	for i := 1; i < len(visits); i++ {
		node, from := visits[i].node, visits[kept-1].node
		if node == noNode || node == from {
			continue
		}
		v := &visits[kept]
		if kept != i {
			*v = visits[i]
		}
		if v.from != from {
			m.link(v, from)
		}
		r.linear += float64(v.cost)
		r.work += int(v.travel)
		if m.isStop(node) {
			s := &m.stops[node]
			t.load, t.release = t.plus(s.load), max(t.release, s.release)
			r.linear += m.chargeOn(node, r.vehicle)
			r.work += int(v.service)
			r.urgency += s.urgency
			r.windowed = r.windowed || s.windowed
		} else {
			t.last = kept
			r.closeTrip(t)
			t = trip{first: kept}
		}
		kept++
	}
	r.visits = visits[:kept]
	home := &visits[kept-1]
	home.leg = r.depotLeg(home.travel, 0, 0)
	home.late = r.dusk()
	if r.hasChoices() {
		m.sweepChoices(r)
	} else {
		r.sweepForward(0, kept)
	}
	r.sweepBackward(kept-2, -1)
	if r.paid {
		m.refreshSpan(r)
	}
}

// closeTrip records a trip, and the reload that comes before it.
func (r *route) closeTrip(t trip) {
	var reload int32
	if len(r.trips) > 0 {
		reload = r.reload
	}
	depot := &r.visits[t.first]
	depot.leg = r.depotLeg(depot.travel, reload, t.release)
	r.work += int(reload)
	r.linear += r.tripCost()
	t.over = r.overload(t.load)
	r.over += t.over
	r.trips = append(r.trips, t)
}
