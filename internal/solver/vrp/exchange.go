package vrp

import "slices"

const (
	// exchangeReach is how many of the seed's neighbours can be its partner.
	exchangeReach = 12
	// cutSamples is how many ends are tried for the strings of one exchange.
	cutSamples = 12
	// stringChance is that of exchanging strings, not all that remains of two trips or days.
	stringChance = 0.5
)

// join makes one of the seed's neighbours follow it, and brings along the stops
// after that neighbour. Such whole strings are beyond the reach of ruin and recreate.
func (s *search) join(seed int32) bool {
	near := s.near[seed]
	other := near[s.rng.below(min(len(near), exchangeReach))]
	a, b := int(s.routeOf[seed]), int(s.routeOf[other])
	if a == unserved || b == unserved || seed == other {
		return false
	}
	ra, rb := &s.routes[a], &s.routes[b]
	posA, tripA := ra.locate(seed)
	posB, tripB := rb.locate(other)
	c := ra.visits[posA].early
	if a == b && posB == posA+1 || a != b && min(c.rested, c.owed)+s.arcTravel(seed, other) > s.stops[other].close {
		return false
	}
	x, y := span{a, posA + 1, ra.trips[tripA].last}, span{b, posB, rb.trips[tripB].last}
	switch sameTrip := a == b && tripA == tripB; {
	case sameTrip && posA < posB && s.rng.chance(0.5):
		s.reverse(span{a, posA + 1, posB + 1})
		return true
	case sameTrip && posA < posB:
		x.to = posB - 1
		x, y = s.shorten(x, y)
	case sameTrip:
		y.to = posA
		x, y = s.shorten(x, y)
	case s.rng.chance(stringChance):
		x, y = s.shorten(x, y)
	case a != b && s.rng.chance(0.5):
		x.to, y.to = len(ra.visits), len(rb.visits)
	}
	s.swap(x, y)
	return true
}

// shorten ends two spans where a swap looks cheapest, among a few random tries.
// The first may become empty.
func (s *search) shorten(x, y span) (span, span) {
	va, vb := s.routes[x.route].visits, s.routes[y.route].visits
	bestX, bestY, least := x, y, float32(noRoad)
	for range cutSamples {
		i, j := x.from+s.rng.below(x.to-x.from+1), y.from+1+s.rng.below(y.to-y.from)
		if s.rng.chance(0.5) {
			i = x.from
		}
		delta := s.arcCost(vb[j].from, va[i].node) - va[i].cost - vb[j].cost
		if i == x.from {
			delta += s.arcCost(vb[y.from].from, vb[j].node)
		} else {
			delta += s.arcCost(vb[y.from].from, va[x.from].node) + s.arcCost(va[i].from, vb[j].node) - va[x.from].cost
		}
		if delta < least {
			bestX.to, bestY.to, least = i, j, delta
		}
	}
	return bestX, bestY
}

// reverse turns a span round.
func (s *search) reverse(x span) {
	r := s.edit(x.route)
	slices.Reverse(r.visits[x.from:x.to])
	s.settle(r)
}

// exchangeTrips moves the seed's trip, and perhaps those after it, to another
// vehicle, which may give trips in return; or it reorders one vehicle's trips,
// or turns one round.
func (s *search) exchangeTrips(seed int32) bool {
	a, b := int(s.routeOf[seed]), s.rng.below(len(s.routes))
	if a == unserved || s.chargeOn(seed, &s.vehicles[b]) >= noRoad {
		return false
	}
	ra, rb := &s.routes[a], &s.routes[b]
	_, t := ra.locate(seed)
	give := span{a, ra.trips[t].first + 1, ra.trips[t].last + 1}
	take := span{b, len(rb.visits), len(rb.visits)}
	if u := s.rng.below(len(rb.trips) + 1); u < len(rb.trips) {
		take.from, take.to = rb.trips[u].first+1, rb.trips[u].last+1
	}
	switch kind := s.rng.below(3); {
	case a == b && give == take:
		if ra.paid { // the same roads, with the windows at other hours
			s.reverse(span{a, give.from, give.to - 1})
		}
		return ra.paid
	case a == b:
	case kind == 0:
		give.to, take.to = len(ra.visits), len(rb.visits)
	case kind == 1:
		if len(rb.trips) < rb.maxTrips {
			take.to = take.from
		}
	}
	s.swap(give, take)
	return true
}

// span is a route's visits from one position up to, and without, another.
type span struct{ route, from, to int }

// swap exchanges two spans that do not overlap. Stops that no longer fit come loose.
func (s *search) swap(a, b span) {
	if a.route == b.route {
		if a.from > b.from {
			a, b = b, a
		}
		r := s.edit(a.route)
		for _, part := range [...]span{a, {from: a.to, to: b.from}, b, {from: a.from, to: b.to}} {
			slices.Reverse(r.visits[part.from:part.to])
		}
		s.settle(r)
		return
	}
	splice := func(nodes []int32, into, taken span) []int32 {
		visits := s.routes[into.route].visits
		nodes = appendNodes(nodes[:0], visits[:into.from])
		nodes = appendNodes(nodes, s.routes[taken.route].visits[taken.from:taken.to])
		return appendNodes(nodes, visits[into.to:])
	}
	s.spliced[0], s.spliced[1] = splice(s.spliced[0], a, b), splice(s.spliced[1], b, a)
	ra, rb := s.empty(a.route), s.empty(b.route)
	s.assign(ra, s.spliced[0])
	s.assign(rb, s.spliced[1])
}
