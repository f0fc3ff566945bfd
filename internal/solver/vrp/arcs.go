package vrp

import "slices"

// tile is the side of the squares in which a matrix is transposed, small enough for the cache.
const tile = 32

// arc is the drive to a node. Its cost includes a stop's service.
type arc struct {
	cost   float32
	travel int32
}

// addArcs lays out the roads between the nodes, which are at the given places.
func (m *model) addArcs(p *Problem, places []int) {
	n, stops := m.nodes, len(m.stops)
	m.out = make([]arc, n*n)
	if p.WalkDistance > 0 {
		m.shared = make([]bool, n*n)
	}
	serviceCost := make([]float64, n)
	for b := range m.stops {
		serviceCost[b] = m.perWork * float64(m.stops[b].service)
	}
	perDistance, perTravel := p.Costs.PerDistance, p.Costs.PerDriving+p.Costs.PerWork
	var walks [][2]int
	for a, from := range places {
		travel, distance, row := p.Travel[from], p.Travel[from], m.out[a*n:(a+1)*n]
		if p.Distance != nil {
			distance = p.Distance[from]
		}
		for b, to := range places {
			t, d := travel[to], distance[to]
			row[b] = arc{cost: float32(perDistance*float64(d) + perTravel*float64(t) + serviceCost[b]), travel: t}
			if t < 0 || d < 0 {
				row[b] = arc{cost: noRoad, travel: never}
			}
			if m.shared != nil && d >= 0 && int(d) <= p.WalkDistance && max(a, b) < stops {
				walks = append(walks, [2]int{a, b}, [2]int{b, a})
			}
		}
	}
	for _, walk := range walks {
		if i := walk[0]*n + walk[1]; !m.shared[i] && m.out[i].travel != never {
			m.shared[i] = true
			service := m.perWork * float64(m.service(int32(walk[0]), int32(walk[1])))
			m.out[i].cost = float32(p.driveCost(places[walk[0]], places[walk[1]]) + service)
		}
	}
	if m.in = transposed(m.out, n); slices.Equal(m.in, m.out) {
		m.in = m.out // half the memory to read
	}
}

func transposed(matrix []arc, n int) []arc {
	other := make([]arc, n*n)
	for top := 0; top < n; top += tile {
		for b := range n {
			for a := top; a < min(top+tile, n); a++ {
				other[b*n+a] = matrix[a*n+b]
			}
		}
	}
	return other
}

// driveCost is the cost of the road between two places.
func (p *Problem) driveCost(from, to int) float64 {
	if !p.reachable(from, to) {
		return noRoad
	}
	c := &p.Costs
	return c.PerDistance*float64(p.distance(from, to)) + (c.PerDriving+c.PerWork)*float64(p.Travel[from][to])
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
