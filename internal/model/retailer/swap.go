package retailer

import (
	"cmp"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Swap is what is known of a replacement. Whatever is zero was not stated.
type Swap struct {
	Date civil.Date
	Time civil.Clock

	Cylinders  int     // put in, over both banks
	CylinderKg float64 // gas in one of them; the mean where sizes are mixed

	Weighed bool
	LeftKg  float64 // in all the cylinders that came back, if Weighed

	// Assumed marks a published stop that counts as made, with no record yet.
	// It was not made with the probability MissedChance.
	Assumed      bool
	MissedChance float64
}

// SheetLine says that a customer stood on a driver's sheet that came back with some stop marked.
type SheetLine struct {
	Date    civil.Date
	TruckID string // empty if the sheet does not say
	// Ticked says that the stop was marked alone, at the desk or on a phone. That tells nothing of the truck's other stops.
	Ticked bool
}

// LastReplaced returns the latest replacement up to day, or the zero Date.
func (c *Customer) LastReplaced(day civil.Date) civil.Date {
	after, _ := slices.BinarySearch(c.Replaced, day+1)
	if after == 0 {
		return 0
	}
	return c.Replaced[after-1]
}

// LastRecorded returns the latest replacement up to day that is not assumed, or the zero Date.
func (c *Customer) LastRecorded(day civil.Date) civil.Date {
	day = c.LastReplaced(day)
	for !day.IsZero() && c.SwapOn(day).Assumed {
		day = c.LastReplaced(day - 1)
	}
	return day
}

// SwapOn returns what is known of the replacement on day, which may be its date alone.
func (c *Customer) SwapOn(day civil.Date) Swap {
	if at, found := c.findSwap(day); found {
		return c.Swaps[at]
	}
	return Swap{Date: day}
}

func (c *Customer) findSwap(day civil.Date) (at int, found bool) {
	return slices.BinarySearchFunc(c.Swaps, day, func(s Swap, day civil.Date) int { return cmp.Compare(s.Date, day) })
}

// Replace adds a replacement, in place of any on the same day. It copies the
// lists that it changes, as other snapshots may share them.
func (c *Customer) Replace(s Swap) {
	if at, found := slices.BinarySearch(c.Replaced, s.Date); !found {
		c.Replaced = slices.Insert(slices.Clip(c.Replaced), at, s.Date)
	}
	if at, found := c.findSwap(s.Date); found {
		c.Swaps = slices.Clone(c.Swaps)
		c.Swaps[at] = s
	} else if s != (Swap{Date: s.Date}) {
		c.Swaps = slices.Insert(slices.Clip(c.Swaps), at, s)
	}
}

// PutKg returns the gas that a replacement put in. The customer's row stands
// in for a size or a count that was not stated.
func (c *Customer) PutKg(s Swap) float64 {
	cylinders := cmp.Or(s.Cylinders, c.Cylinders)
	if s.CylinderKg == 0 {
		return c.kgOf(cylinders)
	}
	return s.CylinderKg * float64(cylinders)
}

// SwappedBoth reports whether a replacement took the standby bank as well.
func (c *Customer) SwappedBoth(s Swap) bool {
	return c.ReserveCylinders > 0 && s.Cylinders >= c.Cylinders+min(c.ReserveCylinders, c.Cylinders)
}

// KnownOn returns the customer without what happened after asOf. It shares the
// customer's lists: appending to one is safe, writing to an element is not.
func (c *Customer) KnownOn(asOf civil.Date) Customer {
	itself := func(day civil.Date) civil.Date { return day }
	known := *c
	known.Replaced = upTo(c.Replaced, asOf, itself)
	known.Missed = upTo(c.Missed, asOf, itself)
	known.Unmarked = upTo(c.Unmarked, asOf, itself)
	known.Swaps = upTo(c.Swaps, asOf, func(s Swap) civil.Date { return s.Date })
	known.SheetLines = upTo(c.SheetLines, asOf, func(l SheetLine) civil.Date { return l.Date })
	known.Sightings = upTo(c.Sightings, asOf, func(s Sighting) civil.Date { return s.Date })
	return known
}

// upTo returns the start of a list in order of date that is no later than last, with no room to append.
func upTo[T any](sorted []T, last civil.Date, dateOf func(T) civil.Date) []T {
	n, _ := slices.BinarySearchFunc(sorted, last+1, func(item T, day civil.Date) int { return cmp.Compare(dateOf(item), day) })
	if n == 0 {
		return nil
	}
	return sorted[:n:n]
}

const (
	// A retailer with no records is taken to have missed usualMissedShare of priorStops stops.
	usualMissedShare = 0.02
	priorStops       = 50
	// missedHalfLifeDays is the age at which a stop counts half: the share moves
	// with the weather and the workload. Stops older than missedDays do not count.
	missedHalfLifeDays = 14
	missedDays         = 8 * missedHalfLifeDays
)

// MissedShare returns the share of recent stops that are recorded as not made.
func MissedShare(customers []Customer, asOf civil.Date) float64 {
	weight := func(day civil.Date) float64 {
		if age := asOf.Sub(day); age >= 0 && age < missedDays {
			return math.Exp2(-float64(age) / missedHalfLifeDays)
		}
		return 0
	}
	missed, stops := usualMissedShare*priorStops, float64(priorStops)
	for i := range customers {
		c := &customers[i]
		for _, day := range c.Missed {
			missed += weight(day)
			stops += weight(day)
		}
		for _, day := range c.Replaced {
			if !c.SwapOn(day).Assumed {
				stops += weight(day)
			}
		}
	}
	return missed / stops
}
