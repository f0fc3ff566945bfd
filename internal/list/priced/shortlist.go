package priced

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Shortlist returns the customers whom a visit within the horizon could suit,
// in the order of all: those due on date, and those for whom one of its days
// wastes less than EarlyShare of a visit against waiting, at the long view's prices.
func Shortlist(depot *retailer.Depot, date civil.Date, all []list.Candidate, p Params) []list.Candidate {
	view, days := newLongView(&list.Input{Depot: *depot, Date: date, All: all}, p), p.horizon(depot, date)
	return slices.DeleteFunc(slices.Clone(all), func(c list.Candidate) bool { return view.earliness(depot, c, days, p) > p.EarlyShare })
}

// earliness returns the share of a visit that the best of the days wastes
// against waiting: negative if waiting costs more, -Inf if c must be listed.
func (view *longView) earliness(depot *retailer.Depot, c list.Candidate, days []civil.Date, p Params) float64 {
	next := view.sites[c.Customer.ID]
	if next.urgent(p) || !forcedOn(depot, c.Customer, days).IsZero() {
		return math.Inf(-1)
	}
	end := days[len(days)-1].Sub(view.date) + 1
	soon, possible := view.cheapest(view.bestSwap(next.options), 0, end)
	if !possible {
		return math.Inf(1)
	}
	later, _ := view.cheapest(next.options, end, math.MaxInt)
	return (view.priced(soon) - view.priced(later)) / next.swaps[0].costMin
}

// high reports whether c is supplied on day and its risk is of the high class.
func high(c list.Candidate, day civil.Date) bool {
	_, class := c.Rating.On(day)
	return class == stock.High && c.Customer.Active(day)
}

// forcedOn returns the first of the days on which an override asks for a
// visit, or on which a call with no gas can be answered; or else the zero Date.
func forcedOn(depot *retailer.Depot, c *retailer.Customer, days []civil.Date) civil.Date {
	for _, day := range days {
		if slices.Contains(c.Forced, day) || c.Owed(day) && depot.CanVisit(c, day) {
			return day
		}
	}
	return 0
}
