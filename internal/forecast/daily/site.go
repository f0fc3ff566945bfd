package daily

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// siteMeters lays out a customer's meters. Where none is in service, one with no
// ID stands in, and follows the last that was: the customer still burns gas.
func (p *Panel) siteMeters(c *retailer.Customer, uses []retailer.MeterUse) []Meter {
	asOf := p.Date(Days)
	standIn, inService := retailer.MeterUse{CustomerID: c.ID}, 0
	for i := range uses {
		switch m := &uses[i]; {
		case m.Current(asOf):
			inService++
		case m.Until > standIn.From:
			standIn.From, standIn.Follows = m.Until, m.ID
		}
	}
	if inService == 0 {
		uses, inService = append(uses, standIn), 1
	}
	meters := make([]Meter, len(uses))
	for i, use := range uses {
		if use.From > asOf {
			use.From = never // the plan does not know of it yet
		}
		meters[i] = Meter{MeterUse: use, Customer: c, ShareKg: c.CapacityKg() / float64(inService), Spans: p.spans(c, use.Use)}
	}
	absences := p.absences(c, meters)
	for i := range meters {
		m := &meters[i]
		inherited := inheritedUse(uses, &uses[i])
		m.Inherited, m.absences = p.spans(c, inherited), absences
		if !c.ActiveFrom.IsZero() {
			m.Earlier = slices.DeleteFunc(slices.Concat(inherited, m.Use), func(in retailer.Interval) bool { return in.To > c.ActiveFrom })
		}
	}
	return meters
}

// never is later than any date that is asked about.
const never = civil.Date(1 << 30)

// inheritedUse returns the use of the meters that m has followed, up to its own.
func inheritedUse(site []retailer.MeterUse, m *retailer.MeterUse) (use []retailer.Interval) {
	end := never
	for range site {
		if len(m.Use) > 0 {
			end = min(end, m.Use[0].From)
		}
		before := slices.IndexFunc(site, func(other retailer.MeterUse) bool { return m.Follows != "" && other.ID == m.Follows })
		if before < 0 {
			break
		}
		m = &site[before]
		use = append(slices.DeleteFunc(slices.Clone(m.Use), func(in retailer.Interval) bool { return in.To > end }), use...)
	}
	return use
}

// absence is a time in which the customer is away, from the start of one day to the start of another.
type absence struct{ from, until civil.Date }

// backShare of a meter's usual use, on a day of an absence, shows that somebody is there.
const backShare = 0.3

// absences returns the times in which the customer has said that nobody uses gas.
// One ends where a meter shows that somebody does.
func (p *Panel) absences(c *retailer.Customer, meters []Meter) (all []absence) {
	for _, s := range c.Sightings {
		if s.Seen != retailer.Away {
			continue
		}
		a := absence{s.Date, max(s.Until, s.Date) + 1}
		for i := range meters {
			a.until = min(a.until, p.Date(meters[i].backOn(p.Day(a.from), p.Day(a.until))))
		}
		all = append(all, a)
	}
	return all
}

// backOn returns the day from which the meter's readings between two days all show
// somebody there, or else the later day. The day of leaving and a short call do not count.
func (m *Meter) backOn(from, until int) int {
	var usualM3, usualDays float64
	back := until
	for _, s := range m.Spans {
		switch {
		case s.To <= from && s.To > from-peerDays:
			usualM3 += s.M3
			usualDays += float64(s.Days())
		case s.From <= from || s.To > until:
		case s.Rate() > backShare*usualM3/max(usualDays, 1):
			back = min(back, s.From)
		default:
			back = until
		}
	}
	return back
}

// Draws reports whether gas is expected to pass the meter on day: it is in
// service, and its customer is supplied and not away.
func (m *Meter) Draws(day civil.Date) bool {
	return m.Customer.Active(day) && day >= m.From && !m.idleOn(day)
}

func (m *Meter) idleOn(day civil.Date) bool {
	if !m.Until.IsZero() && day >= m.Until {
		return true
	}
	return slices.ContainsFunc(m.absences, func(a absence) bool { return a.from <= day && day < a.until })
}

// Idle returns for so many days from first on whether the meter has been removed
// or its customer is away. It returns nil for a meter that never is either.
func (m *Meter) Idle(first civil.Date, days int) []bool {
	if m.Until.IsZero() && len(m.absences) == 0 {
		return nil
	}
	idle := make([]bool, days)
	for d := range idle {
		idle[d] = m.idleOn(first.Add(d))
	}
	return idle
}

// IdleDays returns how many days of a span are idle, on a time line that starts on first.
func (m *Meter) IdleDays(first civil.Date, s Span) (days int) {
	if m.Until.IsZero() && len(m.absences) == 0 {
		return 0
	}
	for d := s.From; d < s.To; d++ {
		if m.idleOn(first.Add(d)) {
			days++
		}
	}
	return days
}

// IdleOver reports whether every day of a span is idle.
func (m *Meter) IdleOver(first civil.Date, s Span) bool { return m.IdleDays(first, s) == s.Days() }
