package box

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/solver/mip"
)

// tieWeight is the cost of a kilometre of any box beside one of the largest.
const tieWeight = 1e-3

// choice is the paper's y: a site goes on a trip.
type choice struct {
	site, trip int
	y          mip.Var
}

// model is problem 4.1 for some of a layout's trips and sites.
type model struct {
	mip.Model
	from    *layout
	trips   []int
	sites   []int
	choices []choice
	start   []float64 // the layout, as values
}

// newModel returns rows (5) to (10), with no boxes and no objective yet. A site
// has a variable for each of its options.
func newModel(l *layout, trips, sites []int, options [][]int) *model {
	m := &model{from: l, trips: trips, sites: sites}
	for _, s := range sites {
		var visits mip.Sum
		for _, t := range options[s] {
			y := m.Binary(0)
			m.choices, visits = append(m.choices, choice{s, t, y}), visits.Plus(1, y)
			m.start = append(m.start, indicator(l.tripOf[s] == t))
		}
		m.Between(indicator(l.sites[s].due), visits, 1) // (6), (7)
	}
	for _, t := range trips {
		m.limitTrip(t)
	}
	return m
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (m *model) choicesOf(t int) []choice {
	return slices.DeleteFunc(slices.Clone(m.choices), func(c choice) bool { return c.trip != t })
}

// limitTrip adds (5), the least number of stops, and (8) to (10), the truck's room.
func (m *model) limitTrip(t int) {
	var stops mip.Sum
	var uses [len(load{})]mip.Sum
	for _, c := range m.choicesOf(t) {
		stops = stops.Plus(1, c.y)
		for r, use := range m.from.use(c.site, t) {
			uses[r] = uses[r].Plus(use, c.y)
		}
	}
	m.AtLeast(stops, float64(m.from.lowerBound))
	for r, room := range m.from.trucks[m.from.trips[t].truck].room {
		m.AtMost(uses[r], room)
	}
}

// continuous adds a variable with its value in the warm start.
func (m *model) continuous(lower, upper, cost, start float64) mip.Var {
	m.start = append(m.start, start)
	return m.Continuous(lower, upper, cost)
}

// addBoxes adds (1) to (4) and the objective. The largest box counts as no
// less than floorKm and may not exceed ceilingKm. Each box covers its pins.
func (m *model) addBoxes(pins [][]int, floorKm, ceilingKm float64) {
	var sizes []mip.Sum
	var fixedKm []float64
	largestKm := floorKm
	for _, t := range m.trips {
		size, km := m.addBox(t, m.from.around(pins[t]))
		sizes, fixedKm = append(sizes, size), append(fixedKm, km)
		largestKm = max(largestKm, size.At(m.start)+km)
	}
	largest := m.continuous(floorKm, max(floorKm, ceilingKm), 1, largestKm)
	for n, size := range sizes {
		m.AtMost(size.Plus(-1, largest), -fixedKm[n])
		m.continuous(fixedKm[n], fixedKm[n], tieWeight, fixedKm[n]) // so that the objective has all of the size
	}
}

// addBox returns the size of a trip's box, as variables and a constant. Each
// side is measured outward from the innermost place where it can be, which
// gives every row its tightest M.
func (m *model) addBox(t int, core rectangle) (size mip.Sum, fixedKm float64) {
	choices := m.choicesOf(t)
	if len(choices) == 0 {
		return nil, 0
	}
	if core == noRectangle {
		reach := noRectangle
		for _, c := range choices {
			reach = reach.with(m.from.sites[c.site].at)
		}
		core = rectangle{low: reach.high, high: reach.low}
	}
	for axis := range core.low {
		high := m.addSide(choices, func(p point) float64 { return p[axis] - core.high[axis] })
		low := m.addSide(choices, func(p point) float64 { return core.low[axis] - p[axis] })
		width, inner := slices.Concat(high, low), core.high[axis]-core.low[axis]
		if inner < 0 { // keep upper >= lower, even for an empty box
			slack := m.continuous(0, -inner, tieWeight, max(-inner-width.At(m.start), 0))
			width = width.Plus(1, slack)
			m.AtLeast(width, -inner)
		}
		size, fixedKm = size.PlusSum(1, width), fixedKm+inner
	}
	return size, fixedKm
}

// addSide returns how far one side of a box moves out to cover the chosen sites.
func (m *model) addSide(choices []choice, beyond func(point) float64) mip.Sum {
	km := func(c choice) float64 { return beyond(m.from.sites[c.site].at) }
	outside := slices.DeleteFunc(slices.Clone(choices), func(c choice) bool { return km(c) <= 0 })
	var mostKm, startKm float64
	for _, c := range outside {
		mostKm, startKm = max(mostKm, km(c)), max(startKm, km(c)*m.start[c.y])
	}
	side := m.continuous(0, mostKm, tieWeight, startKm)
	for _, c := range outside {
		m.AtLeast(mip.Sum{}.Plus(1, side).Plus(-km(c), c.y), 0)
	}
	return mip.Sum{}.Plus(1, side)
}

// apply moves the model's sites to where a solution has them.
func (m *model) apply(s *mip.Solution) {
	for _, site := range m.sites {
		m.from.move(site, unlisted)
	}
	for _, c := range m.choices {
		if s.Chosen(c.y) {
			m.from.move(c.site, c.trip)
		}
	}
}
