package box

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// point is kilometres east and north of the depot.
type point [2]float64

// site is a candidate who can be visited on some day of the horizon.
type site struct {
	candidate int
	at        point
	// It may be visited from day first to day last of the horizon, and must be
	// if it is due. It is high risk, or forced, from day urgent on.
	first, last, urgent int
	due                 bool
	urgency             float64  // on day last
	open                [][]bool // by day and truck: that truck can serve it then
	use                 []load   // by truck
}

// horizon is one depot's days, trucks, sites and possible trips.
type horizon struct {
	in     *list.Input
	p      Params
	days   []civil.Date
	trucks []vehicle
	sites  []site   // the most urgent first
	fleet  [][]trip // every trip that could be driven, by day
	counts []int    // how many of them each day starts with
}

// Shortlist returns the customers who are of moderate or high risk, or have a
// visit forced, on some day of the horizon.
func Shortlist(depot *retailer.Depot, date civil.Date, all []list.Candidate, p Params) []list.Candidate {
	days := depot.Calendar.Days(date, p.HorizonDays+1)
	return slices.DeleteFunc(slices.Clone(all), func(c list.Candidate) bool {
		moderate, _ := thresholds(c, days)
		return moderate == len(days)
	})
}

// thresholds returns the paper's two thetas: the first of days on which c is of
// at least moderate risk, and of high risk; len(days) if there is none. A
// forced visit counts as high risk.
func thresholds(c list.Candidate, days []civil.Date) (moderate, high int) {
	moderate, high = len(days), len(days)
	for i, day := range slices.Backward(days) {
		_, class := c.Rating.On(day)
		switch active := c.Customer.Active(day); {
		case c.ForcedOn(day), active && class == stock.High:
			moderate, high = i, i
		case active && class == stock.Moderate:
			moderate = i
		}
	}
	return moderate, high
}

func newHorizon(in *list.Input, p Params) *horizon {
	h := &horizon{in: in, p: p, days: in.Depot.Calendar.Days(in.Date, p.HorizonDays+1)}
	for k := range in.Depot.Trucks {
		h.trucks = append(h.trucks, newVehicle(&in.Depot.Trucks[k]))
	}
	roads := in.Routing()
	for i := range in.Candidates {
		if s, ok := h.newSite(roads, i); ok {
			h.sites = append(h.sites, s)
		}
	}
	slices.SortStableFunc(h.sites, func(a, b site) int {
		return cmp.Or(cmp.Compare(a.urgent, b.urgent), cmp.Compare(b.urgency, a.urgency))
	})
	h.countTrips()
	return h
}

// newSite gives a candidate its days: from moderate to high risk, or failing
// those the first possible day after. A forced visit has its own day alone.
func (h *horizon) newSite(roads *routing.Input, candidate int) (site, bool) {
	c := h.in.Candidates[candidate]
	s := site{candidate: candidate, open: make([][]bool, len(h.days))}
	s.at[0], s.at[1] = geo.Project(h.in.Depot.At, c.Customer.At)
	for _, v := range h.trucks {
		s.use = append(s.use, v.use(c.Customer))
		for i, day := range h.days {
			truck, works := v.On(day)
			able := works && h.in.Depot.CanVisit(c.Customer, day) && roads.On(day).Fits(&truck, routing.Tour{{candidate}})
			s.open[i] = append(s.open[i], able)
		}
	}

	s.first, s.urgent = thresholds(c, h.days)
	s.due = s.urgent < len(h.days)
	if s.due && c.ForcedOn(h.days[s.urgent]) && s.openOn(s.urgent) {
		s.first = s.urgent
	}
	s.last = -1
	for i := s.first; i < len(h.days) && (i <= s.urgent || s.last < 0); i++ {
		if s.openOn(i) {
			s.last = i
		}
	}
	if s.last < 0 {
		return s, false
	}
	for !s.openOn(s.first) {
		s.first++
	}
	if s.due {
		s.urgent = s.last
	}
	s.urgency = c.Urgency(h.days[s.last])
	return s, true
}

func (s *site) openOn(day int) bool { return slices.Contains(s.open[day], true) }

func (s *site) reachedBy(t trip) bool { return s.open[t.day][t.truck] }

// may reports whether the site may go on a trip.
func (s *site) may(t trip) bool { return t.day >= s.first && t.day <= s.last && s.reachedBy(t) }
