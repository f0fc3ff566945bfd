package exact

import (
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// warmStart is a tour on its way to being a solution of the model.
type warmStart struct {
	values  []float64
	doneSec []int // when work ends at each node of the graph's path
	breaks  []plan.Break
}

// solution returns the values that stand for the tour from which the graph was built.
func (m *model) solution(tour routing.Tour) []float64 {
	trips, breaks, ok := m.in.Schedule(m.truck, tour)
	if !ok {
		return nil
	}
	w := warmStart{values: make([]float64, m.Vars()), doneSec: []int{int(trips[0].Depart)}, breaks: breaks}
	for _, trip := range trips {
		w.doneSec = append(w.doneSec, int(trip.Depart))
		for _, stop := range trip.Stops {
			w.doneSec = append(w.doneSec, int(stop.Departure))
		}
		w.doneSec = append(w.doneSec, int(trip.Return))
	}
	w.doneSec = append(w.doneSec, w.doneSec[len(w.doneSec)-1])
	for n, at := range m.nodes {
		w.values[m.t[n]] = m.clock(at.earliest)
	}
	for step, n := range m.path {
		w.values[m.t[n]] = m.clock(w.doneSec[step])
		if step > 0 {
			w.values[m.z[m.between(m.path[step-1], n)]] = 1
		}
	}
	for _, guess := range m.guesses {
		guess(&w)
	}
	return w.values
}
