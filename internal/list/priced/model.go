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

// model is a list problem as the router sees it: stop i is candidate i, and
// each truck is one vehicle on each day that it works.
type model struct {
	in      *list.Input
	view    *longView
	days    []civil.Date
	offers  []offer
	trucks  []string // of each vehicle
	problem *vrp.Problem
	// dayBound is the least number of stops on the delivery date that the MIP starts from.
	dayBound int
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
}

// newModel states the list. With spare, the visits that cannot wait get one bank each, to spare the fleet.
func newModel(in *list.Input, view *longView, p Params, spare bool) *model {
	m := &model{in: in, view: view, days: p.horizon(&in.Depot, in.Date)}
	visited := make([]*retailer.Customer, len(in.Candidates))
	for i := range in.Candidates {
		m.offers = append(m.offers, m.newOffer(i, p, spare))
		visited[i] = m.offers[i].swap.visited
	}
	m.problem = formulate.NewProblem(&in.Depot, visited, in.Roads, p.KmPriceMin)
	m.addVehicles(p.Pay)
	for i := range m.offers {
		m.price(&m.problem.Stops[i], &m.offers[i])
	}
	m.rankForced()
	m.addLevels()
	return m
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
	alone := routing.Input{Depot: m.in.Depot, Visits: []routing.Visit{{Customer: visited}}, Roads: m.in.Roads.Select([]int{0, candidate + 1})}
	return slices.ContainsFunc(m.days, func(day civil.Date) bool {
		return slices.ContainsFunc(m.in.Depot.TrucksOn(day), func(t retailer.Truck) bool { return alone.Fits(&t, routing.Tour{{0}}) })
	})
}

// ahead returns how many calendar days a day of the horizon is after the delivery date.
func (m *model) ahead(day int) int { return m.days[day].Sub(m.in.Date) }

// addVehicles prices waiting and slack on the delivery date alone, as later
// days are planned again before they are driven. Overtime is in the days' prices.
func (m *model) addVehicles(pay formulate.Pay) {
	m.problem.Delay = pay.Delay(&m.in.Depot)
	for d, day := range m.days {
		for _, truck := range m.in.Depot.TrucksOn(day) {
			v := formulate.Vehicle(&m.in.Depot, &truck, d)
			v.FixedCost = pay.TruckDayPriceMin
			if d == 0 {
				v.Pay = pay.Driver()
				v.Pay.PerOvertime = 0
			}
			m.problem.Vehicles = append(m.problem.Vehicles, v)
			m.trucks = append(m.trucks, truck.ID)
		}
	}
}

// price gives a stop its cost on each day, and as its prize the cost of a visit after the horizon.
func (m *model) price(s *vrp.Stop, o *offer) {
	later, _ := m.view.cheapest(o.options, m.ahead(len(m.days)-1)+1, math.MaxInt)
	s.Prize, s.Effort = m.view.priced(later), civil.Seconds(o.swap.workMin)
	for d, day := range m.days {
		ahead := m.ahead(d)
		if !o.open[ahead] {
			continue
		}
		costMin := m.view.priced(option{day: ahead, swap: o.swap, costMin: o.on(ahead, o.swap)})
		if day < o.forced { // the visit asked for is still made, and takes this one's gas back
			costMin += o.swap.costMin
		}
		s.Days = append(s.Days, vrp.DayCost{Day: d, Cost: costMin})
		o.due = o.due || costMin+later.swap.costMin < s.Prize
		if day == o.forced || d == 0 && o.urgent {
			s.Required, s.Priority = true, o.stake(ahead)+formulate.LeastPriority
			break
		}
	}
	if len(s.Days) == 0 {
		s.Days = formulate.Never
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
			m.problem.Levels = append(m.problem.Levels, vrp.Level{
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
	var promoted []*vrp.Stop
	others := 0.0
	for i, c := range m.in.Candidates {
		s := &m.problem.Stops[i]
		if s.Required && chosen(c.Customer, m.days[s.Days[len(s.Days)-1].Day]) {
			promoted = append(promoted, s)
		} else {
			others += s.Priority
		}
	}
	for _, s := range promoted {
		s.Priority += others
	}
}
