package exact

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// orderTrips tightens the order of the trips, which the arcs between them
// leave loose in the relaxation. It splits each trip's times over the places
// that it may have in the day, and makes each place start after the one before.
func (m *model) orderTrips() {
	count := len(m.groups)
	if count < 2 || slices.ContainsFunc(m.groups, func(gr group) bool { return !m.nodes[gr.leave].required }) {
		return
	}
	taken, gaps := make([]mip.Sum, count), make([]mip.Sum, count+1)
	m.places = make([][]mip.Var, count)
	for j, gr := range m.groups {
		var once mip.Sum
		leaves, backs := m.done(gr.leave), m.done(gr.back)
		for k := range count {
			here, leave, back := m.placeTrip(gr, j == k)
			m.places[j] = append(m.places[j], here)
			once, taken[k] = once.Plus(1, here), taken[k].Plus(1, here)
			leaves, backs = leaves.Plus(-1, leave), backs.Plus(-1, back)
			gaps[k], gaps[k+1] = gaps[k].Plus(1, leave), gaps[k+1].Plus(-1, back)
		}
		m.Equal(once, 1)
		m.Equal(leaves, 0)
		m.Equal(backs, 0)
	}
	for k := range count {
		m.Equal(taken[k], 1)
		if k > 0 {
			m.AtLeast(gaps[k], minutes(m.reloadSec()))
		}
	}
	m.AtLeast(gaps[count].PlusSum(1, m.done(sink)), 0)
	for j, gr := range m.groups {
		m.Equal(m.taking(source, gr.leave).Plus(-1, m.places[j][0]), 0)
		m.Equal(m.taking(gr.back, sink).Plus(-1, m.places[j][count-1]), 0)
		for i, other := range m.groups {
			for k := 1; k < count && i != j; k++ {
				m.AtLeast(m.taking(gr.back, other.leave).Plus(-1, m.places[j][k-1]).Plus(-1, m.places[i][k]), -1)
			}
		}
	}
}

// placeTrip returns a binary for a trip's having one place in the day, and
// the times at which it then leaves and is back; both are 0 otherwise.
func (m *model) placeTrip(gr group, inStart bool) (here, leave, back mip.Var) {
	here, leave, back = m.Binary(0), m.Continuous(0, mip.Inf, 0), m.Continuous(0, mip.Inf, 0)
	m.AtMost(mip.Sum{}.Plus(1, leave).Plus(-m.clock(m.nodes[gr.leave].latest), here), 0)
	m.AtMost(mip.Sum{}.Plus(1, back).Plus(-m.clock(m.nodes[gr.back].latest), here), 0)
	m.AtLeast(mip.Sum{}.Plus(1, back).Plus(-m.clock(m.nodes[gr.back].earliest), here), 0)
	m.AtLeast(mip.Sum{}.Plus(1, back).Plus(-1, leave).Plus(-minutes(m.leastSec(gr)), here), 0)
	if inStart {
		m.guesses = append(m.guesses, func(w *warmStart) {
			w.values[here], w.values[leave], w.values[back] = 1, m.done(gr.leave).At(w.values), m.done(gr.back).At(w.values)
		})
	}
	return here, leave, back
}

// taking is 1 if the truck goes straight from one node to another.
func (m *model) taking(from, to int) mip.Sum {
	if a := m.between(from, to); a >= 0 {
		return mip.Sum{}.Plus(1, m.z[a])
	}
	return nil
}
