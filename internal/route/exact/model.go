package exact

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// model holds the rows that problems 5.1 and 5.2 share, over the variables
//
//	z[a]  1 if the truck takes arc a
//	t[n]  when work at node n ends, in minutes after the shift starts
type model struct {
	*graph
	mip.Model
	z, t   []mip.Var
	places [][]mip.Var // [j][k] is 1 if trip j is the kth of the day
	// guesses give the other variables their values in the warm start.
	guesses []func(w *warmStart)
}

// newModel returns the model with the given costs for an arc and for a minute
// of the time of return.
func newModel(g *graph, arcCost func(arc) float64, returnCost float64) *model {
	m := &model{graph: g}
	for _, a := range g.arcs {
		m.z = append(m.z, m.Binary(arcCost(a)))
	}
	for n, at := range g.nodes { // (16) and (17), (24) and (25)
		cost := 0.0
		if n == sink {
			cost = returnCost
		}
		m.t = append(m.t, m.Continuous(m.clock(at.earliest), m.clock(max(at.latest, at.earliest)), cost))
	}
	m.conserveFlow()
	m.passTime(m.takeBreak())
	m.orderInstantArcs()
	m.orderTrips()
	for _, gr := range g.groups {
		m.limitLoad(gr)
		m.cutSubtours(gr)
		m.boundWaits(gr)
		m.avoidGaps(gr)
	}
	return m
}

// clock converts seconds after midnight to the model's time.
func (m *model) clock(seconds int) float64 { return minutes(seconds - int(m.truck.Shift.Start)) }

// taken is how many of some arcs the truck takes.
func (m *model) taken(arcs []int) mip.Sum {
	var s mip.Sum
	for _, a := range arcs {
		s = s.Plus(1, m.z[a])
	}
	return s
}

// visited is 1 if the truck comes to node n.
func (m *model) visited(n int) mip.Sum { return m.taken(m.nodes[n].in) }

// done is when work at node n ends.
func (m *model) done(n int) mip.Sum { return mip.Sum{}.Plus(1, m.t[n]) }

// spent is the minutes of some part of the arc by which the truck comes to node n.
func (m *model) spent(n int, seconds func(arc) int) mip.Sum {
	var s mip.Sum
	for _, a := range m.nodes[n].in {
		s = s.Plus(minutes(seconds(m.arcs[a])), m.z[a])
	}
	return s
}

// conserveFlow adds (11) to (14), and (20) to (22).
func (m *model) conserveFlow() {
	m.Equal(m.taken(m.nodes[source].out), 1)
	for n := sink + 1; n < len(m.nodes); n++ {
		m.Equal(m.visited(n).PlusSum(-1, m.taken(m.nodes[n].out)), 0)
		switch at := m.nodes[n]; {
		case at.required:
			m.Equal(m.visited(n), 1)
		case at.earliest > at.latest:
			m.Equal(m.visited(n), 0)
		default:
			m.AtMost(m.visited(n), 1)
		}
	}
}

// passTime adds (18) and (26): along an arc that is taken, and only there, time
// passes. The day as a whole lasts at least as long as its work and its rest.
func (m *model) passTime(restMin mip.Sum) {
	day := m.done(sink).PlusSum(-1, m.done(source)).PlusSum(-1, restMin)
	for i, a := range m.arcs {
		m.follow(i, m.t[a.to], m.clock(m.nodes[a.to].earliest), minutes(a.seconds()))
		day = day.Plus(-minutes(a.seconds()), m.z[i])
	}
	m.AtLeast(day, 0)
	for n, at := range m.nodes {
		// The service depends on the arc where parking is shared.
		if wait := at.opens - int(m.truck.Shift.Start); wait > 0 {
			m.AtLeast(m.done(n).PlusSum(-1, m.spent(n, func(a arc) int { return wait + a.serviceSec })), 0)
		}
	}
}

// follow puts a time, which is never below least, at least gapMin after the
// work at the start of an arc if that arc is taken. M is the tightest possible.
func (m *model) follow(arc int, time mip.Var, least, gapMin float64) {
	from := m.arcs[arc].from
	bigM := m.clock(max(m.nodes[from].latest, m.nodes[from].earliest)) + gapMin - least
	if bigM > 0 {
		m.AtLeast(mip.Sum{}.Plus(1, time).Plus(-1, m.t[from]).Plus(-bigM, m.z[arc]), gapMin-bigM)
	}
}

// orderInstantArcs adds (15) and (23). The passing of time already rules out
// every subtour but one that takes none, so only such arcs need an order.
func (m *model) orderInstantArcs() {
	order := map[int]mip.Var{}
	size := float64(len(m.nodes))
	place := func(n int) mip.Var {
		if _, made := order[n]; !made {
			u := m.Continuous(0, size-1, 0)
			order[n] = u
			m.guesses = append(m.guesses, func(w *warmStart) { w.values[u] = float64(max(slices.Index(m.path, n), 0)) })
		}
		return order[n]
	}
	for i, a := range m.arcs {
		if a.seconds() == 0 && a.from != source && a.to != sink {
			m.AtMost(mip.Sum{}.Plus(1, place(a.from)).Plus(-1, place(a.to)).Plus(size, m.z[i]), size-1)
		}
	}
}

// limitLoad keeps a trip that may take extra visits within the payload and the
// exact deck table. One binary for each entry of the table says which holds.
func (m *model) limitLoad(gr group) {
	var visits []int
	var kg, large, small mip.Sum
	for _, n := range gr.stops {
		c := m.in.Visits[m.nodes[n].visit].Customer
		l, s := c.Deck()
		kg = kg.PlusSum(c.LoadKg(), m.visited(n))
		large, small = large.PlusSum(float64(l), m.visited(n)), small.PlusSum(float64(s), m.visited(n))
		visits = append(visits, m.nodes[n].visit)
	}
	if m.truck.Holds(m.in.Load(visits)) {
		return
	}
	m.AtMost(kg, m.truck.PayloadKg)
	var entries mip.Sum
	carried := slices.Clone(large)
	for l, room := range m.truck.Deck {
		entry := m.Binary(0)
		entries, large, small = entries.Plus(1, entry), large.Plus(-float64(l), entry), small.Plus(-float64(room), entry)
	}
	m.Equal(entries, 1)
	m.Equal(large, 0)
	m.AtMost(small, 0)
	m.guesses = append(m.guesses, func(w *warmStart) { w.values[entries[int(carried.At(w.values))].Var] = 1 })
}

// tour reads the truck's tour from a solution.
func (m *model) tour(s *mip.Solution) routing.Tour {
	var tour routing.Tour
	var trip []int
	for n := source; n != sink; {
		out := m.nodes[n].out
		n = m.arcs[out[slices.IndexFunc(out, func(a int) bool { return s.Chosen(m.z[a]) })]].to
		if visit := m.nodes[n].visit; visit != routing.Yard {
			trip = append(trip, visit)
		} else if len(trip) > 0 {
			tour, trip = append(tour, trip), nil
		}
	}
	return tour
}
