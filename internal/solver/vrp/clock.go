package vrp

// clock is a time at one point of a route, twice: for a driver who has had the
// break, and for one who is still owed it. Carrying both forward (earliest) and
// backward (latest) places the break exactly, in constant time for each move. A
// vehicle with no break is always rested. An impossible state is ±never.
type clock struct{ rested, owed int32 }

// meets says whether an earliest time is within a latest one, in either state.
func (c clock) meets(latest clock) bool {
	return c.rested <= latest.rested || c.owed <= latest.owed
}

func (c clock) possible() bool { return c.rested < never || c.owed < never }

// leg is a drive and the activity that follows it, which starts no earlier than
// open and ends no later than close.
type leg struct{ travel, service, open, close int32 }

// finish is when the activity ends, for a vehicle that is ready for it at the given time.
func (l *leg) finish(ready int32) int32 {
	if end := max(ready, l.open) + l.service; end <= l.close {
		return end
	}
	return never
}

// begin is the latest time to be ready for the activity and end it by the given time.
func (l *leg) begin(end int32) int32 {
	if ready := end - l.service; ready >= l.open {
		return ready
	}
	return -never
}

// dawn is the clock before the vehicle's first activity.
func (v *vehicle) dawn() clock {
	if v.rest == 0 {
		return clock{v.start, never}
	}
	return clock{never, v.start}
}

// dusk is the latest clock at the last return. A driver who is home before the
// break is due takes it there.
func (v *vehicle) dusk() clock {
	if v.rest == 0 {
		return clock{v.end, -never}
	}
	return clock{v.end, min(v.end, v.restBy)}
}

// forward is the earliest end of a leg, given that of the one before.
func (v *vehicle) forward(c clock, l *leg) clock {
	ready := c.rested + l.travel
	if c.owed > v.restBy {
		return clock{l.finish(ready), never}
	}
	arrival := c.owed + l.travel
	ready = min(ready, max(c.owed, v.restFrom)+v.rest+l.travel)
	if arrival <= v.restBy {
		ready = min(ready, max(arrival, v.restFrom)+v.rest)
	}
	return clock{l.finish(ready), l.finish(arrival)}
}

// backward is the latest end of the activity before a leg, given the leg's own
// latest end and the close of that earlier activity.
func (v *vehicle) backward(c clock, l *leg, closes int32) clock {
	ready := l.begin(c.rested)
	owed := max(l.begin(c.owed)-l.travel, -never)
	if v.rest > 0 {
		owed = max(owed, v.restStart(ready-l.travel), v.restStart(ready)-l.travel)
	}
	return clock{min(closes, max(ready-l.travel, -never)), min(closes, owed)}
}

// restStart is the latest start of a break that ends by the given time.
func (v *vehicle) restStart(end int32) int32 {
	if end-v.rest < v.restFrom {
		return -never
	}
	return min(end-v.rest, v.restBy)
}

// sweepForward recomputes earliest times from a position on. Past position
// edited, it stops as soon as a time is unchanged.
func (r *route) sweepForward(from, edited int) {
	c, visits := r.dawn(), r.visits
	if from > 0 {
		c = visits[from-1].early
	}
	for i := from; i < len(visits); i++ {
		v := &visits[i]
		if r.rest == 0 {
			c.rested = v.finish(c.rested + v.travel)
		} else {
			c = r.forward(c, &v.leg)
		}
		if i > edited && c == v.early {
			return
		}
		v.early = c
	}
}

// sweepBackward is sweepForward's mirror, for the latest times.
func (r *route) sweepBackward(from, edited int) {
	visits := r.visits
	c := visits[from+1].late
	for i := from; i >= 0; i-- {
		v, next := &visits[i], &visits[i+1]
		if r.rest == 0 {
			c.rested = min(v.close, max(next.begin(c.rested)-next.travel, -never))
		} else {
			c = r.backward(c, &next.leg, v.close)
		}
		if i < edited && c == v.late {
			return
		}
		v.late = c
	}
}

// onTime says whether the route keeps every window, the shift and the break.
func (r *route) onTime() bool {
	home := &r.visits[len(r.visits)-1]
	return len(r.trips) == 0 || home.early.meets(home.late)
}
