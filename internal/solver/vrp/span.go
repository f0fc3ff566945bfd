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

// pace describes the leg to a node for a vehicle.
func (m *model) pace(p *pacedLeg, v *vehicle, node int32, l *leg) {
	p.travel, p.service, p.open, p.due = int(l.travel), int(l.service), int(l.open), farOff
	p.slowTravel, p.slowService = slowed(p.travel, m.delay), slowed(p.service, m.delay)
	if m.isStop(node) {
		p.due = dueAfterBreak(int(min(m.stops[node].due, l.close)), int(v.restBy), int(v.rest), p.open+p.service)
		p.slowService = min(p.slowService, p.due-p.open)
	}
}

// farOff is later than any sum of times.
const farOff = 1 << 50

func (v *vehicle) firstHead() head {
	return head{now: int(v.start), slow: int(v.start), room: farOff}
}

// follow makes h the head that adds a leg at the end of another, which may be h itself.
func (h *head) follow(before *head, l *pacedLeg) {
	ready := before.slow + l.slowTravel
	start := max(ready, l.open)
	end := start + l.slowService
	slow, waited := min(end, l.due), before.waited+start-ready
	h.now, h.slow, h.waited = max(before.now+l.travel, l.open)+l.service, slow, waited
	h.late, h.room = before.late+end-slow, min(before.room, waited+l.due-slow)
}

// prepended is the tail with a leg added at its start.
func (t tail) prepended(l *pacedLeg) tail {
	latestStart := min(l.due, t.latest) - l.slowService
	start := max(latestStart, l.open)
	return tail{
		work: t.work + l.travel + l.service, home: max(t.home, l.open+l.service+t.work),
		late: t.late + start - latestStart, latest: start - l.slowTravel,
	}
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
func (r *route) sweepSpan(headsFrom, tailsFrom int) {
	last := len(r.visits) - 1
	paces, heads, tails := r.paces[:last+1], r.heads[:last+1], r.tails[:last+1]
	h := r.headBefore(headsFrom)
	before := &h
	for i := headsFrom; i <= last; i++ {
		heads[i].follow(before, &paces[i])
		before = &heads[i]
	}
	tails[last] = tail{latest: farOff}
	t := tails[tailsFrom+1]
	for i := tailsFrom; i >= 0; i-- {
		t = t.prepended(&paces[i+1])
		tails[i] = t
	}
	wait, late := r.join(&heads[last], &tails[last], r.work)
	r.waitCost, r.payCost = r.pay.PerWait*float64(wait), r.pay.cost(r.work, wait, late)
}

// refreshSpan is sweepSpan after any edit.
func (m *model) refreshSpan(r *route) {
	n := len(r.visits)
	r.heads, r.tails = slices.Grow(r.heads[:0], n)[:n], slices.Grow(r.tails[:0], n)[:n]
	r.paces = slices.Grow(r.paces[:0], n)[:n]
	for i := range n {
		m.paceVisit(r, i)
	}
	r.sweepSpan(0, n-2)
}

// insertSpan is sweepSpan after an insertion at pos, which changed no leg before position edited.
func (m *model) insertSpan(r *route, edited, pos int) {
	r.heads = append(r.heads, head{})
	r.tails = slices.Insert(r.tails, pos, tail{})
	r.paces = slices.Insert(r.paces, pos, pacedLeg{})
	for _, i := range [...]int{edited, pos, pos + 1} {
		m.paceVisit(r, i)
	}
	r.sweepSpan(edited, pos)
}

func (m *model) paceVisit(r *route, i int) {
	m.pace(&r.paces[i], r.vehicle, r.visits[i].node, &r.visits[i].leg)
}

func (r *route) headBefore(pos int) head {
	if pos == 0 {
		return r.firstHead()
	}
	return r.heads[pos-1]
}

// extend adds the leg to a node to a head of the route.
func (p *placer) extend(r *route, h *head, node int32, l *leg) {
	var paced pacedLeg
	p.pace(&paced, r.vehicle, node, l)
	h.follow(h, &paced)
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
			h.follow(&h, &r.paces[i])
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
