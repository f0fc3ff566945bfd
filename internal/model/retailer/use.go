package retailer

import "github.com/lpgplan/lpgplan/internal/model/civil"

// MeterUse is the gas known to have passed a meter.
type MeterUse struct {
	ID         string
	CustomerID string
	Smart      bool
	Use        []Interval // sorted and disjoint; use in a gap between two is not known
}

// Interval is the gas used from the start of From to the start of To.
type Interval struct {
	From civil.Date
	To   civil.Date
	M3   float64
}

// Days returns the interval's length.
func (i Interval) Days() int { return i.To.Sub(i.From) }

// LastRead returns the day up to whose start the use is known, or the zero Date.
func (m *MeterUse) LastRead() civil.Date {
	if len(m.Use) == 0 {
		return 0
	}
	return m.Use[len(m.Use)-1].To
}
