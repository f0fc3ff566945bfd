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
func (m *model) addNeighbours(p *Problem) {
	m.near = make([][]int32, len(m.stops))
	keys := make([]uint64, 0, len(m.wanted))
	sum, count := 0.0, 0
	for _, a := range m.wanted {
		from := p.Stops[a].Place
		keys = keys[:0]
		for _, b := range m.wanted {
			if to := p.Stops[b].Place; a != b {
				// The bits of a float that is not negative sort as its value does.
				cost := float32(min(p.driveCost(from, to), p.driveCost(to, from)))
				keys = append(keys, uint64(math.Float32bits(cost))<<32|uint64(b))
			}
		}
		slices.Sort(keys)
		m.near[a] = append(make([]int32, 0, nearCount+1), a)
		for rank, key := range keys[:min(len(keys), nearCount)] {
			m.near[a] = append(m.near[a], int32(uint32(key)))
			if cost := math.Float32frombits(uint32(key >> 32)); rank < unitCount && cost < noRoad {
				sum, count = sum+float64(cost), count+1
			}
		}
		m.stops[a].remoteness = noRoad
		for _, v := range p.Vehicles {
			m.stops[a].remoteness = min(m.stops[a].remoteness, p.driveCost(v.Depot, from))
		}
	}
	m.unit = 1
	if sum > 0 {
		m.unit = 2 * sum / float64(count)
	}
}
