package vrp

import "slices"

// insert applies a placement found for the route as it stands.
func (m *model) insert(r *route, node int32, at placement) {
	added := visit{node: node, from: noNode}
	if at.trip == ownTrip {
		r.visits = slices.Insert(r.visits, at.after+1, added, visit{node: r.depot, from: noNode})
		m.refresh(r)
		return
	}
	pos := at.after + 1
	r.visits = append(r.visits, added)
	copy(r.visits[pos+1:], r.visits[pos:])
	r.visits[pos] = added
	if r.absent {
		m.refresh(r)
		return
	}
	v, next, s := &r.visits[pos], &r.visits[pos+1], &m.stops[node]
	oldCost, oldWork := next.cost, next.travel+next.service
	m.link(v, next.from)
	m.relink(next, node)
	if s.windowed {
		r.windowed = true
		m.chooseWindow(r.vehicle, node, r.visits[pos-1].early, &v.leg)
	}
	r.linear += float64(v.cost) + float64(next.cost) - float64(oldCost) + m.chargeOn(node, r.vehicle)
	r.work += int(v.travel + v.service + next.travel + next.service - oldWork)
	r.urgency += s.urgency

	t := &r.trips[at.trip]
	t.load = t.plus(s.load)
	t.last++
	over := r.overload(t.load)
	r.over, t.over = r.over+(over-t.over), over
	for i := at.trip + 1; i < len(r.trips); i++ {
		r.trips[i].first++
		r.trips[i].last++
	}
	edited := pos
	if s.release > t.release {
		t.release, edited = s.release, t.first
		depot := &r.visits[t.first]
		depot.open = t.release - depot.service
	}
	r.sweepForward(edited, pos)
	if r.windowed && !m.keepsWindows(r, edited) {
		m.refresh(r)
		return
	}
	r.sweepBackward(pos, edited)
	if r.paid {
		m.insertSpan(r, edited, pos)
	}
}

// relink is link for a visit that keeps the window that it has.
func (m *model) relink(v *visit, from int32) {
	open, closes := v.open, v.close
	m.link(v, from)
	v.open, v.close = open, closes
}
