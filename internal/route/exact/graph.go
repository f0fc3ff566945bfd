package exact

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// The nodes at which a truck's day starts and ends.
const (
	source = iota
	sink
)

// node is a visit, or the depot at some point of the day. Its work ends
// between earliest and latest, in seconds after midnight.
type node struct {
	visit            int // or routing.Yard
	opens            int // its work starts no sooner
	earliest, latest int
	required         bool
	in, out          []int // arcs
}

// arc is a drive or a reload, and the service at its end.
type arc struct {
	from, to             int
	driveSec, serviceSec int
	metres               int
}

func (a arc) seconds() int { return a.driveSec + a.serviceSec }

// group is the nodes of one trip: leaving the depot, the stops, and coming back.
type group struct {
	leave, back int
	stops       []int
}

// graph is one truck's day. A path from source to sink is a tour: it can leave
// a group only by way of the depot, and takes the groups in any order.
type graph struct {
	driver
	nodes  []node
	arcs   []arc
	groups []group
	path   []int // the nodes of the warm start
}

// newGraph returns the graph of a tour and, for each of its trips, the extra
// visits that the trip may take on.
func newGraph(d driver, start routing.Tour, extra [][]int, required func(visit int) bool) *graph {
	g := &graph{driver: d, path: []int{source}}
	g.addYard(true)
	g.addYard(true)
	for k, trip := range start {
		needed := slices.ContainsFunc(trip, required)
		gr := group{leave: g.addYard(needed), back: g.addYard(needed)}
		for _, v := range trip {
			gr.stops = append(gr.stops, g.addVisit(v, required(v)))
		}
		g.path = slices.Concat(g.path, []int{gr.leave}, gr.stops, []int{gr.back})
		for _, v := range extra[k] {
			gr.stops = append(gr.stops, g.addVisit(v, false))
		}
		g.groups = append(g.groups, gr)
	}
	g.path = append(g.path, sink)

	for n := range g.path[1:] {
		g.link(g.path[n], g.path[n+1])
	}
	for _, gr := range g.groups {
		g.linkDepot(gr)
		g.linkNeighbours(gr)
	}
	g.narrow()
	return g
}

func (g *graph) addYard(required bool) int {
	shift := g.truck.Shift
	g.nodes = append(g.nodes, node{visit: routing.Yard, opens: int(shift.Start), latest: int(shift.End), required: required})
	return len(g.nodes) - 1
}

func (g *graph) addVisit(visit int, required bool) int {
	n, window := g.addYard(required), g.in.Visits[visit].Customer.WindowsOn(g.in.Date).Span()
	at := &g.nodes[n]
	at.visit, at.opens, at.latest = visit, max(at.opens, int(window.Start)), min(at.latest, int(window.End))
	return n
}

// between returns the arc from one node to another, or -1.
func (g *graph) between(from, to int) int {
	for _, a := range g.nodes[from].out {
		if g.arcs[a].to == to {
			return a
		}
	}
	return -1
}

// link adds an arc, unless it is there or no clock allows it.
func (g *graph) link(from, to int) {
	tail, head := &g.nodes[from], &g.nodes[to]
	a := arc{from: from, to: to}
	switch {
	case from == source || to == sink:
	case tail.visit == routing.Yard && head.visit == routing.Yard:
		a.driveSec = g.reloadSec()
	default:
		a.driveSec, a.metres = g.in.Drive(tail.visit, head.visit), g.in.Roads.Distance(tail.visit+1, head.visit+1)
	}
	if head.visit != routing.Yard {
		a.serviceSec, _ = g.in.Service(tail.visit, head.visit)
	}
	if g.between(from, to) < 0 && max(tail.opens+a.driveSec, head.opens)+a.serviceSec <= head.latest {
		tail.out, head.in = append(tail.out, len(g.arcs)), append(head.in, len(g.arcs))
		g.arcs = append(g.arcs, a)
	}
}

func (g *graph) linkDepot(gr group) {
	g.link(source, gr.leave)
	g.link(gr.back, sink)
	for _, other := range g.groups {
		if other.leave != gr.leave {
			g.link(gr.back, other.leave)
		}
	}
	for _, n := range gr.stops {
		g.link(gr.leave, n)
		g.link(n, gr.back)
	}
}

// linkNeighbours joins each stop to its nearest on the trip, in both directions.
func (g *graph) linkNeighbours(gr group) {
	for _, n := range gr.stops {
		others := slices.DeleteFunc(slices.Clone(gr.stops), func(o int) bool { return o == n })
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(g.apart(n, a), g.apart(n, b)) })
		for _, o := range others[:min(g.p.Neighbours, len(others))] {
			g.link(n, o)
			g.link(o, n)
		}
	}
}

// apart returns the seconds of driving from one node to another and back.
func (g *graph) apart(a, b int) int {
	v, w := g.nodes[a].visit, g.nodes[b].visit
	return g.in.Drive(v, w) + g.in.Drive(w, v)
}

func (g *graph) reloadSec() int { return civil.Seconds(g.in.Depot.ReloadMin) }
