package exact

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// mostHours is how many openings, and how many closings, of one trip get rows
// of their own. Each takes a variable for every arc of the trip.
const mostHours = 3

// boundWaits lets the relaxation see the waiting that windows cause, which it
// otherwise averages away. All its rows hold for every tour.
func (m *model) boundWaits(gr group) {
	if !m.nodes[gr.leave].required {
		return
	}
	var work mip.Sum
	var openings, closings []int
	for _, n := range gr.stops {
		work = work.PlusSum(1, m.spent(n, arc.seconds))
		if opens, closes := m.hours(n); m.nodes[n].required {
			if opens > int(m.truck.Shift.Start) {
				openings = append(openings, opens)
			}
			if closes < int(m.truck.Shift.End) {
				closings = append(closings, closes)
			}
		}
	}
	work = work.PlusSum(1, m.spent(gr.back, arc.seconds))
	m.AtLeast(m.done(gr.back).PlusSum(-1, m.done(gr.leave)).PlusSum(-1, work), 0)
	m.AtLeast(m.done(sink).PlusSum(-1, m.done(gr.back)), 0)

	slices.Sort(openings)
	slices.Sort(closings)
	openings, closings = slices.Compact(openings), slices.Compact(closings)
	for _, hour := range openings[max(len(openings)-mostHours, 0):] {
		m.boundTail(gr, hour)
	}
	for _, hour := range closings[:min(len(closings), mostHours)] {
		m.boundHead(gr, hour)
	}
}

func (m *model) hours(n int) (opens, closes int) {
	window := m.in.Visits[m.nodes[n].visit].Customer.WindowsOn(m.in.Date).Span()
	return int(window.Start), int(window.End)
}

// boundTail says that all of a trip from its first stop that opens at hour or
// later is driven after that hour.
func (m *model) boundTail(gr group, hour int) {
	late := func(n int) bool { opens, _ := m.hours(n); return m.nodes[n].required && opens >= hour }
	head := m.stretch(gr, late, false)
	var tail mip.Sum
	for _, n := range append(slices.Clone(gr.stops), gr.back) {
		tail = tail.PlusSum(1, m.spent(n, arc.seconds))
	}
	for _, t := range head {
		a := m.arcs[t.arc]
		if a.to != gr.back && late(a.to) {
			tail = tail.Plus(-minutes(a.driveSec), t.share)
		} else {
			tail = tail.Plus(-minutes(a.seconds()), t.share)
		}
	}
	m.AtLeast(m.done(gr.back).PlusSum(-1, tail), m.clock(hour))
}

// boundHead says that all of a trip up to its last stop that closes by hour is
// driven before that hour.
func (m *model) boundHead(gr group, hour int) {
	early := func(n int) bool { _, closes := m.hours(n); return m.nodes[n].required && closes <= hour }
	head := m.done(gr.leave)
	for _, n := range append(slices.Clone(gr.stops), gr.back) {
		head = head.PlusSum(1, m.spent(n, arc.seconds))
	}
	for _, t := range m.stretch(gr, early, true) {
		head = head.Plus(-minutes(m.arcs[t.arc].seconds()), t.share)
	}
	m.AtMost(head, m.clock(hour))
}

// part is an arc, and a variable that is 1 if it lies on a stretch.
type part struct {
	arc   int
	share mip.Var
}

// stretch adds a unit of flow along the trip, from the depot to the first
// marked stop or, backward, from the last marked stop to the depot.
func (m *model) stretch(gr group, marked func(n int) bool, backward bool) []part {
	yard, farYard := gr.leave, gr.back
	onward := func(n int) []int { return m.nodes[n].out }
	next := func(a int) int { return m.arcs[a].to }
	if backward {
		yard, farYard = farYard, yard
		onward = func(n int) []int { return m.nodes[n].in }
		next = func(a int) int { return m.arcs[a].from }
	}
	passed := append(slices.DeleteFunc(slices.Clone(gr.stops), marked), yard)
	var parts []part
	net := make([]mip.Sum, len(m.nodes))
	shareOf := map[int]mip.Var{}
	for _, n := range passed {
		for _, a := range onward(n) {
			if next(a) == farYard {
				continue
			}
			share := m.Continuous(0, 1, 0)
			m.AtMost(mip.Sum{}.Plus(1, share).Plus(-1, m.z[a]), 0)
			parts, shareOf[a] = append(parts, part{a, share}), share
			net[n], net[next(a)] = net[n].Plus(1, share), net[next(a)].Plus(-1, share)
		}
	}
	for _, n := range passed[:len(passed)-1] {
		m.Equal(net[n], 0)
	}
	m.Equal(net[yard], 1)
	m.guesses = append(m.guesses, func(w *warmStart) {
		for n := yard; slices.Contains(passed, n); {
			a := onward(n)[slices.IndexFunc(onward(n), func(a int) bool { return w.values[m.z[a]] == 1 })]
			w.values[shareOf[a]], n = 1, next(a)
		}
	})
	return parts
}
