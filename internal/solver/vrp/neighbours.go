package vrp

import (
	"math"
	"slices"
)

const (
	// nearCount bounds how far from its seed a ruin can reach.
	nearCount = 100
	// unitCount is how many of each stop's neighbours set the least scale of
	// temperatures: twice the mean drive to them.
	unitCount = 10
)

// addNeighbours ranks each wanted stop's neighbours by the cheaper direction, and
// measures the cost of a typical short drive.
func (m *model) addNeighbours(p *Problem, places []int) {
	m.near = make([][]int32, len(m.stops))
	serviceCost := make([]float32, len(m.stops))
	for b := range m.stops {
		serviceCost[b] = float32(m.perWork * float64(m.stops[b].service))
	}
	keys := make([]uint64, len(m.wanted))
	sum, count := 0.0, 0
	for i, a := range m.wanted {
		in, out := m.costs.rows(a, m.nodes)
		for k, b := range m.wanted {
			// The bits of a float that is not negative sort as its value does.
			cost := max(min(out[b]-serviceCost[b], in[b]-serviceCost[a]), 0)
			keys[k] = uint64(math.Float32bits(cost))<<32 | uint64(b)
		}
		keys[i] = keys[0]
		m.near[a] = append(make([]int32, 0, nearCount+1), a)
		for rank, key := range least(keys[1:], nearCount) {
			m.near[a] = append(m.near[a], int32(uint32(key)))
			if cost := math.Float32frombits(uint32(key >> 32)); rank < unitCount && cost < anyPrice {
				sum, count = sum+float64(cost), count+1
			}
		}
		m.stops[a].remoteness = noRoad
		for _, depot := range places[len(m.stops):] {
			m.stops[a].remoteness = min(m.stops[a].remoteness, p.driveCost(depot, places[a]))
		}
	}
	m.unit = 1
	if sum > 0 {
		m.unit = 2 * sum / float64(count)
	}
}

// least returns the count least of distinct keys in order, without sorting the rest. It reorders keys.
func least(keys []uint64, count int) []uint64 {
	for low, high := 0, len(keys); low < count && count < high; {
		middle := (low + high) / 2
		pivot, below := keys[middle], low
		keys[middle] = keys[high-1]
		for i := low; i < high-1; i++ {
			key := keys[i]
			keys[i], keys[below] = keys[below], key
			if key < pivot {
				below++
			}
		}
		keys[high-1], keys[below] = keys[below], pivot
		if below < count {
			low = below + 1
		} else {
			high = below
		}
	}
	keys = keys[:min(len(keys), count)]
	slices.Sort(keys)
	return keys
}
