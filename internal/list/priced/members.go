package priced

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// mostMembers bounds the candidates of one search, whose memory grows with their
// square. Only a fleet with far more to do than it can carry comes near it.
const mostMembers = 3000

// dealCandidates puts each candidate in the district of its tour, or else in the nearest that can serve it.
func (m *model) dealCandidates(districts []*district, tours []routing.Tour, r round) {
	served := make([]bool, len(m.offers))
	spareMin := make([]float64, len(districts)) // on the delivery date, beside the required visits
	for k, d := range districts {
		for _, shift := range d.own {
			today := m.shifts[shift].day == 0
			if today {
				spareMin[k] += m.shifts[shift].roomMin
			}
			for _, i := range slices.Concat(tours[shift]...) {
				served[i], d.members = true, append(d.members, i)
				if today && m.offers[i].required {
					spareMin[k] -= m.offers[i].swap.workMin
				}
			}
		}
	}
	waiting := make([]int, 0, len(m.offers))
	for i := range m.offers {
		if !served[i] {
			waiting = append(waiting, i)
		}
	}
	slices.SortStableFunc(waiting, func(a, b int) int { return m.offers[b].compareWorth(&m.offers[a]) })
	for _, i := range waiting {
		o := &m.offers[i]
		k := m.nearestDistrict(districts, i, r.turned)
		if r.rescues && o.required && o.bestDay() == 0 {
			k = m.roomiestDistrict(districts, i, k, spareMin)
			spareMin[k] -= o.swap.workMin
		}
		if d := districts[k]; len(d.members) < mostMembers {
			d.members = append(d.members, i)
		} else {
			d.passedOver++
		}
	}
}

// nearestDistrict returns the district nearest to a candidate's own sector that has its usual
// truck on its best day; or else any truck that can serve it then; or else on another of its days.
func (m *model) nearestDistrict(districts []*district, candidate int, turned float64) int {
	o, n := &m.offers[candidate], len(districts)
	if n == 1 {
		return 0
	}
	home, best := m.circle.sector(m.circle.turns[candidate], turned), o.bestDay()
	for _, suits := range []func(*shift) bool{
		func(s *shift) bool { return s.day == best && !o.Customer.Unusual(s.truck.ID) },
		func(s *shift) bool { return s.day == best },
		func(s *shift) bool { return o.allows(s.day) },
	} {
		for step := range n {
			away := (step + 1) / 2 // to either side in turn
			if step%2 == 0 {
				away = -away
			}
			if k := (home + away + n) % n; districts[k].canServe(candidate, suits) {
				return k
			}
		}
	}
	return home
}

// roomiestDistrict finds a place for a visit that is required on the delivery
// date, and that earlier rounds found no room for near its home. It stays there if no district has time to spare.
func (m *model) roomiestDistrict(districts []*district, candidate, home int, spareMin []float64) int {
	best, mostMin := home, m.offers[candidate].swap.workMin
	for k, d := range districts {
		if spareMin[k] > mostMin && d.canServe(candidate, func(s *shift) bool { return s.day == 0 }) {
			best, mostMin = k, spareMin[k]
		}
	}
	return best
}

// canServe reports whether one of the district's shifts that suit could make a candidate's visit.
func (d *district) canServe(candidate int, suits func(*shift) bool) bool {
	return slices.ContainsFunc(d.own, func(k int) bool {
		return suits(&d.shifts[k]) && d.fitsAlone(&d.shifts[k], candidate, d.offers[candidate].swap.visited)
	})
}

// bestDay returns the day of the horizon by which a required visit must be made, or on which another costs least; -1 if it has none.
func (o *offer) bestDay() int {
	switch {
	case len(o.days) == 0:
		return -1
	case o.required:
		return o.days[len(o.days)-1].Day
	}
	return o.cheapestDay().Day
}

func (o *offer) cheapestDay() vrp.DayCost {
	return slices.MinFunc(o.days, func(a, b vrp.DayCost) int { return cmp.Compare(a.Cost, b.Cost) })
}

func (o *offer) allows(day int) bool {
	return slices.ContainsFunc(o.days, func(d vrp.DayCost) bool { return d.Day == day })
}

// compareWorth orders offers by the priority of a required visit, and then by what a visit saves against waiting.
func (o *offer) compareWorth(other *offer) int {
	savingMin := func(o *offer) float64 {
		if len(o.days) == 0 {
			return 0
		}
		return o.prizeMin - o.cheapestDay().Cost
	}
	return cmp.Or(cmp.Compare(o.priority, other.priority), cmp.Compare(savingMin(o), savingMin(other)))
}
