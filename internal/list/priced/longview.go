package priced

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	// viewDays is the calendar days that the long view levels.
	viewDays = 28
	// lookAheadDays is how far past them, or past the horizon, a visit's best day is sought.
	lookAheadDays = 14
	// dearestMin is how much dearer than its best day a day may be for a visit, for each minute of its work.
	dearestMin = hirePrice + 1
)

// longView plans four weeks in the aggregate: every visit that they need, with
// its long-run work and no routes. It gives each day a level of work, and a
// price for a minute of it.
type longView struct {
	date  civil.Date
	sites map[string]*prospect // by customer
	*calendar
	visits []*visit
}

// prospect is a customer's next visit.
type prospect struct {
	*curve
	options []option
	visit   *visit // nil if it falls after the view
}

func newLongView(in *list.Input, p Params) *longView {
	horizon := p.horizon(&in.Depot, in.Date)
	days := max(viewDays, horizon[len(horizon)-1].Sub(in.Date)+1)
	view := &longView{date: in.Date, sites: make(map[string]*prospect, len(in.All)), calendar: newCalendar(in, days)}
	tariff, doneMin := NewTariff(in, p), 0.0
	for _, c := range in.All {
		s := newSite(in, c, days+lookAheadDays, tariff, p)
		view.addSite(in, s, p)
		doneMin += workOn(in.Depot.Calendar.Previous(in.Date), s)
	}
	view.measure(in, view.visits, doneMin, p)
	view.level(view.visits)
	return view
}

// workOn returns the long-run work of the stop that a site had on a past day, made or not.
func workOn(day civil.Date, s *site) float64 {
	c := s.Customer
	switch {
	case slices.Contains(c.Replaced, day) && c.SwappedBoth(c.SwapOn(day)):
		return s.swaps[len(s.swaps)-1].workMin
	case slices.Contains(c.Replaced, day), slices.Contains(c.Missed, day):
		return s.swaps[0].workMin
	}
	return 0
}

// addSite adds a site's visits within the view. Each later one is priced as if
// the one before it had been made on its own best day.
func (view *longView) addSite(in *list.Input, s *site, p Params) {
	v := s.newCurve(0, in.Depot.MissedShare, p)
	next := &prospect{curve: v, options: v.options()}
	view.sites[s.Customer.ID] = next
	options := next.options
	if by, asked := deadline(in, next, len(view.dayOf), p); asked {
		options = slices.DeleteFunc(slices.Clone(options), func(o option) bool { return o.day != by })
	}
	for len(options) > 0 {
		best := slices.MinFunc(options, func(a, b option) int { return cmp.Compare(a.costMin, b.costMin) })
		added := view.addVisit(options, best.costMin, in.Depot.MissedShare)
		if v == next.curve {
			next.visit = added
		}
		if best.day >= len(view.dayOf) {
			return
		}
		foundKg := s.gasKg[best.day] + v.addedKg
		broughtKg := best.swap.visited.CapacityKg() - s.backKg(best.swap, foundKg) + max(-foundKg, 0)
		v = s.newCurve(v.addedKg+broughtKg, in.Depot.MissedShare, p)
		options = slices.DeleteFunc(v.options(), func(o option) bool { return o.day <= best.day })
	}
}

// deadline returns the day on which a visit is made whatever the prices, if there is one within so many days.
func deadline(in *list.Input, next *prospect, days int, p Params) (day int, asked bool) {
	if next.open[0] && next.urgent(p) {
		return 0, true
	}
	for d := range days {
		if next.open[d] && next.ForcedOn(in.Date.Add(d)) {
			return d, true
		}
	}
	return 0, false
}

// urgent reports whether the visit must be made on the delivery date if the fleet can.
// A whole dry day at the policy's price ranks with the high class, so that a
// customer with a dear price of its own is not crowded out by that class.
func (v *curve) urgent(p Params) bool {
	return v.ForcedOn(v.first) || high(v.Candidate, v.first) || v.stake(0) >= p.DryDayPriceMin
}

// addVisit adds a visit with those of its options that any prices could favour.
// It returns nil if none of them is within the view.
func (view *longView) addVisit(options []option, leastMin, missedShare float64) *visit {
	v := &visit{}
	for _, o := range options {
		if o.costMin > leastMin+dearestMin*o.swap.workMin {
			continue
		}
		s := slot{day: view.workday(o.day), costMin: o.costMin, swap: o.swap, workMin: o.swap.workMin}
		if s.day > 0 { // a stop that is missed is planned twice
			s.workMin *= 1 + missedShare
		}
		same := slices.IndexFunc(v.slots, func(t slot) bool { return t.day == s.day && t.swap == s.swap })
		if same < 0 {
			v.slots = append(v.slots, s)
		} else if s.costMin < v.slots[same].costMin {
			v.slots[same] = s
		}
	}
	if len(v.slots) == 0 || v.slots[0].day == len(view.days) {
		return nil
	}
	view.visits = append(view.visits, v)
	return v
}

// priced returns an option's cost with its work at its day's price.
func (view *longView) priced(o option) float64 {
	return o.costMin + view.premium(view.workday(o.day))*o.swap.workMin
}

// bestSwap returns the options of the swap whose best day costs least. Another
// swap may look cheap on a trip that has room, but would use up the chance of the better one.
func (view *longView) bestSwap(options []option) []option {
	best, _ := view.cheapest(options, 0, math.MaxInt)
	return slices.DeleteFunc(slices.Clone(options), func(o option) bool { return o.swap.both != best.swap.both })
}

// cheapest returns the option of least priced cost from one day up to, and
// without, another. It reports false if there is none.
func (view *longView) cheapest(options []option, from, to int) (best option, found bool) {
	for _, o := range options {
		if o.day >= from && o.day < to && (!found || view.priced(o) < view.priced(best)) {
			best, found = o, true
		}
	}
	return best, found
}
