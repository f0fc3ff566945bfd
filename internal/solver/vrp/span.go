package vrp

import "slices"

// This file prices Pay in constant time for each position. A route keeps, for
// each visit, a head that sums up the day until then and a tail that sums up
// the rest. An insertion extends a head by the new legs and joins it to a tail.

// head is a day up to the end of one visit, for a vehicle that leaves at its start.
type head struct {
	now int // at the planned pace
	// The rest is of the slow day. room is how much later the vehicle could leave with no more lateness.
	slow, waited, late, room int
}

// tail is the rest of a day, for a vehicle that leaves one visit at time t. At
// the planned pace it is home at max(t + work, home). On the slow day its
// lateness is late + max(t - latest, 0).
type tail struct{ work, home, late, latest int }

// pacedLeg is a leg at the planned pace and on the slow day.
type pacedLeg struct{ travel, service, slowTravel, slowService, open, due int }

// paced describes the leg to a node for a vehicle.
func (m *model) paced(v *vehicle, node int32, l *leg) pacedLeg {
	p := pacedLeg{travel: int(l.travel), service: int(l.service), open: int(l.open), due: farOff}
	p.slowTravel, p.slowService = slowed(p.travel, m.delay), slowed(p.service, m.delay)
	if m.isStop(node) {
		p.due = dueAfterBreak(int(min(m.stops[node].due, l.close)), int(v.restBy), int(v.rest), p.open+p.service)
		p.slowService = min(p.slowService, p.due-p.open)
	}
	return p
}

// farOff is later than any sum of times.
const farOff = 1 << 50

func (v *vehicle) firstHead() head {
	return head{now: int(v.start), slow: int(v.start), room: farOff}
}

// extend adds a leg at the head's end.
func (h *head) extend(l *pacedLeg) {
	h.now = max(h.now+l.travel, l.open) + l.service
	ready := h.slow + l.slowTravel
	h.waited += max(l.open-ready, 0)
	end := max(ready, l.open) + l.slowService
	h.late += max(end-l.due, 0)
	h.room = min(h.room, h.waited+max(l.due-end, 0))
	h.slow = min(end, l.due)
}

// prepend adds a leg at the tail's start.
func (t *tail) prepend(l *pacedLeg) {
	t.home = max(t.home, l.open+l.service+t.work)
	t.work += l.travel + l.service
	latestStart := min(l.due, t.latest) - l.slowService
	t.late += max(l.open-latestStart, 0)
	t.latest = max(latestStart, l.open) - l.slowTravel
}

// join returns the waiting and the lateness of a whole day with so much work.
func (r *route) join(h *head, t *tail, work int) (wait, late int) {
	home := max(h.now+t.work, t.home)
	room := min(h.room, h.waited+max(t.latest-h.slow, 0))
	wait = max(home-int(r.start)-room-work-r.unpaid, 0)
	return wait, h.late + t.late + max(h.slow-t.latest, 0)
}

// sweepSpan recomputes a paid route's heads from one position on and its tails
// from another back, and prices its day.
func (m *model) sweepSpan(r *route, headsFrom, tailsFrom int) {
	last := len(r.visits) - 1
	h := r.headBefore(headsFrom)
	for i := headsFrom; i <= last; i++ {
		l := m.paced(r.vehicle, r.visits[i].node, &r.visits[i].leg)
		h.extend(&l)
		r.heads[i] = h
	}
	r.tails[last] = tail{latest: farOff}
	t := r.tails[tailsFrom+1]
	for i := tailsFrom; i >= 0; i-- {
		l := m.paced(r.vehicle, r.visits[i+1].node, &r.visits[i+1].leg)
		t.prepend(&l)
		r.tails[i] = t
	}
	wait, late := r.join(&h, &r.tails[last], r.work)
	r.waitCost, r.payCost = r.pay.PerWait*float64(wait), r.pay.cost(r.work, wait, late)
}

// refreshSpan is sweepSpan after any edit.
func (m *model) refreshSpan(r *route) {
	n := len(r.visits)
	r.heads, r.tails = slices.Grow(r.heads[:0], n)[:n], slices.Grow(r.tails[:0], n)[:n]
	m.sweepSpan(r, 0, n-2)
}

// insertSpan is sweepSpan after an insertion at pos, which changed no leg before position edited.
func (m *model) insertSpan(r *route, edited, pos int) {
	r.heads = append(r.heads, head{})
	r.tails = slices.Insert(r.tails, pos, tail{})
	m.sweepSpan(r, edited, pos)
}

func (r *route) headBefore(pos int) head {
	if pos == 0 {
		return r.firstHead()
	}
	return r.heads[pos-1]
}

// extend adds the leg to a node to a head of the route.
func (p *placer) extend(r *route, h *head, node int32, l *leg) {
	paced := p.paced(r.vehicle, node, l)
	h.extend(&paced)
}

// headLeaving is the head at the depot visit at pos, where the trip's load is released with the stop's.
func (p *placer) headLeaving(r *route, pos int) head {
	h, l := r.headBefore(pos), r.leaveLeg(pos, p.stop.release)
	p.extend(r, &h, r.depot, &l)
	return h
}

// payInTrip is what Pay gains when the stop goes before position pos of trip t.
// first is the leg to the stop, and second the leg from it.
func (p *placer) payInTrip(r *route, t *trip, pos int, first, second *leg, extraWork int32) float64 {
	h := r.heads[pos-1]
	if p.stop.release > t.release {
		h = p.headLeaving(r, t.first)
		for i := t.first + 1; i < pos; i++ {
			p.extend(r, &h, r.visits[i].node, &r.visits[i].leg)
		}
	}
	return p.payThrough(r, &h, pos, first, second, extraWork)
}

// payThrough is what Pay gains when a head goes on to the stop, and then to the visit at pos.
func (p *placer) payThrough(r *route, h *head, pos int, first, second *leg, extraWork int32) float64 {
	p.extend(r, h, p.node, first)
	p.extend(r, h, r.visits[pos].node, second)
	work := r.work + int(extraWork)
	wait, late := r.join(h, &r.tails[pos], work)
	return r.pay.cost(work, wait, late) - r.payCost
}
