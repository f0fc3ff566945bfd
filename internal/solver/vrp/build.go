package vrp

import (
	"cmp"
	"slices"
)

// joinShare is the longest detour, as a share of the drive from the depot, for
// which a stop joins a trip of the first solution rather than opening one.
const joinShare = 0.15

// build places the required stops that are left out, the farthest first. Always
// taking the cheapest place would spread a few trips over the whole map, as any
// detour is shorter than a new trip, and the search would have to untangle them.
func (s *search) build() {
	order := slices.DeleteFunc(slices.Clone(s.wanted), func(node int32) bool {
		return s.stops[node].urgency == 0 || s.routeOf[node] != unserved
	})
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(s.stops[b].remoteness, s.stops[a].remoteness) })
	for _, node := range order {
		if st := &s.stops[node]; s.place(node, joinShare*st.remoteness-st.gain) {
			continue
		}
		s.placer.start(node, anyPrice)
		for i := range s.routes {
			s.placer.tryNewTrip(&s.routes[i], s.placer.chargeFor(&s.routes[i]))
		}
		if !s.apply(node) {
			s.place(node, anyPrice)
		}
	}
	s.commit()
}

// resume starts from a plan that may be partial or infeasible. The stops that it
// lacks go to their cheapest places, or are built into new trips if that is better.
func (s *search) resume(start *plan) {
	s.restore(start)
	s.complete()
	var filled plan
	s.store(&filled)
	s.restore(start)
	s.build()
	s.complete()
	if filled.beats(s.score, 0) {
		s.restore(&filled)
	}
}
