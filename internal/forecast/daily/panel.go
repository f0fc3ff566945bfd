// Package daily lays a snapshot's meters out day by day on one time line, as
// every forecasting method reads them.
package daily

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Days is the length of the time line: a year and a reading round, in whole weeks.
const Days = 57 * 7

// Panel holds the days before a snapshot's AsOf. Day 0 is First, and day Days is AsOf.
type Panel struct {
	First  civil.Date
	Meters []Meter // those of one customer stand together
	Sites  []Site  // one for each customer of the snapshot, in order
}

// Site is a customer with its meters, Panel.Meters[From:To].
type Site struct {
	*retailer.Customer
	From, To int
}

// Meter is one meter's known use. A customer with no meter in service has one with no ID and no use.
type Meter struct {
	retailer.MeterUse
	Customer *retailer.Customer
	ShareKg  float64 // its equal share of the customer's bank
	Spans    []Span  // the intervals that end on the time line, cut to it
	// Inherited are the spans of the meters whose place it took.
	Inherited []Span
	// Earlier is the use at the site before the customer's supply began.
	Earlier  []retailer.Interval
	absences []absence
}

// Span is the gas used from the start of day From to the start of day To.
type Span struct {
	From, To int
	M3       float64
}

// Days returns the span's length.
func (s Span) Days() int { return s.To - s.From }

// Rate returns the span's mean use a day.
func (s Span) Rate() float64 { return s.M3 / float64(s.Days()) }

// New lays out a snapshot. Meters of unknown customers are left out.
func New(snap *retailer.Snapshot) *Panel {
	owned := make(map[string][]retailer.MeterUse, len(snap.Customers))
	for _, m := range snap.Meters {
		owned[m.CustomerID] = append(owned[m.CustomerID], m)
	}
	p := &Panel{First: snap.AsOf - Days, Sites: make([]Site, len(snap.Customers))}
	for i := range snap.Customers {
		c := &snap.Customers[i]
		meters := p.siteMeters(c, owned[c.ID])
		p.Sites[i] = Site{c, len(p.Meters), len(p.Meters) + len(meters)}
		p.Meters = append(p.Meters, meters...)
	}
	return p
}

// Day returns the place of date on the time line.
func (p *Panel) Day(date civil.Date) int { return date.Sub(p.First) }

// Date returns the date of a place on the time line.
func (p *Panel) Date(day int) civil.Date { return p.First.Add(day) }

// spans puts an interval's gas on the days when the customer was supplied: an
// empty house says nothing about the people who move in.
func (p *Panel) spans(c *retailer.Customer, use []retailer.Interval) []Span {
	spans := make([]Span, 0, min(len(use), Days))
	for _, in := range use {
		in = Supplied(c, in)
		s := Span{From: max(p.Day(in.From), 0), To: min(p.Day(in.To), Days)}
		if s.Days() > 0 {
			s.M3 = in.M3 * float64(s.Days()) / float64(in.Days())
			spans = append(spans, s)
		}
	}
	return spans
}

// Supplied narrows an interval to the customer's active dates. It has no days if none is left.
func Supplied(c *retailer.Customer, in retailer.Interval) retailer.Interval {
	in.From = max(in.From, c.ActiveFrom)
	if !c.ActiveTo.IsZero() {
		in.To = min(in.To, c.ActiveTo+1)
	}
	return in
}

// ReadTo returns the day up to whose start the use is known, or 0 if none is.
func (m *Meter) ReadTo() int {
	if len(m.Spans) == 0 {
		return 0
	}
	return m.Spans[len(m.Spans)-1].To
}

// Even returns each day's use, with the gas of a span shared evenly among its
// days. Days of spans longer than longest, and days in none, are NaN.
func (m *Meter) Even(longest int) []float64 {
	use := make([]float64, Days)
	for d := range use {
		use[d] = math.NaN()
	}
	for _, s := range m.Spans {
		if s.Days() <= longest {
			for d, rate := s.From, s.Rate(); d < s.To; d++ {
				use[d] = rate
			}
		}
	}
	return use
}

// Known returns a copy of the values that are not NaN.
func Known(use []float64) []float64 {
	known := make([]float64, 0, len(use))
	for _, v := range use {
		if !math.IsNaN(v) {
			known = append(known, v)
		}
	}
	return known
}

// Quantile interpolates between the sorted values, of which there is at least one.
func Quantile(sorted []float64, p float64) float64 {
	at := p * float64(len(sorted)-1)
	below := int(at)
	above := min(below+1, len(sorted)-1)
	return sorted[below] + (at-float64(below))*(sorted[above]-sorted[below])
}
