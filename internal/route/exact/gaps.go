package exact

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// avoidGaps keeps a trip out of its truck's hours off, and each of its services
// out of the gaps between its customer's windows. The paper has neither.
func (m *model) avoidGaps(gr group) {
	for _, off := range m.truck.Off {
		m.avoid(off, m.done(gr.leave), gr.back)
	}
	for _, n := range gr.stops {
		starts := m.done(n).PlusSum(-1, m.spent(n, func(a arc) int { return a.serviceSec }))
		for _, gap := range m.in.Visits[m.nodes[n].visit].Customer.WindowsOn(m.in.Date).Gaps() {
			m.avoid(gap, starts, n)
		}
	}
}

// avoid puts the work that starts at a time and ends with node n wholly before
// a gap or wholly after it, if the truck comes to n. With a binary "after":
//
//	starts >= the gap's end x after
//	t[n]   <= the gap's start + M x (after + 1 - visited)
func (m *model) avoid(gap civil.Window, starts mip.Sum, n int) {
	at := m.nodes[n]
	opens, closes := m.clock(int(gap.Start)), m.clock(int(gap.End))
	bigM := m.clock(max(at.latest, at.earliest)) - opens
	if closes <= 0 || bigM <= 0 {
		return
	}
	after := m.Binary(0)
	m.AtMost(m.done(n).Plus(-bigM, after).PlusSum(bigM, m.visited(n)), opens+bigM)
	m.AtLeast(mip.Sum{}.Plus(-closes, after).PlusSum(1, starts), 0)
	m.guesses = append(m.guesses, func(w *warmStart) {
		if m.visited(n).At(w.values) == 1 && w.values[m.t[n]] > opens {
			w.values[after] = 1
		}
	})
}
