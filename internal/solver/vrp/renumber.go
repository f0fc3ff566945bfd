package vrp

import (
	"cmp"
	"slices"
)

// smallestPart is the number of stops whose order no longer matters: their arcs fill one line of the cache.
const smallestPart = 8

// numbering lists a problem's stops so that those close on the road are close in
// the list. The search works on the stops in that order: the arcs that one step
// reads then lie together in memory, and the next step reads much the same.
type numbering []int

func newNumbering(p *Problem) numbering {
	n := make(numbering, len(p.Stops))
	for i := range n {
		n[i] = i
	}
	if len(n) > 0 {
		n.bisect(p, 0, make([]int64, len(n)))
	}
	return n
}

// bisect orders the stops along the line between two that lie far apart, starting
// at the end nearer to the stop before them, and then does so within each half.
func (n numbering) bisect(p *Problem, before int, along []int64) {
	if len(n) <= smallestPart {
		return
	}
	apart := func(a, b int) int64 { return int64(p.Travel[p.Stops[a].Place][p.Stops[b].Place]) }
	farthest := func(from int) int {
		return slices.MaxFunc(n, func(a, b int) int { return cmp.Compare(apart(from, a), apart(from, b)) })
	}
	last := farthest(before)
	first := farthest(last)
	for _, stop := range n {
		a, b := apart(first, stop), apart(last, stop)
		along[stop] = a*a - b*b
	}
	slices.SortStableFunc(n, func(a, b int) int { return cmp.Compare(along[a], along[b]) })
	half := len(n) / 2
	n[:half].bisect(p, before, along)
	n[half:].bisect(p, n[half-1], along)
}

// apply returns the problem and a warm start for it, with the stops in this order.
func (n numbering) apply(p *Problem, start []Assignment) (*Problem, []Assignment) {
	ordered, position := *p, make([]int, len(n))
	ordered.Stops = make([]Stop, len(n))
	for i, stop := range n {
		ordered.Stops[i], position[stop] = p.Stops[stop], i
	}
	moved := make([]Assignment, len(start))
	for i, a := range start {
		moved[i].Vehicle = a.Vehicle
		for _, trip := range a.Trips {
			moved[i].Trips = append(moved[i].Trips, lookUp(position, trip))
		}
	}
	return &ordered, moved
}

// undo gives the stops of a solution their own numbers back.
func (n numbering) undo(s *Solution) {
	s.Missed, s.Skipped = lookUp(n, s.Missed), lookUp(n, s.Skipped)
	slices.Sort(s.Missed)
	slices.Sort(s.Skipped)
	others := s.Pool[min(len(s.Routes), len(s.Pool)):] // the pool's first routes share their visits with Routes
	for _, route := range slices.Concat(s.Routes, others) {
		for _, trip := range route.Trips {
			for i := range trip.Visits {
				trip.Visits[i].Stop = n[trip.Visits[i].Stop]
			}
		}
	}
}

func lookUp(table, indexes []int) (values []int) {
	for _, i := range indexes {
		values = append(values, table[i])
	}
	return values
}
