package priced

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// movePriceMin is what it costs to make a visit on another day than was intended. Many lists cost
// nearly the same, and it settles those ties. Starting the search cool would steady the days too, but gives dearer lists.
const movePriceMin = 0.5

// priceMoves makes every other day, and waiting, a little dearer for each visit of the tours.
func (m *model) priceMoves(tours []routing.Tour) {
	for k, tour := range tours {
		for _, i := range slices.Concat(tour...) {
			o := &m.offers[i]
			o.prizeMin += movePriceMin
			for d := range o.days {
				if o.days[d].Day != m.shifts[k].day {
					o.days[d].Cost += movePriceMin
				}
			}
		}
	}
}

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
