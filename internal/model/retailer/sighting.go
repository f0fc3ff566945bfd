package retailer

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Seen is what somebody saw at a site, or said of it.
type Seen string

// The kinds of sighting.
const (
	NoGas     Seen = "no_gas"     // none was left at the start of the day
	OnReserve Seen = "on_reserve" // the bank in use was empty
	Away      Seen = "away"       // nobody uses gas
)

// Sighting is evidence of a site's gas that does not come from its meters.
type Sighting struct {
	Date civil.Date
	Seen Seen
	// Until is the last day of an absence. It is zero for other kinds, and for an absence whose end is not known.
	Until civil.Date
}

// Away reports whether the customer has said that nobody uses gas on day. An
// absence with no end covers its own date alone: the people may be back any day.
func (c *Customer) Away(day civil.Date) bool {
	return slices.ContainsFunc(c.Sightings, func(s Sighting) bool {
		return s.Seen == Away && s.Date <= day && day <= max(s.Until, s.Date)
	})
}

// OwedSince returns the date of the first call with no gas that no recorded
// replacement has answered, or the zero Date. An assumed stop answers none.
func (c *Customer) OwedSince() civil.Date {
	var recorded civil.Date
	if len(c.Sightings) > 0 && len(c.Replaced) > 0 {
		recorded = c.LastRecorded(c.Replaced[len(c.Replaced)-1])
	}
	for _, s := range c.Sightings {
		if s.Seen == NoGas && s.Date > recorded {
			return s.Date
		}
	}
	return 0
}

// Owed reports whether on day the customer waits for a visit after a call with no gas.
func (c *Customer) Owed(day civil.Date) bool {
	since := c.OwedSince()
	return !since.IsZero() && since <= day && c.Active(day)
}

// MustVisit reports whether a visit on day is asked for whatever the stock:
// by an override, or by a call with no gas.
func (c *Customer) MustVisit(day civil.Date) bool {
	return slices.Contains(c.Forced, day) || c.Owed(day)
}
