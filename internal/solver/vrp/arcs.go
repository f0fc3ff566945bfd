package vrp

import "slices"

// tile is the side of the squares in which a matrix is transposed, small enough for the cache.
const tile = 32

// matrix holds a value for each arc, twice: out[a*n+b] and in[b*n+a] are both of
// the arc from a to b, so that placing one stop reads two rows and no column.
type matrix[T float32 | int32] struct{ out, in []T }

func newMatrix[T float32 | int32](out []T, n int) matrix[T] {
	in := make([]T, n*n)
	for top := 0; top < n; top += tile {
		for b := range n {
			for a := top; a < min(top+tile, n); a++ {
				in[b*n+a] = out[a*n+b]
			}
		}
	}
	if slices.Equal(in, out) {
		in = out // half the memory to read
	}
	return matrix[T]{out, in}
}

// rows returns the arcs into a node and out of it.
func (x *matrix[T]) rows(node int32, n int) (to, from []T) {
	row := int(node) * n
	return x.in[row : row+n], x.out[row : row+n]
}

// addArcs lays out the roads between the nodes, which are at the given places.
func (m *model) addArcs(p *Problem, places []int) {
	n, stops := m.nodes, len(m.stops)
	costs, travels := make([]float32, n*n), make([]int32, n*n)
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
		travel, distance := p.Travel[from], p.Travel[from]
		costRow, travelRow := costs[a*n:(a+1)*n], travels[a*n:(a+1)*n]
		if p.Distance != nil {
			distance = p.Distance[from]
		}
		for b, to := range places {
			t, d := travel[to], distance[to]
			costRow[b], travelRow[b] = float32(perDistance*float64(d)+perTravel*float64(t)+serviceCost[b]), t
			if t < 0 || d < 0 {
				costRow[b], travelRow[b] = noRoad, never
			}
			if m.shared != nil && d >= 0 && int(d) <= p.WalkDistance && max(a, b) < stops {
				walks = append(walks, [2]int{a, b}, [2]int{b, a})
			}
		}
	}
	for _, walk := range walks {
		if i := walk[0]*n + walk[1]; !m.shared[i] && travels[i] != never {
			m.shared[i] = true
			service := m.perWork * float64(m.service(int32(walk[0]), int32(walk[1])))
			costs[i] = float32(p.driveCost(places[walk[0]], places[walk[1]]) + service)
		}
	}
	m.costs, m.travels = newMatrix(costs, n), newMatrix(travels, n)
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

func (m *model) arcCost(from, to int32) float32 { return m.costs.out[int(from)*m.nodes+int(to)] }

func (m *model) arcTravel(from, to int32) int32 { return m.travels.out[int(from)*m.nodes+int(to)] }
