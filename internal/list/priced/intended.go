package priced

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// intendedTours returns each shift's tour as the last plan intended it, less
// the visits that are no longer on offer for that day or open to that truck.
// The router places anew whatever else has ceased to fit.
func (m *model) intendedTours() []routing.Tour {
	unplaced := make(map[string]int, len(m.offers))
	for i, c := range m.in.Candidates {
		unplaced[c.Customer.ID] = i
	}
	tours := make([]routing.Tour, len(m.shifts))
	for _, trip := range m.in.Intended {
		k := slices.IndexFunc(m.shifts, func(s shift) bool { return m.days[s.day] == trip.Date && s.truck.ID == trip.Truck })
		if k < 0 {
			continue
		}
		var visits []int
		for _, id := range trip.Customers {
			if i, offered := unplaced[id]; offered && m.offers[i].allows(m.shifts[k].day) && m.offers[i].Customer.Admits(trip.Truck, trip.Date) {
				visits = append(visits, i)
				delete(unplaced, id)
			}
		}
		if len(visits) > 0 {
			tours[k] = append(tours[k], visits)
		}
	}
	return tours
}
