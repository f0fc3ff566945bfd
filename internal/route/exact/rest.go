package exact

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// takeBreak adds the driver's break, which the paper does not have, and returns
// the minutes of rest. Exactly one of these holds: the
// day starts after the break's window opens, it ends before that closes, or
// the driver rests before or after the drive to one node.
func (m *model) takeBreak() (restMin mip.Sum) {
	window, length := m.truck.BreakWindow, minutes(civil.Seconds(m.truck.BreakMin))
	if length <= 0 || window.Start <= m.truck.Shift.Start || window.End >= m.truck.Shift.End {
		return nil
	}
	opens, closes, shift := m.clock(int(window.Start)), m.clock(int(window.End)), m.clock(int(m.truck.Shift.End))
	late, early, begins := m.Binary(0), m.Binary(0), m.Continuous(opens, closes, 0)
	m.AtLeast(m.done(source).Plus(-opens, late), 0)
	m.AtMost(m.done(sink).Plus(shift-closes, early), shift)

	choices := mip.Sum{}.Plus(1, late).Plus(1, early)
	before, after := make([]mip.Var, len(m.nodes)), make([]mip.Var, len(m.nodes))
	for n := sink + 1; n < len(m.nodes); n++ {
		ready := m.ready(n, shift)
		// restAfter returns a binary that puts the break after the given part of the way to n.
		restAfter := func(part func(arc) int) mip.Var {
			here := m.Binary(0)
			free := m.spent(n, part).Plus(1, ready)
			resumes := m.done(n).PlusSum(-1, m.spent(n, func(a arc) int { return a.seconds() - part(a) }))
			m.AtMost(free.Plus(-1, begins).Plus(shift-opens, here), shift-opens)
			m.AtLeast(resumes.Plus(-1, begins).Plus(-closes-length, here), -closes)
			return here
		}
		before[n], after[n] = restAfter(func(arc) int { return 0 }), restAfter(func(a arc) int { return a.driveSec })
		here := mip.Sum{}.Plus(1, before[n]).Plus(1, after[n])
		m.AtLeast(m.visited(n).PlusSum(-1, here), 0)
		choices, restMin = choices.PlusSum(1, here), restMin.PlusSum(length, here)
	}
	m.Equal(choices, 1)
	m.AtMost(mip.Sum{}.Plus(1, begins).Plus(-length, late).Plus(-length, early), closes-length)

	m.guesses = append(m.guesses, func(w *warmStart) {
		w.values[begins] = opens
		switch {
		case len(w.breaks) > 0:
			pause := w.breaks[0]
			step := slices.IndexFunc(w.doneSec, func(done int) bool { return done >= int(pause.End) })
			n, place := m.path[step], after
			if int(pause.End)+m.arcs[m.between(m.path[step-1], n)].seconds() <= w.doneSec[step] {
				place = before
			}
			w.values[begins], w.values[place[n]] = m.clock(int(pause.Start)), 1
		case w.doneSec[0] >= int(window.Start):
			w.values[late] = 1
		default:
			w.values[early] = 1
		}
	})
	return restMin
}

// ready returns the time at which the work before node n ends.
func (m *model) ready(n int, shiftMin float64) mip.Var {
	ready := m.Continuous(0, shiftMin, 0)
	for _, a := range m.nodes[n].in {
		m.follow(a, ready, 0, 0)
	}
	m.guesses = append(m.guesses, func(w *warmStart) {
		if step := slices.Index(m.path, n); step > 0 {
			w.values[ready] = m.clock(w.doneSec[step-1])
		}
	})
	return ready
}
