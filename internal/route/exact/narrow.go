package exact

import "slices"

// far is later than any time of day, in seconds, and safe to add up.
const far = 1 << 24

// narrow sets each node's earliest and latest time to what its trip allows:
// the truck has to get there, and back, and to every required stop.
func (g *graph) narrow() {
	for n := range g.nodes {
		g.nodes[n].earliest = g.nodes[n].opens
	}
	for _, gr := range g.groups {
		leave, back := &g.nodes[gr.leave], &g.nodes[gr.back]
		out, home := g.quickest(gr, gr.leave), g.quickestHome(gr)
		for _, n := range gr.stops {
			at, serviceSec := &g.nodes[n], far
			for _, a := range at.in {
				serviceSec = min(serviceSec, g.arcs[a].serviceSec)
			}
			at.earliest = min(max(leave.opens+out[n], at.opens+serviceSec), at.latest+1)
			at.earliest = max(at.earliest, leave.opens) // a window may have closed before the shift starts
			at.latest = max(min(at.latest, back.latest-home[n]), 0)
			if at.required {
				leave.latest, back.earliest = min(leave.latest, at.latest-out[n]), max(back.earliest, at.earliest+home[n])
			}
		}
		back.earliest, leave.latest = max(back.earliest, leave.opens+g.leastSec(gr)), min(leave.latest, back.latest-g.leastSec(gr))
	}
}

// quickest returns the least seconds from the end of work at one node of a
// trip to the end of work at each other.
func (g *graph) quickest(gr group, from int) []int {
	seconds := slices.Repeat([]int{far}, len(g.nodes))
	seconds[from] = 0
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, i := range g.nodes[queue[0]].out {
			if a := g.arcs[i]; a.from != gr.back && seconds[a.from]+a.seconds() < seconds[a.to] {
				seconds[a.to], queue = seconds[a.from]+a.seconds(), append(queue, a.to)
			}
		}
	}
	return seconds
}

// quickestHome returns the least seconds from each stop of a trip to the depot.
func (g *graph) quickestHome(gr group) []int {
	seconds := make([]int, len(g.nodes))
	for _, n := range gr.stops {
		seconds[n] = g.quickest(gr, n)[gr.back]
	}
	return seconds
}

// leastSec returns a length that a trip cannot undercut: the quickest way into
// each of its required nodes. Its first stop is reached from the depot.
func (g *graph) leastSec(gr group) int {
	sum, firstExtra := 0, far
	for _, n := range append(slices.Clone(gr.stops), gr.back) {
		least := 0
		if g.nodes[n].required {
			least = far
			for _, a := range g.nodes[n].in {
				least = min(least, g.arcs[a].seconds())
			}
		}
		if a := g.between(gr.leave, n); a >= 0 {
			firstExtra = min(firstExtra, g.arcs[a].seconds()-least)
		}
		sum += least
	}
	return sum + firstExtra
}
