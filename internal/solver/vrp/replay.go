package vrp

// tryByReplay prices a placement by making it on a copy of the route. Unlike the
// stored clocks, this sees a later stop move to another window, or a trip to
// another period. at.delta is a lower bound on the price.
func (p *placer) tryByReplay(r *route, at placement) {
	if at.delta >= p.best.delta {
		return
	}
	p.trial.copyFrom(r)
	p.insert(&p.trial, p.node, at)
	if !p.trial.onTime() {
		return
	}
	at.delta = p.trial.cost() - r.cost() + p.state.price*(p.trial.over-r.over) + p.state.levelChange(r.level, p.stop.effort)
	if at.delta < p.best.delta {
		p.best = at
	}
}

// replayTrip is tryTrip by replay alone.
func (p *placer) replayTrip(r *route, t int, charge float64) {
	for i := r.trips[t].first + 1; i <= r.trips[t].last; i++ {
		next := &r.visits[i]
		detour := float64(p.to[next.from]) + float64(p.from[next.node]) - float64(next.cost)
		p.tryByReplay(r, placement{route: r.index, trip: t, after: i - 1, delta: charge + detour - r.payCost})
	}
}

// mustReplay says whether this turn prices the stop on a route by replay alone.
func (p *placer) mustReplay(r *route) bool {
	return p.replaying && (r.hasChoices() || p.stop.windowed)
}
