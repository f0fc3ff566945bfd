package exact

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// cutSubtours tightens the relaxation with the subtour cuts that it is likely
// to break: those of two stops, and those of each cluster that forms as the
// nearest stops are joined one by one.
func (m *model) cutSubtours(gr group) {
	var pairs [][]int
	cluster := map[int][]int{}
	for i, a := range gr.stops {
		cluster[a] = []int{a}
		for _, b := range gr.stops[:i] {
			pairs = append(pairs, []int{a, b})
		}
	}
	slices.SortStableFunc(pairs, func(p, q []int) int { return cmp.Compare(m.apart(p[0], p[1]), m.apart(q[0], q[1])) })
	for _, pair := range pairs {
		a, b := pair[0], pair[1]
		if m.between(a, b) >= 0 && m.between(b, a) >= 0 {
			m.cutSubtour(pair)
		}
		if slices.Contains(cluster[a], b) {
			continue
		}
		joined := slices.Concat(cluster[a], cluster[b])
		for _, n := range joined {
			cluster[n] = joined
		}
		if len(joined) > len(pair) {
			m.cutSubtour(joined)
		}
	}
}

// cutSubtour makes the truck enter a set of nodes from outside if it visits one of them.
func (m *model) cutSubtour(set []int) {
	var entries mip.Sum
	witness := set[0]
	for _, n := range set {
		if m.nodes[n].required {
			witness = n
		}
		for _, a := range m.nodes[n].in {
			if !slices.Contains(set, m.arcs[a].from) {
				entries = entries.Plus(1, m.z[a])
			}
		}
	}
	m.AtLeast(entries.PlusSum(-1, m.visited(witness)), 0)
}

// cutViolation is how far a cut must be broken to be worth a row.
const cutViolation = 0.02

// cutBroken adds the subtour cuts that values break, and reports whether there were any.
func (m *model) cutBroken(values []float64) bool {
	var sets [][]int
	for _, gr := range m.groups {
		for _, n := range gr.stops {
			set := m.starved(gr, n, values)
			if set != nil && !slices.ContainsFunc(sets, func(s []int) bool { return slices.Equal(s, set) }) {
				sets = append(sets, set)
				m.cutSubtour(set)
			}
		}
	}
	return len(sets) > 0
}

// starved returns the smallest set of stops around target that a fractional
// solution enters less than once, or nil. It pushes flow back from target to
// the depot along augmenting paths.
func (m *model) starved(gr group, target int, values []float64) []int {
	const noise = 1e-6
	flow := make([]float64, len(m.arcs))
	for need := m.visited(target).At(values) - cutViolation; need > 0; {
		type step struct {
			arc, toward int
			sign, room  float64
		}
		steps := map[int]step{target: {room: 1}}
		reached := []int{target}
		for i := 0; i < len(reached) && reached[i] != gr.leave; i++ {
			n := reached[i]
			reach := func(other, a int, sign, room float64) {
				if _, seen := steps[other]; !seen && room > noise {
					steps[other], reached = step{a, n, sign, min(room, steps[n].room)}, append(reached, other)
				}
			}
			for _, a := range m.nodes[n].in {
				reach(m.arcs[a].from, a, 1, values[m.z[a]]-flow[a])
			}
			for _, a := range m.nodes[n].out {
				reach(m.arcs[a].to, a, -1, flow[a])
			}
		}
		path, found := steps[gr.leave]
		if !found {
			slices.Sort(reached)
			return reached
		}
		for n := gr.leave; n != target; n = steps[n].toward {
			flow[steps[n].arc] += steps[n].sign * path.room
		}
		need -= path.room
	}
	return nil
}
