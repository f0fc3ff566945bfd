package priced

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

const (
	deferred             notice.Kind = "deferred"
	candidatesPassedOver notice.Kind = "candidates_passed_over"
)

const (
	// notableChance is the chance of running out from which a reason quotes it.
	notableChance = 0.01
	// deferredChance is that from which a customer who is passed over is reported.
	deferredChance = 0.1
	// notablePrice is the difference in the price of a minute from which a reason calls a day busier.
	notablePrice = 0.2
)

// report turns tours into picks, and accounts for the due customers that the delivery date lacks.
func (m *model) report(o outcome) list.Result {
	result := list.Result{Notices: m.view.shortWeeks()}
	if o.passedOver > 0 {
		result.Notices = append(result.Notices, candidatesPassedOver.With(notice.Fields{"count": notice.Int(o.passedOver), "limit": notice.Int(mostMembers)}))
	}
	listed := make([]civil.Date, len(m.offers))
	for k, tour := range o.tours {
		day := m.days[m.shifts[k].day]
		for t, trip := range tour {
			for _, i := range trip {
				listed[i] = day
				result.Picks = append(result.Picks, plan.Pick{
					CustomerID: m.in.Candidates[i].Customer.ID, Date: day, Truck: m.shifts[k].truck.ID, Trip: t + 1,
					Urgent:    m.offers[i].required,
					Priority:  max(m.offers[i].priority, m.offers[i].stake(day.Sub(m.in.Date))),
					BothBanks: m.offers[i].swap.both, Dry: m.dry(i, day),
					Reason: m.reason(i, day),
				})
			}
		}
	}
	m.addLeft(&result, listed)
	return result
}

// addLeft lists who is due on the delivery date and not picked for it, the dearest risk first.
func (m *model) addLeft(result *list.Result, listed []civil.Date) {
	today := m.days[0]
	day := m.in.Routing()
	var left []int
	for i, c := range m.in.Candidates {
		if listed[i] != today && (m.offers[i].urgent || m.chanceDry(i, today) >= deferredChance && m.in.Depot.CanVisit(c.Customer, today)) {
			left = append(left, i)
		}
	}
	slices.SortStableFunc(left, func(a, b int) int { return cmp.Compare(m.offers[b].stake(0), m.offers[a].stake(0)) })
	for _, i := range left {
		u := day.Explain(i)
		u.Risk, _ = m.in.Candidates[i].Rating.On(today)
		u.Urgent = m.offers[i].urgent
		switch {
		case u.Cause != plan.CauseFleetFull:
		case u.Urgent:
			result.MissingTruckHours += m.offers[i].swaps[0].workMin / 60
		default:
			u.Because(plan.CauseDeferred, m.whyDeferred(i, listed[i]))
		}
		result.Left = append(result.Left, u)
	}
}

// nextVisit returns the first day after day on which a customer can be visited.
func (m *model) nextVisit(i int, day civil.Date) civil.Date {
	return m.in.Date.Add(m.offers[i].next(day.Sub(m.in.Date)))
}

// dry reports whether a customer has called with no gas, or is likelier than not to have none, on the morning of day.
func (m *model) dry(i int, day civil.Date) bool {
	c := m.in.Candidates[i]
	return c.Customer.Owed(day) || c.Outlook.Below(day, -c.Outlook.ReserveKg) > 0.5
}

// chanceDry returns the chance that a customer passed over on day has no gas by the next possible visit.
func (m *model) chanceDry(i int, day civil.Date) float64 {
	o := m.in.Candidates[i].Outlook
	return o.Below(m.nextVisit(i, day), -o.ReserveKg)
}

// reason says in plain words why a customer is visited on day.
func (m *model) reason(i int, day civil.Date) string {
	if m.offers[i].swap.both {
		return m.whyThatDay(i, day) + " Swap both banks."
	}
	return m.whyThatDay(i, day)
}

func (m *model) whyThatDay(i int, day civil.Date) string {
	c := m.in.Candidates[i]
	gasKg := c.Outlook.Expected(day) + c.Outlook.ReserveKg
	stock := fmt.Sprintf("About %.0f kg left", max(gasKg, 0))
	switch reserveKg := c.Customer.ReserveKg(); {
	case gasKg <= reserveKg:
		stock = fmt.Sprintf("Probably running on the reserve bank, with about %.0f kg left", max(gasKg, 0))
	case reserveKg > 0:
		stock = fmt.Sprintf("About %.0f kg left before the reserve bank", gasKg-reserveKg)
	}
	if c.Outlook.Guessed {
		stock += " (a guess from similar customers)"
	}
	switch chance, emptyOn := m.chanceDry(i, day), c.Outlook.EmptyOn(); {
	case c.ForcedOn(day):
		return c.WhyForced(day)
	case gasKg <= 0:
		return "Probably out of gas already."
	case chance >= notableChance:
		return fmt.Sprintf("%s; %.0f%% chance of running out before the next possible visit, on %s.", stock, 100*chance, list.Spoken(m.nextVisit(i, day)))
	case m.aheadOfPeak(i, day):
		return stock + "; delivered ahead of busier days."
	case emptyOn.IsZero() || c.Customer.ReserveKg() > 0:
		return stock + "; a truck is nearby, which saves a later detour."
	default:
		return fmt.Sprintf("%s, enough until about %s; a truck is nearby, which saves a later detour.", stock, list.Spoken(emptyOn))
	}
}

// aheadOfPeak reports whether a visit on day is made before its own best day, whose hours are notably dearer.
func (m *model) aheadOfPeak(i int, day civil.Date) bool {
	own := slices.MinFunc(m.offers[i].options, func(a, b option) int { return cmp.Compare(a.costMin, b.costMin) })
	ahead, prices := day.Sub(m.in.Date), m.view.prices
	return own.day > ahead && prices[m.view.workday(own.day)]-prices[m.view.workday(ahead)] >= notablePrice
}

func (m *model) whyDeferred(i int, listed civil.Date) notice.Notice {
	today := m.days[0]
	why := deferred.With(notice.Fields{"percent": notice.Decimal(100*m.chanceDry(i, today), 0), "by": m.nextVisit(i, today).String()})
	if !listed.IsZero() {
		why.Fields["listed"] = listed.String()
	}
	return why
}
