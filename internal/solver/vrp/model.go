package vrp

import (
	"math"
	"reflect"
	"slices"
)

const (
	// never is later than any time. Three of them still add up within an int32.
	never = 1 << 29
	// noRoad is the cost of an unreachable arc: finite, so that differences stay numbers.
	noRoad = 1e30
	// urgencySteps is the resolution at which priorities are compared.
	urgencySteps = 1 << 30
)

// model is a Problem laid out for the search, and read-only. Its nodes are the
// stops, followed by one node for each depot.
type model struct {
	stops    []stop
	vehicles []vehicle
	nodes    int
	// out[a*nodes+b] and in[b*nodes+a] both hold the arc from a to b, so that
	// placing one stop reads two rows and no column.
	out, in []arc
	// shared[a*nodes+b] says that b saves its set-up after a. Nil when parking is not shared.
	shared []bool
	// charge[stop*len(vehicles)+vehicle] is the day cost less the prize, +Inf if forbidden.
	charge []float64
	// wanted lists the stops that can be worth serving, near[s] those closest to s, itself first.
	wanted []int32
	near   [][]int32
	// unit is the cost of a typical short drive: the scale of temperatures.
	unit        float64
	perWork     float64
	severalDays bool
	delay       float64
	levels      []level
	// refunds says that serving a stop can lower some cost: it may fill a wait, or a day below its level.
	refunds bool
	// hasChoices says that some stop lists windows, or some vehicle is away for a while.
	hasChoices bool
}

// arc is the drive to a node. Its cost includes a stop's service.
type arc struct {
	cost   float32
	travel int32
}

// load is what a stop needs, or a trip carries.
type load struct{ weight, large, small int }

func (l load) plus(m load) load {
	return load{l.weight + m.weight, l.large + m.large, l.small + m.small}
}

type stop struct {
	load
	service, setup, open, close, due, release int32
	effort                                    int
	// windowed says that the stop lists windows, which lie between open and close.
	windowed bool
	// urgency is zero for an optional stop, and grows with a required one's priority.
	urgency int64
	// floor is the least that the stop's service costs, and gain the most that
	// serving it can earn, both before any driving.
	floor, gain float64
	// remoteness is the cost of the drive from the nearest depot.
	remoteness float64
}

type vehicle struct {
	// kind is the index of the first vehicle that is like this one in every way.
	kind                            int
	depot, start, end, reload       int32
	restFrom, restBy, rest          int32
	payload, maxTrips               int
	deck                            []int
	firstTrip, laterTrip, perSquare float64
	pay                             Pay
	paid                            bool // pay is not zero
	level                           int  // the index of its day's level, or noLevel
	// windows[s] lists the windows of a windowed stop on the vehicle's day.
	windows [][]interval
	// periods are when trips may be made. Only an absent vehicle has more than one.
	periods []interval
	absent  bool
}

// overload is by what share of its capacity a trip is too full, or zero.
func (v *vehicle) overload(l load) float64 {
	over := 0.0
	if l.weight > v.payload {
		over = float64(l.weight-v.payload) / float64(v.payload)
	}
	if n := len(v.deck); n > 0 && (l.large >= n || l.small > v.deck[l.large]) {
		large := min(l.large, n-1)
		over += float64(l.large-large)/float64(n) + float64(max(0, l.small-v.deck[large]))/float64(v.deck[0]+1)
	}
	return over
}

func newModel(p *Problem) *model {
	m := &model{perWork: p.Costs.PerWork, delay: p.Delay, refunds: len(p.Levels) > 0}
	places := make([]int, len(p.Stops))
	for i, s := range p.Stops {
		places[i] = s.Place
	}
	for i := range p.Vehicles {
		v := &p.Vehicles[i]
		m.severalDays = m.severalDays || v.Day != p.Vehicles[0].Day
		m.refunds = m.refunds || v.Pay != Pay{}
		depot := slices.Index(places[len(p.Stops):], v.Depot)
		if depot < 0 {
			depot = len(places) - len(p.Stops)
			places = append(places, v.Depot)
		}
		m.vehicles = append(m.vehicles, newVehicle(p, v, len(p.Stops)+depot))
		m.vehicles[i].kind = slices.IndexFunc(p.Vehicles, func(u Vehicle) bool { return p.alike(u, *v) })
	}
	m.nodes = len(places)
	m.addLevels(p)
	m.addStops(p)
	m.addWindows(p)
	m.addArcs(p, places)
	m.addNeighbours(p)
	return m
}

// alike says whether two vehicles can drive the same routes at the same cost.
func (p *Problem) alike(a, b Vehicle) bool {
	renamed := a
	renamed.Truck = b.Truck
	if !reflect.DeepEqual(renamed, b) {
		return false
	}
	for i := range p.Stops {
		costA, allowedA := p.Stops[i].costOn(&a)
		if costB, allowedB := p.Stops[i].costOn(&b); allowedA != allowedB || costA != costB {
			return false
		}
	}
	return true
}

func newVehicle(p *Problem, v *Vehicle, depot int) vehicle {
	unlimited := func(limit int) int {
		if limit == 0 {
			return math.MaxInt
		}
		return limit
	}
	return vehicle{
		depot: int32(depot), start: int32(v.Start), end: int32(v.End), reload: int32(v.Reload),
		restFrom: int32(v.Break.Earliest), restBy: int32(v.Break.Latest), rest: int32(v.Break.Duration),
		payload: unlimited(v.Payload), maxTrips: unlimited(v.MaxTrips), deck: v.Deck,
		firstTrip: v.TripCost + v.FixedCost,
		laterTrip: v.TripCost + p.Costs.PerWork*float64(v.Reload),
		perSquare: p.balanceRate(v),
		pay:       v.Pay, paid: v.Pay != Pay{}, level: noLevel,
		periods: v.periods(), absent: len(v.Away) > 0,
	}
}

func (m *model) addStops(p *Problem) {
	topPriority, topSetup := math.SmallestNonzeroFloat64, 0
	for _, s := range p.Stops {
		if s.Required {
			topPriority = max(topPriority, s.Priority)
		}
		if p.WalkDistance > 0 {
			topSetup = max(topSetup, s.Setup)
		}
	}
	for i := range p.Stops {
		s := &p.Stops[i]
		t := stop{
			load:    load{s.Weight, s.Large, s.Small},
			service: int32(s.Service), setup: int32(s.Setup), release: int32(s.Release),
			open: int32(max(s.Open, s.Release)), close: int32(s.Close), due: int32(s.due()),
			effort: s.Effort, windowed: s.hasWindows(),
		}
		if s.Close == 0 {
			t.close = MaxTime
		}
		if s.Required {
			t.urgency = 1 + int64(s.Priority/topPriority*urgencySteps)
		}
		least := m.addCharges(p, s)
		// At best a stop saves its own set-up and that of the next one.
		t.floor = p.Costs.PerWork * float64(s.Service-2*topSetup)
		t.gain = -least - t.floor
		if !math.IsInf(least, 1) && (s.Required || t.gain+p.mostRefund(s) > 0) {
			m.wanted = append(m.wanted, int32(i))
		}
		m.stops = append(m.stops, t)
	}
}

// mostRefund is the most that a stop can save by filling a wait and a day below its level.
func (p *Problem) mostRefund(s *Stop) float64 {
	perWait, perEffort := 0.0, 0.0
	for i := range p.Vehicles {
		perWait = max(perWait, p.Vehicles[i].Pay.PerWait)
	}
	for i := range p.Levels {
		perEffort = max(perEffort, -p.Levels[i].Slope(0))
	}
	return perWait*float64(s.Service) + perEffort*float64(s.Effort)
}

// addCharges appends the stop's charge on each vehicle, and returns the least.
func (m *model) addCharges(p *Problem, s *Stop) float64 {
	least := math.Inf(1)
	for i := range p.Vehicles {
		charge, allowed := s.costOn(&p.Vehicles[i])
		if !allowed {
			charge = math.Inf(1)
		} else if !s.Required {
			charge -= s.Prize
		}
		m.charge = append(m.charge, charge)
		least = min(least, charge)
	}
	return least
}

func (m *model) addArcs(p *Problem, places []int) {
	m.out, m.in = make([]arc, m.nodes*m.nodes), make([]arc, m.nodes*m.nodes)
	if p.WalkDistance > 0 {
		m.shared = make([]bool, m.nodes*m.nodes)
	}
	for a, from := range places {
		for b, to := range places {
			x := arc{cost: noRoad, travel: never}
			if p.reachable(from, to) {
				cost := p.driveCost(from, to)
				if b < len(m.stops) {
					if a < len(m.stops) && p.walkable(from, to) {
						m.shared[a*m.nodes+b] = true
					}
					cost += p.Costs.PerWork * float64(m.service(int32(a), int32(b)))
				}
				x = arc{cost: float32(cost), travel: p.Travel[from][to]}
			}
			m.out[a*m.nodes+b], m.in[b*m.nodes+a] = x, x
		}
	}
}

// driveCost is the cost of the road between two places.
func (p *Problem) driveCost(from, to int) float64 {
	if !p.reachable(from, to) {
		return noRoad
	}
	c := &p.Costs
	return c.PerDistance*float64(p.distance(from, to)) + (c.PerDriving+c.PerWork)*float64(p.Travel[from][to])
}

// withEqualUrgency is the model with all priorities alike, or nil if they are so already.
func (m *model) withEqualUrgency() *model {
	level, seen := *m, map[int64]bool{}
	level.stops = slices.Clone(m.stops)
	for i := range level.stops {
		if s := &level.stops[i]; s.urgency > 0 {
			seen[s.urgency], s.urgency = true, 1
		}
	}
	if len(seen) < 2 {
		return nil
	}
	return &level
}

// service is the time spent at a stop when it follows the given node.
func (m *model) service(from, to int32) int32 {
	s := &m.stops[to]
	if m.shared != nil && m.shared[int(from)*m.nodes+int(to)] {
		return s.service - s.setup
	}
	return s.service
}

func (m *model) arc(from, to int32) arc { return m.out[int(from)*m.nodes+int(to)] }

func (m *model) isStop(node int32) bool { return int(node) < len(m.stops) }

func (m *model) chargeOn(stop int32, vehicle int) float64 {
	return m.charge[int(stop)*len(m.vehicles)+vehicle]
}
