package vrp

import "math"

// tolerance is the share of the model's unit below which two costs count as equal.
const tolerance = 1e-6

const (
	// joinChance and tripChance are those of starting a step with an exchange of strings or of trips.
	joinChance = 0.15
	tripChance = 0.08
	// mostEvicted bounds the stops that an exchange may shake loose.
	mostEvicted = 10
	// missedChance is that of seeding a step at a missed stop, and focusChance at
	// a stop in focus, when there is one.
	missedChance = 0.3
	focusChance  = 0.8
	// Seeds are drawn from sweepWidth consecutive stops, a range that moves on by
	// sweepSpeed each step. Steps that follow one another then find their arcs in the cache.
	sweepWidth = 32
	sweepSpeed = 2
)

// search is one worker's annealer. Its steps allocate nothing once its buffers have grown.
type search struct {
	state
	rng    random
	placer placer
	// best is always feasible.
	best plan
	// allUrgency is the urgency of a solution that misses nothing.
	allUrgency int64
	// focus lists the stops around which most steps work.
	focus []int32
	// sweep is where in wanted the other steps work.
	sweep float64

	// pressure is a bonus for serving a required stop, which grows by squeeze while
	// it is missed, until it displaces one that is easier to place. relief is the
	// pressure of the stops that this step has invited.
	pressure        []float64
	squeeze, relief float64

	// thorough says that this step tries every route for every stop.
	thorough bool
	// guest is a route that this step tries for every stop, wherever it lies.
	guest int
	// listedIn[r+1] is the last turn of routesNear that listed route r, or for r = unserved the last of all.
	turn             int
	listed, listedIn []int

	// Buffers.
	ruined   []tripID
	queue    []queued
	ventured []int32
	spliced  [2][]int32
	trial    route
	newborn  plan
}

func newSearch(m *model, seed uint64) *search {
	s := &search{
		state: newState(m), rng: random{seed},
		pressure: make([]float64, len(m.stops)),
		listed:   make([]int, len(m.vehicles)+1), listedIn: make([]int, len(m.vehicles)+1),
	}
	s.store(&s.best)
	s.sweep = float64(s.rng.below(len(m.wanted)))
	s.placer = placer{model: m, state: &s.state, rng: &s.rng, blink: blinkChance}
	for _, node := range m.wanted {
		s.allUrgency += m.stops[node].urgency
	}
	return s
}

// step changes the solution around one stop, and keeps the change if annealing accepts it.
func (s *search) step(temperature float64) {
	s.relief = 0
	seed := s.pickSeed()
	exchanged := false
	if draw := s.rng.float(); draw < joinChance {
		exchanged = s.join(seed)
	} else if draw < joinChance+tripChance {
		exchanged = s.exchangeTrips(seed)
	}
	if len(s.loose) > mostEvicted {
		s.rollback()
		return
	}
	if !exchanged || s.rng.chance(0.5) {
		s.ruin(seed)
	}
	if !s.recreate(s.relief - temperature*math.Log(1-s.rng.float())) {
		s.rollback()
		return
	}
	s.commit()
	s.keepIfBest()
}

func (s *search) keepIfBest() {
	if s.overloaded == 0 && s.beats(s.best.score, -s.unit*tolerance) {
		s.storeBest()
	}
}

// storeBest makes the committed solution the best, copying only the routes that have changed.
func (s *search) storeBest() {
	for _, i := range s.unstored.list {
		s.best.nodes[i] = appendNodes(s.best.nodes[i][:0], s.routes[i].visits)
	}
	s.best.score = s.score
	s.unstored.clear()
}

// invite queues a stop that the committed solution leaves out.
func (s *search) invite(node int32) {
	if !s.isLoose[node] {
		s.relief += s.pressure[node]
		s.offer(node)
	}
}

// pickSeed draws the stop around which a step works. While required stops are
// missed, one of them is queued too, as room made anywhere might be room for it.
func (s *search) pickSeed() int32 {
	s.sweep += sweepSpeed
	seed := s.wanted[(int(s.sweep)+s.rng.below(int(sweepWidth)))%len(s.wanted)]
	if len(s.focus) > 0 && s.rng.chance(focusChance) {
		seed = s.focus[s.rng.below(len(s.focus))]
	}
	if s.urgency == s.allUrgency {
		return seed
	}
	missed := s.drawMissed()
	s.pressure[missed] += s.squeeze
	s.invite(missed)
	if s.rng.chance(missedChance) {
		return missed
	}
	return seed
}

// drawMissed draws one of the required stops that are left out. There must be one.
func (s *search) drawMissed() int32 {
	for {
		k := s.rng.below(len(s.missed.list))
		if node := s.missed.list[k]; s.routeOf[node] == unserved {
			return int32(node)
		}
		s.missed.removeAt(k)
	}
}
