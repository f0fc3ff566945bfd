package vrp

const (
	// blinkChance is that of overlooking a position, which varies the greedy order.
	blinkChance = 0.01
	// ventureChance is that of a step in which optional stops may enter at a loss.
	// Each that does so shrinks the loss allowed to the next by daringDecay.
	ventureChance = 0.3
	daringDecay   = 0.5
	// steerChance is that of a step whose first stop goes to a random vehicle, and
	// freshChance that of its opening a trip there.
	steerChance = 0.15
	freshChance = 0.5
	// A stop is tried on the routes of its placeReach nearest served neighbours, and
	// dayReach more for each further day.
	placeReach = 9
	dayReach   = 4
	// Some steps try every route: all of them in a fleet of up to thoroughFleet
	// vehicles, and in a larger one so few that they take no more work.
	thoroughFleet = 5
	// replayChance is that of a step in which a stop may push others into later windows.
	replayChance = 0.03
)

// anyPrice is a limit that only a missing road exceeds.
const anyPrice = noRoad / 2

// recreate gives each loose stop its cheapest place, in an order drawn at random.
// It gives up, returning false, once the step cannot end within the allowance.
//
// Greedy placement alone never opens a cluster, a trip or a day that pays only
// jointly. So a venture lets stops in at a loss, as long as the gains of those
// still waiting could cover it, and a steered step picks the first stop's vehicle
// regardless of price.
func (s *search) recreate(allowance float64) bool {
	s.orderLoose()
	s.thorough, s.guest = s.rng.chance(thoroughFleet/float64(len(s.routes))), s.rng.below(len(s.routes))
	s.placer.replaying = s.hasChoices && s.rng.chance(replayChance)
	// outlook is the score if every waiting stop were placed with no detour, and left no wait and no day below its level.
	outlook, hope := s.pending().score, 0.0
	refund := s.refundable()
	outlook.cost -= refund
	for _, q := range s.queue {
		st := &s.stops[q.node]
		outlook.urgency += st.urgency
		outlook.cost -= st.gain
		if st.urgency == 0 {
			hope += max(st.gain, 0)
		}
	}
	daring := 0.0
	if hope > 0 && s.rng.chance(ventureChance) {
		daring = s.rng.float()
	}
	steer := s.rng.chance(steerChance)
	s.ventured = s.ventured[:0]
	for _, q := range s.queue {
		node := q.node
		st, limit := &s.stops[node], anyPrice
		outlook.cost += st.gain
		if outlook.urgency == s.urgency {
			limit = s.cost + allowance - outlook.cost
		}
		if st.urgency == 0 {
			hope -= max(st.gain, 0)
			limit = min(limit, daring*hope)
		}
		if steer && s.placeOn(node, limit, s.rng.below(len(s.routes))) || s.placeNear(node, limit) {
			delta := s.placer.best.delta
			refundLeft := s.refundable()
			outlook.cost += delta + (refund - refundLeft)
			refund = refundLeft
			if st.urgency == 0 && delta > 0 {
				s.ventured = append(s.ventured, node)
				daring *= daringDecay
			}
		} else {
			outlook.urgency -= st.urgency
			allowance -= s.pressure[node]
		}
		if steer = false; !outlook.beats(s.score, allowance) {
			return false
		}
	}
	for _, node := range s.ventured {
		s.dropIfLosing(node)
	}
	return s.pending().beats(s.score, allowance)
}

// place puts a stop in its cheapest place, if one costs less than limit.
func (s *search) place(node int32, limit float64) bool {
	s.placer.start(node, limit)
	for i := range s.routes {
		s.placer.tryRoute(&s.routes[i])
	}
	return s.apply(node)
}

// placeNear is place for the routes that serve the stop's nearest neighbours, and
// a few others. The nearest come first, so their prices prune the rest.
func (s *search) placeNear(node int32, limit float64) bool {
	s.placer.start(node, limit)
	for _, index := range s.routesNear(node) {
		s.placer.tryRoute(&s.routes[index])
	}
	if s.thorough || s.placer.best.route == unserved && limit == anyPrice {
		for index := range s.routes {
			if s.listedIn[index+1] != s.turn {
				s.placer.tryRoute(&s.routes[index])
			}
		}
	}
	return s.apply(node)
}

// routesNear lists, each once, the routes of a stop's neighbours, the guest and those that the step has touched.
func (s *search) routesNear(node int32) []int {
	s.turn++
	routes, listedIn, turn, count := s.listed, s.listedIn, s.turn, 0
	listedIn[0] = turn
	// Written so that it compiles without branches, which no processor could predict here.
	list := func(index int) {
		routes[count] = index
		if listedIn[index+1] != turn {
			count++
		}
		listedIn[index+1] = turn
	}
	reach, routeOf := int(placeReach+dayReach*float64(s.days-1)), s.routeOf
	for _, other := range s.near[node] {
		index := int(routeOf[other])
		list(index)
		if index != unserved {
			reach--
		}
		if reach == 0 {
			break
		}
	}
	list(s.guest)
	for _, index := range s.touched {
		list(index)
	}
	return routes[:count]
}

// placeOn is place for one route, and at times for a new trip of it alone.
func (s *search) placeOn(node int32, limit float64, index int) bool {
	s.placer.start(node, limit)
	if r := &s.routes[index]; s.rng.chance(freshChance) {
		s.placer.tryNewTrip(r, s.placer.chargeFor(r))
	} else {
		s.placer.tryRoute(r)
	}
	return s.apply(node)
}

func (s *search) apply(node int32) bool {
	at := s.placer.best
	if at.route == unserved {
		return false
	}
	r := s.edit(at.route)
	s.insert(r, node, at)
	s.put(node, at.route)
	if !r.onTime() { // a quicker detour moved a stop to an earlier window, which leaves no time for the break
		s.settle(r)
	}
	return true
}
