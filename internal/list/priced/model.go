package priced

import (
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/solver/formulate"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// model is a list problem as the router sees it: stop i is candidate i, and
// each truck is one vehicle on each day that it works.
type model struct {
	in      *list.Input
	days    []civil.Date
	offers  []offer
	trucks  []string // of each vehicle
	problem *vrp.Problem
}

// offer is what is known of one candidate's visit.
type offer struct {
	curve
	workMin float64 // of a visit in the long run
	// urgent says that the visit must be made on the delivery date if the fleet can.
	urgent bool
	// due says that waiting until after the horizon is dearer than a visit in it.
	due bool
}

func newModel(in *list.Input, p Params) *model {
	m := &model{in: in, days: p.horizon(&in.Depot, in.Date)}
	customers := make([]*retailer.Customer, len(in.Candidates))
	for i, c := range in.Candidates {
		customers[i] = c.Customer
	}
	m.problem = formulate.NewProblem(&in.Depot, customers, in.Roads, p.KmPriceMin)
	for d, day := range m.days {
		for _, truck := range in.Depot.TrucksOn(day) {
			m.problem.Vehicles = append(m.problem.Vehicles, formulate.Vehicle(&in.Depot, &truck, d))
			m.trucks = append(m.trucks, truck.ID)
		}
	}
	tariff := NewTariff(in, p)
	for i, c := range in.Candidates {
		m.offers = append(m.offers, m.price(&m.problem.Stops[i], c, tariff, p))
	}
	m.rankForced()
	return m
}

// price gives a stop its cost on each day, and as its prize the cost of a visit after the horizon.
func (m *model) price(s *vrp.Stop, c list.Candidate, tariff *Tariff, p Params) offer {
	today, last := m.days[0], m.days[len(m.days)-1]
	visitMin, workMin := tariff.Visit(c.Customer)
	o := offer{curve: newCurve(&m.in.Depot, c, today, last, p), workMin: workMin}
	perKg, forced := minPerKg(c.Customer, visitMin), forcedOn(&m.in.Depot, c.Customer, m.days)
	waitMin := o.after(last, perKg)
	s.Prize = waitMin + visitMin
	if end := c.Customer.ActiveTo; !end.IsZero() && end < today.Add(len(o.dryMin)) {
		// The supply ends: there is no later visit to save, and only dry days count.
		perKg, waitMin = 0, o.dryMin[len(o.dryMin)-1]
		s.Prize = waitMin
	}
	// A whole dry day at the policy's price ranks with the high class, so that a
	// customer with a dear price of its own is not crowded out by that class.
	o.urgent = c.ForcedOn(today) || high(c, today) || o.stake(today) >= p.DryDayPriceMin
	for d, day := range m.days {
		if !m.in.Depot.CanVisit(c.Customer, day) {
			continue
		}
		costMin := o.on(day, perKg)
		if day < forced { // the visit asked for is still made, and takes this one's gas back
			costMin += visitMin
		}
		s.Days = append(s.Days, vrp.DayCost{Day: d, Cost: costMin})
		o.due = o.due || costMin < waitMin
		if day == forced || d == 0 && o.urgent {
			s.Required, s.Priority = true, o.stake(day)+formulate.LeastPriority
			break
		}
	}
	if len(s.Days) == 0 {
		s.Days = formulate.Never
	}
	return o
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
