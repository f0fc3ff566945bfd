package vrp

// tryNewTrip considers only a new trip.
func (p *placer) tryNewTrip(r *route, charge float64) {
	if len(r.trips) >= r.maxTrips {
		return
	}
	delta := charge + r.tripCost() + float64(p.to[r.depot]) + float64(p.from[r.depot])
	if delta-p.mostSaved(r) < p.best.delta {
		p.tryOwnTrip(r, delta)
	}
}

// tryOwnTrip looks for a depot visit after which the stop fits as a trip by itself.
func (p *placer) tryOwnTrip(r *route, delta float64) {
	out, back := p.stopLeg(r.depot, p.node, p.toTravel[r.depot]), p.fromTravel[r.depot]
	work := out.travel + out.service + back
	if len(r.trips) > 0 {
		work += r.reload
	}
	if delta += r.balanceCost(work); delta-p.mostSaved(r) >= p.best.delta {
		return
	}
	// Such slots cost the same but for the pay, so start from a random one.
	slots := len(r.trips) + 1
	offset := p.rng.below(slots)
	for k := range slots {
		after, home := len(r.visits)-1, r.depotLeg(back, 0, 0)
		if t := (k + offset) % slots; t < len(r.trips) {
			after, home = r.trips[t].first, r.depotLeg(back, r.reload, r.trips[t].release)
		}
		if r.absent || p.mustReplay(r) {
			p.tryByReplay(r, placement{route: r.index, trip: ownTrip, after: after, delta: delta - p.mostSaved(r)})
			continue
		}
		c := r.forward(p.chooseWindow(r.vehicle, p.node, r.leave(after, p.stop.release), &out), &home)
		if !c.meets(r.visits[after].late) {
			continue
		}
		total := delta
		if r.paid {
			h := p.headLeaving(r, after)
			total += p.payThrough(r, &h, after, &out, &home, work)
		}
		if total < p.best.delta && !p.rng.chance(p.blink) {
			p.best = placement{route: r.index, trip: ownTrip, after: after, delta: total}
		}
	}
}

// leave is the earliest departure from the depot visit at pos, with a load that
// is released at the given time.
func (r *route) leave(pos int, release int32) clock {
	c, l := r.dawn(), r.leaveLeg(pos, release)
	if pos > 0 {
		c = r.visits[pos-1].early
	}
	return r.forward(c, &l)
}

// leaveLeg is the leg to the depot visit at pos, if a trip with such a load follows it.
func (r *route) leaveLeg(pos int, release int32) leg {
	if pos == 0 {
		return r.depotLeg(0, 0, release)
	}
	return r.depotLeg(r.visits[pos].travel, r.reload, release)
}
