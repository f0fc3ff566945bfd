package vrp

const (
	// ownTrip marks a placement that opens a trip for the stop.
	ownTrip = -1
	// unserved is the route of a stop that is on none.
	unserved = -1
)

// placement is where a stop could go, and what the solution's cost would gain.
type placement struct {
	route, trip, after int
	delta              float64
}

// placer finds the cheapest feasible placement of one stop, route by route. Each
// position costs constant time: its price comes from two matrix rows, and only a
// price that beats the best so far is checked against the stored clocks.
type placer struct {
	*model
	state *state
	rng   *random
	// blink is the chance of overlooking a position. At zero the placer is exact,
	// even where a detour is cheaper than the direct road.
	blink float64
	// replaying makes it exact where there are windows or periods to choose, and slow.
	replaying bool
	trial     route

	node int32
	stop *stop
	// The costs and times of the arcs into and out of the stop.
	to, from             []float32
	toTravel, fromTravel []int32
	best                 placement
}

// start begins a search for placements that cost less than limit.
func (p *placer) start(node int32, limit float64) {
	p.node, p.stop = node, &p.stops[node]
	p.to, p.from = p.costs.rows(node, p.nodes)
	p.toTravel, p.fromTravel = p.travels.rows(node, p.nodes)
	p.best = placement{route: unserved, delta: limit}
}

// tryRoute considers every position of a route, and a new trip before or after each trip.
func (p *placer) tryRoute(r *route) {
	charge, floor := p.chargeFor(r), p.stop.floor-p.mostSaved(r)
	if charge >= noRoad || p.blink > 0 && charge+floor >= p.best.delta {
		return
	}
	for t := range r.trips {
		l := r.trips[t].plus(p.stop.load)
		if r.holds(l) {
			p.tryTrip(r, t, charge-p.state.price*r.trips[t].over)
		} else if over := r.overload(l); over <= p.state.most {
			if fined := charge + p.state.price*(over-r.trips[t].over); fined+floor < p.best.delta {
				p.tryTrip(r, t, fined)
			}
		}
	}
	p.tryNewTrip(r, charge)
}

// chargeFor is what the stop costs on a route's day, wherever it goes there.
func (p *placer) chargeFor(r *route) float64 {
	charge := p.chargeOn(p.node, r.vehicle)
	if r.level != noLevel && charge < noRoad {
		charge += p.state.levelChange(r.level, p.stop.effort)
	}
	return charge
}

// mostSaved is how far the stop could lower a route's pay. It can fill a wait;
// only a detour that is quicker than the direct road can save more.
func (p *placer) mostSaved(r *route) float64 {
	if p.blink == 0 {
		return r.payCost
	}
	return r.waitCost
}

func (p *placer) tryTrip(r *route, t int, charge float64) {
	if p.mustReplay(r) {
		p.replayTrip(r, t, charge)
		return
	}
	tr, s := &r.trips[t], p.stop
	first, last := r.inWindow(tr, s)
	visits := r.visits[:last+1]
	least := charge - p.mostSaved(r)
	limit := float32(p.best.delta - least)
	// A later release delays the trip: its clocks are then replayed, once, as far as needed.
	delayed, replayed := s.release > tr.release, tr.first-1
	var c clock
	for i := p.scan(visits, first, limit); i < len(visits); i = p.scan(visits, i+1, limit) {
		if !delayed {
			c = visits[i-1].early
		}
		for ; delayed && replayed < i-1; replayed++ {
			if replayed < tr.first {
				c = r.leave(tr.first, s.release)
			} else {
				c = r.forward(c, &visits[replayed+1].leg)
			}
		}
		if min(c.rested, c.owed) > s.close {
			return
		}
		p.tryPosition(r, t, i, c, charge)
		limit = float32(p.best.delta - least)
	}
}

// inWindow gives the first and last positions of a trip before which a stop's
// window could be met. Both clocks only grow along a route.
func (r *route) inWindow(t *trip, s *stop) (first, last int) {
	visits, shortest := r.visits, s.service-s.setup
	first, last = t.first+1, t.last
	for first <= last && visits[first].late.rested < s.open+shortest {
		first++
	}
	for first <= last && min(visits[last-1].early.rested, visits[last-1].early.owed) > s.close-shortest {
		last--
	}
	return first, last
}

// scan is the search's innermost loop. It finds the first visit from position i on
// before which the stop costs less than limit.
//
//go:noinline
func (p *placer) scan(visits []visit, i int, limit float32) int {
	to, from := p.to, p.from
	for ; uint(i) < uint(len(visits)); i++ {
		next := &visits[i]
		if to[next.from]+from[next.node]-next.cost < limit {
			break
		}
	}
	return i
}

// tryPosition checks the stop just before position pos of a trip, for a vehicle that is free at c.
func (p *placer) tryPosition(r *route, t, pos int, c clock, charge float64) {
	next := &r.visits[pos]
	first, second := p.stopLeg(next.from, p.node, p.toTravel[next.from]), next.leg
	second.travel = p.fromTravel[next.node]
	if p.shared != nil && p.isStop(next.node) {
		second.service = p.service(p.node, next.node)
	}
	if p.stop.windowed {
		p.chooseWindow(r.vehicle, p.node, c, &first)
	}
	if r.rest == 0 {
		if second.finish(first.finish(c.rested+first.travel)+second.travel) > next.late.rested {
			return
		}
	} else if !r.forward(r.forward(c, &first), &second).meets(next.late) {
		return
	}
	work := first.travel + first.service + second.travel + second.service - next.travel - next.service
	at := placement{route: r.index, trip: t, after: pos - 1}
	at.delta = charge + float64(p.to[next.from]) + float64(p.from[next.node]) - float64(next.cost) + r.balanceCost(work)
	if r.absent {
		at.delta -= r.waitCost
		p.tryByReplay(r, at)
		return
	}
	if r.paid {
		at.delta += p.payInTrip(r, &r.trips[t], pos, &first, &second, work)
	}
	if at.delta < p.best.delta && !p.rng.chance(p.blink) {
		p.best = at
	}
}
