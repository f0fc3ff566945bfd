package pooled

import "github.com/lpgplan/lpgplan/internal/forecast/daily"

// A meter that has been wrong for as long as its records go never departs from its
// own forecast. Only the gas delivered to its site can show it.
const (
	// A meter is short if it has shown under shortShare of the gas that its cycles brought.
	shortShare = 0.15
	// burntShare of a bank is taken to be used in a cycle, if the meter is wrong.
	burntShare = 0.85
	// Cylinders may be changed by the calendar, so a short meter is wrong with no more than shortChance.
	// One that has never moved, at a site with a single delivery, is with unmovedChance.
	shortChance   = 0.45
	unmovedChance = 0.33
	// A delivery counts from leadDays before the first reading, and the records must cover minRecordDays.
	leadDays      = 7
	minRecordDays = 28
)

// short returns the doubt about a site's only meter if, over all its records, it has shown next to none of the gas delivered.
func (c *pool) short(m *daily.Meter) (d Doubt, found bool) {
	if len(m.Spans) == 0 || m.ShareKg < m.Customer.CapacityKg() || !m.Current(c.first+daily.Days) {
		return d, false
	}
	d = Doubt{Kind: Short, From: m.Spans[0].From, To: m.ReadTo(), Readings: len(m.Spans), Latest: true, Odd: 1}
	for _, s := range m.Spans {
		d.M3 += s.M3
	}
	bankM3 := m.ShareKg * c.m3PerKg
	for _, replaced := range m.Customer.Replaced {
		if day := replaced.Sub(c.first); day >= max(d.From-leadDays, 0) && day <= d.To && !m.Customer.SwapOn(replaced).Assumed {
			d.Cycles = append(d.Cycles, daily.Span{From: day, M3: burntShare * bankM3})
		}
	}
	if len(d.Cycles) == 0 || d.Days() < minRecordDays {
		return d, false
	}
	last := len(d.Cycles) - 1
	var meteredM3 float64
	for i := range last {
		d.Cycles[i].To = d.Cycles[i+1].From
		for _, s := range m.Spans {
			meteredM3 += within(s, d.Cycles[i].From, d.Cycles[i].To)
		}
	}
	d.Cycles = d.Cycles[:last]
	switch {
	case len(d.Cycles) > 1 && meteredM3 < shortShare*bankM3*float64(len(d.Cycles)):
		d.Wrong, d.UsualM3 = shortChance, c.factor.Level(d.Cycles)*c.factor.Over(d.From, d.To)
	case d.M3 == 0:
		d.Wrong, d.UsualM3, d.Cycles = unmovedChance, c.levelPerKg*m.ShareKg*c.factor.Over(d.From, d.To), nil
	}
	return d, d.Wrong > 0 && d.M3 < shortShare*d.UsualM3/burntShare
}
