package vrp

import (
	"math"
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
	// costs are those of the arcs, with the service of the stop that each leads to. travels are their times.
	costs   matrix[float32]
	travels matrix[int32]
	// shared[a*nodes+b] says that b saves its set-up after a. Nil when parking is not shared.
	shared []bool
	// kinds lists, for each kind of vehicle, those that are of it.
	kinds [][]int
	// charge[stop*len(kinds)+kind] is the day and truck cost less the prize, +Inf if forbidden.
	charge []float64
	// wanted lists the stops that can be worth serving, near[s] those closest to s, itself first.
	wanted []int32
	near   [][]int32
	// unit is the cost of a typical short drive: the scale of temperatures.
	unit    float64
	perWork float64
	days    int
	delay   float64
	levels  []Level
	// refunds says that serving a stop can lower some cost: it may fill a wait, or a day below its level.
	refunds bool
	// hasChoices says that some stop lists windows, or some vehicle is away for a while.
	hasChoices bool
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

func newModel(p *Problem) *model {
	m := &model{perWork: p.Costs.PerWork, delay: p.Delay, refunds: len(p.Levels) > 0}
	places := make([]int, len(p.Stops))
	for i, s := range p.Stops {
		places[i] = s.Place
	}
	for i := range p.Vehicles {
		v := &p.Vehicles[i]
		if !slices.ContainsFunc(p.Vehicles[:i], func(u Vehicle) bool { return u.Day == v.Day }) {
			m.days++
		}
		m.refunds = m.refunds || v.Pay != Pay{}
		depot := slices.Index(places[len(p.Stops):], v.Depot)
		if depot < 0 {
			depot = len(places) - len(p.Stops)
			places = append(places, v.Depot)
		}
		m.vehicles = append(m.vehicles, newVehicle(p, v, len(p.Stops)+depot))
		kind := slices.IndexFunc(m.kinds, func(kind []int) bool { return p.alike(p.Vehicles[kind[0]], *v) })
		if kind < 0 {
			kind, m.kinds = len(m.kinds), append(m.kinds, nil)
		}
		m.vehicles[i].kind, m.kinds[kind] = kind, append(m.kinds[kind], i)
	}
	m.nodes = len(places)
	m.addLevels(p)
	m.addStops(p)
	m.addWindows(p)
	m.addArcs(p, places)
	m.addNeighbours(p, places)
	return m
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

// addCharges appends the stop's charge on each kind of vehicle, and returns the least.
func (m *model) addCharges(p *Problem, s *Stop) float64 {
	least := math.Inf(1)
	for _, kind := range m.kinds {
		v := &p.Vehicles[kind[0]]
		charge, allowed := s.costOn(v)
		if !allowed || !m.vehicles[kind[0]].holds(load{s.Weight, s.Large, s.Small}) || !s.hasTimeOn(v) {
			charge = math.Inf(1)
		} else if !s.Required {
			charge -= s.Prize
		}
		m.charge = append(m.charge, charge)
		least = min(least, charge)
	}
	return least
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

func (m *model) isStop(node int32) bool { return int(node) < len(m.stops) }

func (m *model) chargeOn(stop int32, v *vehicle) float64 {
	return m.charge[int(stop)*len(m.kinds)+v.kind]
}
