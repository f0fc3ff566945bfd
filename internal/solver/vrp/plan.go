package vrp

import "slices"

// score ranks solutions: more urgency served first, then less cost.
type score struct {
	urgency int64
	cost    float64
}

// beats says whether s is better than o, given an allowance on o's cost.
func (s score) beats(o score, allowance float64) bool {
	if s.urgency != o.urgency {
		return s.urgency > o.urgency
	}
	return s.cost < o.cost+allowance
}

// plan is a stored solution: each vehicle's nodes, depot visits included.
type plan struct {
	nodes [][]int32
	score
}

func (p *plan) clone() plan {
	c := plan{score: p.score}
	for _, nodes := range p.nodes {
		c.nodes = append(c.nodes, slices.Clone(nodes))
	}
	return c
}

// restore replaces the solution by a stored one.
func (s *state) restore(p *plan) {
	for i := range s.routes {
		s.empty(i)
	}
	for i := range s.routes {
		s.assign(&s.routes[i], p.nodes[i])
	}
	s.commit()
	s.recount()
}

// store copies the committed solution into p, reusing its memory.
func (s *state) store(p *plan) {
	if p.nodes == nil {
		p.nodes = make([][]int32, len(s.routes))
	}
	for i := range s.routes {
		p.nodes[i] = appendNodes(p.nodes[i][:0], s.routes[i].visits)
	}
	p.score = s.score
}

func appendNodes(nodes []int32, visits []visit) []int32 {
	for i := range visits {
		nodes = append(nodes, visits[i].node)
	}
	return nodes
}
