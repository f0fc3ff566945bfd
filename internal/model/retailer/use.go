package retailer

import "github.com/lpgplan/lpgplan/internal/model/civil"

// MeterUse is the gas known to have passed a meter.
type MeterUse struct {
	ID         string
	CustomerID string
	Smart      bool
	Use        []Interval // sorted and disjoint; use in a gap between two is not known

	// The meter is in service from the start of From to the start of Until. Each is zero where there is no such day.
	From, Until civil.Date
	// Follows is the meter whose place it took, and whose habits it inherits.
	Follows string
	// PerhapsUntil is the day on which another meter seems to have taken its place, though no removal is on record.
	PerhapsUntil civil.Date

	// ByUsage is set when its latest figure is a usage. A later index makes up for a wrong one; a later usage does not.
	ByUsage bool
	// Changed are the days from which its indexes are those of a new dial.
	Changed []civil.Date
	// GrainM3 is the step of its indexes, where a change of unit has left them coarse.
	GrainM3 float64
	// FrozenSince is the day from which it has sent only placeholders, along with much of the feed.
	FrozenSince civil.Date
	// Dial is its last index.
	Dial Dial
}

// InService reports whether the meter is fitted on day.
func (m *MeterUse) InService(day civil.Date) bool {
	return day >= m.From && (m.Until.IsZero() || day < m.Until)
}

// Current reports whether the meter is taken to be in service on day, so that its readings are waited for.
func (m *MeterUse) Current(day civil.Date) bool { return m.InService(day) && m.PerhapsUntil.IsZero() }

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
