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
	*leeway
	rng *random
	// blink is the chance of overlooking a position. At zero the placer is exact,
	// even where a detour is cheaper than the direct road.
	blink float64

	node     int32
	stop     *stop
	to, from []arc // the arcs into and out of the stop
	best     placement
}

// start begins a search for placements that cost less than limit.
func (p *placer) start(node int32, limit float64) {
	row := int(node) * p.nodes
	p.node, p.stop = node, &p.stops[node]
	p.to, p.from = p.in[row:row+p.nodes], p.out[row:row+p.nodes]
	p.best = placement{route: unserved, delta: limit}
}

// tryRoute considers every position of a route, and a new trip before or after each trip.
func (p *placer) tryRoute(r *route) {
	charge := p.chargeOn(p.node, r.index)
	if charge >= noRoad || p.blink > 0 && charge+p.stop.floor >= p.best.delta {
		return
	}
	for t := range r.trips {
		over := r.overload(r.trips[t].plus(p.stop.load))
		fined := charge + p.price*(over-r.trips[t].over)
		if over == 0 || over <= p.most && fined+p.stop.floor < p.best.delta {
			p.tryTrip(r, t, fined)
		}
	}
	p.tryNewTrip(r, charge)
}

// tryNewTrip considers only a new trip.
func (p *placer) tryNewTrip(r *route, charge float64) {
	if len(r.trips) < r.maxTrips {
		delta := charge + r.tripCost() + float64(p.to[r.depot].cost) + float64(p.from[r.depot].cost)
		if delta < p.best.delta && r.overload(p.stop.load) == 0 {
			p.tryOwnTrip(r, delta)
		}
	}
}

func (p *placer) tryTrip(r *route, t int, charge float64) {
	tr, s := &r.trips[t], p.stop
	visits := r.visits[:tr.last+1]
	limit := float32(p.best.delta - charge)
	// A later release delays the trip: its clocks are then replayed, once, as far as needed.
	delayed, replayed := s.release > tr.release, tr.first-1
	var c clock
	for i := p.scan(visits, tr.first+1, limit); i < len(visits); i = p.scan(visits, i+1, limit) {
		next := &visits[i]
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
		if p.tryPosition(r, c, next, charge) {
			p.best.route, p.best.trip, p.best.after = r.index, t, i-1
			limit = float32(p.best.delta - charge)
		}
	}
}

// scan is the search's innermost loop. It finds the first visit from position i on
// before which the stop costs less than limit, and which can wait for it.
//
//go:noinline
func (p *placer) scan(visits []visit, i int, limit float32) int {
	to, from, soonest := p.to, p.from, p.stop.open+p.stop.service-p.stop.setup
	for ; uint(i) < uint(len(visits)); i++ {
		next := &visits[i]
		if to[next.from].cost+from[next.node].cost-next.cost < limit && next.late.rested >= soonest {
			break
		}
	}
	return i
}

// tryPosition checks the stop just before next, for a vehicle that is free at c.
// If that is the best so far it records the price and returns true.
func (p *placer) tryPosition(r *route, c clock, next *visit, charge float64) bool {
	in, out := p.to[next.from], p.from[next.node]
	first, second := p.stopLeg(next.from, p.node, in.travel), next.leg
	second.travel = out.travel
	if p.shared != nil && p.isStop(next.node) {
		second.service = p.service(p.node, next.node)
	}
	if r.rest == 0 {
		if second.finish(first.finish(c.rested+first.travel)+second.travel) > next.late.rested {
			return false
		}
	} else if !r.forward(r.forward(c, &first), &second).meets(next.late) {
		return false
	}
	work := first.travel + first.service + second.travel + second.service - next.travel - next.service
	delta := charge + float64(in.cost) + float64(out.cost) - float64(next.cost) + r.balanceCost(work)
	if delta >= p.best.delta || p.rng.chance(p.blink) {
		return false
	}
	p.best.delta = delta
	return true
}

// tryOwnTrip looks for a depot visit after which the stop fits as a trip by itself.
func (p *placer) tryOwnTrip(r *route, delta float64) {
	out, back := p.stopLeg(r.depot, p.node, p.to[r.depot].travel), p.from[r.depot].travel
	work := out.travel + out.service + back
	if len(r.trips) > 0 {
		work += r.reload
	}
	if delta += r.balanceCost(work); delta >= p.best.delta {
		return
	}
	// Such slots all cost the same, so start from a random one.
	slots := len(r.trips) + 1
	offset := p.rng.below(slots)
	for k := range slots {
		after, home := len(r.visits)-1, r.depotLeg(back, 0, 0)
		if t := (k + offset) % slots; t < len(r.trips) {
			after, home = r.trips[t].first, r.depotLeg(back, r.reload, r.trips[t].release)
		}
		c := r.forward(r.forward(r.leave(after, p.stop.release), &out), &home)
		if c.meets(r.visits[after].late) && !p.rng.chance(p.blink) {
			p.best = placement{route: r.index, trip: ownTrip, after: after, delta: delta}
			return
		}
	}
}

// leave is the earliest departure from the depot visit at pos, with a load that
// is released at the given time.
func (r *route) leave(pos int, release int32) clock {
	if pos == 0 {
		l := r.depotLeg(0, 0, release)
		return r.forward(r.dawn(), &l)
	}
	l := r.depotLeg(r.visits[pos].travel, r.reload, release)
	return r.forward(r.visits[pos-1].early, &l)
}
