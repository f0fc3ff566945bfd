package priced

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

const (
	// mostUndivided is the most candidates that are searched as one district.
	mostUndivided = 1500
	// districtSize is about the most that each district of a larger list has. Smaller districts
	// give dearer lists, and larger ones take longer to lay out for the router.
	districtSize = 1300
)

// circle places the candidates around the depot, for cutting into sectors. A
// sector has near customers and far ones, as a truck's day of several trips needs.
type circle struct {
	// turns has each candidate's place, from 0 up to 1, in the order of their
	// bearings. Equal stretches hold equal work.
	turns []float64
	// borders has where each sector ends. Each is as wide as its share of the delivery date's trucks.
	borders []float64
}

func (m *model) newCircle() circle {
	c := circle{turns: make([]float64, len(m.offers)), borders: []float64{1}}
	trucks := len(m.shiftsOn(0))
	if trucks == 0 {
		trucks = len(m.in.Depot.Trucks)
	}
	sectors := min(int(math.Ceil(float64(len(m.offers))/districtSize)), trucks)
	if len(m.offers) <= mostUndivided || sectors <= 1 {
		return c
	}
	c.borders = make([]float64, sectors)
	for k := range c.borders {
		c.borders[k] = float64((k+1)*trucks/sectors) / float64(trucks)
	}
	order, bearings, workMin := make([]int, len(m.offers)), make([]float64, len(m.offers)), make([]float64, len(m.offers))
	allMin := 0.0
	for i := range m.offers {
		order[i], bearings[i], workMin[i] = i, geo.Turns(geo.Project(m.in.Depot.At, m.offers[i].Customer.At)), m.expectedWorkMin(&m.offers[i])
		allMin += workMin[i]
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(bearings[a], bearings[b]) })
	beforeMin := 0.0
	for _, i := range order {
		c.turns[i] = beforeMin / allMin
		beforeMin += workMin[i]
	}
	return c
}

// expectedWorkMin returns the work that the long view expects of a candidate within the horizon, and is above zero.
func (m *model) expectedWorkMin(o *offer) float64 {
	const leastShare = 0.1 // the search may take what the long view left for later
	share, last := 0.0, m.view.workday(m.ahead(len(m.days)-1))
	if o.visit != nil {
		for _, s := range o.visit.slots {
			if s.day <= last {
				share += s.share
			}
		}
	}
	return max(share, leastShare) * max(o.swap.workMin, 1)
}

// sector returns the sector of a place on the circle, when the borders are turned by a share of a sector.
func (c circle) sector(turns, turned float64) int {
	k, _ := slices.BinarySearch(c.borders, math.Mod(turns+turned/float64(len(c.borders)), 1))
	return k
}

func (c circle) width(sector int) float64 {
	if sector == 0 {
		return c.borders[0]
	}
	return c.borders[sector] - c.borders[sector-1]
}

// middle returns the mean place of some candidates.
func (c circle) middle(candidates []int) float64 {
	var x, y float64
	for _, i := range candidates {
		sin, cos := math.Sincos(2 * math.Pi * c.turns[i])
		x, y = x+cos, y+sin
	}
	return geo.Turns(x, y)
}

// divide shares the shifts and the candidates out among the sectors. A tour
// stays whole, so the districts together start from exactly the tours given.
func (m *model) divide(tours []routing.Tour, r round) []*district {
	districts := make([]*district, len(m.circle.borders))
	for k := range districts {
		districts[k] = &district{model: m}
	}
	for day := range m.days {
		m.dealShifts(districts, day, tours, r.turned)
	}
	m.dealCandidates(districts, tours, r)
	for _, d := range districts {
		slices.Sort(d.own)
		slices.Sort(d.members)
		d.shareLevels(tours)
	}
	return districts
}

// dealShifts gives each of a day's shifts to the sector of its tour. One with
// no tour goes to that of the customers who ask for its truck, or else to the sector that is shortest of trucks.
func (m *model) dealShifts(districts []*district, day int, tours []routing.Tour, turned float64) {
	roomMin := make([]float64, len(districts))
	give := func(shift, sector int) {
		districts[sector].own = append(districts[sector].own, shift)
		roomMin[sector] += m.shifts[shift].roomMin
	}
	var idle []int
	for _, k := range m.shiftsOn(day) {
		customers := slices.Concat(tours[k]...)
		if len(customers) == 0 {
			customers = m.usualCustomers(m.shifts[k].truck.ID)
		}
		if len(customers) == 0 {
			idle = append(idle, k)
		} else {
			give(k, m.circle.sector(m.circle.middle(customers), turned))
		}
	}
	slices.SortStableFunc(idle, func(a, b int) int { return cmp.Compare(m.shifts[b].roomMin, m.shifts[a].roomMin) })
	for _, k := range idle {
		// A sector's claim is its width over the room that it would have with half of this truck.
		claim := func(sector int) float64 { return m.circle.width(sector) / (roomMin[sector] + m.shifts[k].roomMin/2) }
		neediest := 0
		for sector := range districts {
			if claim(sector) > claim(neediest) {
				neediest = sector
			}
		}
		give(k, neediest)
	}
}

func (m *model) usualCustomers(truckID string) (candidates []int) {
	for i, c := range m.in.Candidates {
		if c.Customer.UsualTruck == truckID {
			candidates = append(candidates, i)
		}
	}
	return candidates
}

// shareLevels gives the district its part of each day's level: the work that it
// has, and its trucks' share of what the whole day lacks. The parts' costs add up
// to the whole's at the start, and to no less anywhere else, so what betters every district betters the list.
func (d *district) shareLevels(tours []routing.Tour) {
	for _, level := range d.model.levels {
		var ownRoomMin, allRoomMin float64
		var ownEffort, allEffort int
		for _, k := range d.shiftsOn(level.Day) {
			effort := 0
			for _, i := range slices.Concat(tours[k]...) {
				effort += d.offers[i].effort()
			}
			allRoomMin, allEffort = allRoomMin+d.shifts[k].roomMin, allEffort+effort
			if slices.Contains(d.own, k) {
				ownRoomMin, ownEffort = ownRoomMin+d.shifts[k].roomMin, ownEffort+effort
			}
		}
		if ownRoomMin == 0 {
			continue
		}
		share := ownRoomMin / allRoomMin
		whole := level.Target
		level.Target = max(ownEffort+int(share*float64(whole-allEffort)), 0)
		level.Band, level.Weight = int(share*float64(level.Band)), level.Weight/share
		d.levels = append(d.levels, level)
		if level.Day == 0 && whole > 0 {
			d.leastStops = d.dayBound * level.Target / whole
		}
	}
}
