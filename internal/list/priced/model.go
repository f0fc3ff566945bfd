package priced

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const (
	// steepestLevel is the most that a minute's distance from a day's level costs.
	steepestLevel = 1.0
	// boundShare is the share of the long view's stops on the delivery date that the list must at least make.
	boundShare = 0.75
)

// model is the list's problem: an offer for each candidate, and the shifts that could take them up.
type model struct {
	in     *list.Input
	p      Params
	view   *longView
	days   []civil.Date
	offers []offer
	shifts []shift // by day
	levels []vrp.Level
	// dayBound is the least number of stops on the delivery date that the MIP starts from.
	dayBound int
	circle   circle
}

// shift is one truck on one of the days.
type shift struct {
	day   int
	truck retailer.Truck
	// roomMin is the long-run work that it has room for, and is above zero.
	roomMin float64
}

// offer is what is known of one candidate's visit.
type offer struct {
	*prospect
	// swap is the one that the visit's best day calls for.
	swap *swap
	// forced is the day on which a visit is asked for, if there is one.
	forced civil.Date
	// urgent says that the visit must be made on the delivery date if the fleet can.
	urgent bool
	// due says that waiting until after the horizon is dearer than a visit in it.
	due bool
	// days has the visit's cost on each day that could have it, and prizeMin is its cost after the horizon.
	days     []vrp.DayCost
	prizeMin float64
	// required says that it is made by the last of days if the fleet can. Priority ranks such visits.
	required bool
	priority float64
}

// effort returns what the visit counts towards its day's level.
func (o *offer) effort() int { return civil.Seconds(o.swap.workMin) }

// newModel states the list. With spare, the visits that cannot wait get one bank each, to spare the fleet.
func newModel(in *list.Input, view *longView, p Params, spare bool) *model {
	m := &model{in: in, p: p, view: view, days: p.horizon(&in.Depot, in.Date)}
	for d, day := range m.days {
		for _, truck := range in.Depot.TrucksOn(day) {
			m.shifts = append(m.shifts, shift{day: d, truck: truck, roomMin: max(view.roomMin(&truck), 1)})
		}
	}
	for i := range in.Candidates {
		m.offers = append(m.offers, m.newOffer(i, p, spare))
		m.price(&m.offers[i])
	}
	m.rankForced()
	m.addLevels()
	m.circle = m.newCircle()
	return m
}

// shiftsOn returns the indexes of a day's shifts.
func (m *model) shiftsOn(day int) (shifts []int) {
	for k := range m.shifts {
		if m.shifts[k].day == day {
			shifts = append(shifts, k)
		}
	}
	return shifts
}

func (m *model) newOffer(candidate int, p Params, spare bool) offer {
	c := m.in.Candidates[candidate].Customer
	next := m.view.sites[c.ID]
	o := offer{prospect: next, swap: &next.swaps[0], forced: forcedOn(&m.in.Depot, c, m.days), urgent: next.urgent(p)}
	from, to := 0, math.MaxInt
	switch {
	case spare && (o.urgent || !o.forced.IsZero()):
		return o
	case o.urgent && next.open[0]:
		to = 1
	case !o.forced.IsZero():
		from = o.forced.Sub(m.in.Date)
		to = from + 1
	}
	best, possible := m.view.cheapest(next.options, from, to)
	if possible && best.swap.both && m.servable(candidate, best.swap.visited) {
		o.swap = best.swap
	}
	return o
}

// servable reports whether some truck of the horizon could make a candidate's visit on a trip of its own.
func (m *model) servable(candidate int, visited *retailer.Customer) bool {
	return slices.ContainsFunc(m.shifts, func(s shift) bool { return m.fitsAlone(&s, candidate, visited) })
}

// fitsAlone reports whether a shift could make a candidate's visit on a trip of its own.
func (m *model) fitsAlone(s *shift, candidate int, visited *retailer.Customer) bool {
	alone := routing.Input{Depot: m.in.Depot, Date: m.days[s.day], Visits: []routing.Visit{{Customer: visited}}, Roads: m.in.Roads.Select([]int{0, candidate + 1})}
	return alone.Fits(&s.truck, routing.Tour{{0}})
}

// ahead returns how many calendar days a day of the horizon is after the delivery date.
func (m *model) ahead(day int) int { return m.days[day].Sub(m.in.Date) }

// price gives an offer its cost on each day, and as its prize the cost of a visit after the horizon.
func (m *model) price(o *offer) {
	later, _ := m.view.cheapest(o.options, m.ahead(len(m.days)-1)+1, math.MaxInt)
	o.prizeMin = m.view.priced(later)
	for d, day := range m.days {
		ahead := m.ahead(d)
		if !o.open[ahead] {
			continue
		}
		costMin := m.view.priced(option{day: ahead, swap: o.swap, costMin: o.on(ahead, o.swap)})
		if day < o.forced { // the visit asked for is still made, and takes this one's gas back
			costMin += o.swap.costMin
		}
		o.days = append(o.days, vrp.DayCost{Day: d, Cost: costMin})
		o.due = o.due || costMin+later.swap.costMin < o.prizeMin
		if day == o.forced || d == 0 && o.urgent {
			o.required, o.priority = true, o.stake(ahead)+formulate.LeastPriority
			break
		}
	}
}

// addLevels holds each day near the work that the long view gave to the candidates' next visits.
func (m *model) addLevels() {
	weight := 2 * m.view.evenWeight // a day differs from the one before it and the one after
	if weight == 0 {
		return
	}
	levelMin, stops := make([]float64, len(m.view.prices)), make([]float64, len(m.view.prices))
	for _, o := range m.offers {
		if o.visit == nil {
			continue
		}
		for _, s := range o.visit.slots {
			levelMin[s.day] += s.share * s.swap.workMin
			stops[s.day] += s.share
		}
	}
	if len(m.in.Depot.TrucksOn(m.in.Date)) > 0 {
		m.dayBound = int(boundShare * m.view.busy * stops[0])
	}
	for d, day := range m.days {
		if len(m.in.Depot.TrucksOn(day)) > 0 {
			m.levels = append(m.levels, vrp.Level{
				Day: d, Target: civil.Seconds(max(levelMin[m.view.workday(m.ahead(d))], 0)),
				Band:   civil.Seconds(min(steepestLevel/(2*weight), vrp.MaxTime/60)),
				Weight: weight * formulate.PerSecond * formulate.PerSecond,
			})
		}
	}
}

// rankForced puts the visits that are asked for ahead of any risk, and those
// that answer a call with no gas ahead of them.
func (m *model) rankForced() {
	m.promote((*retailer.Customer).MustVisit)
	m.promote((*retailer.Customer).Owed)
}

// promote makes each required stop that is chosen on its last day outrank all the others together.
func (m *model) promote(chosen func(*retailer.Customer, civil.Date) bool) {
	var promoted []*offer
	others := 0.0
	for i := range m.offers {
		if o := &m.offers[i]; o.required && chosen(o.Customer, m.days[o.bestDay()]) {
			promoted = append(promoted, o)
		} else {
			others += o.priority
		}
	}
	for _, o := range promoted {
		o.priority += others
	}
}
