// Package retailer is the model of an LPG retailer: depots, trucks, customers
// and meters, as recorded and as known on a given day.
package retailer

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// Customer is a site with one bank of cylinders in use. Its dates are sorted.
type Customer struct {
	ID      string
	Name    string
	Address string
	Note    string
	At      geo.Point

	CylinderKg       float64 // gas in one cylinder
	GrossKg          float64 // weight of one full cylinder
	Large            bool    // its size on the deck
	Cylinders        int     // swapped at a visit
	ReserveCylinders int     // in the standby bank

	ServiceMin     float64
	Window         civil.Window // civil.AllDay when there is none
	ClosedDays     civil.Weekdays
	Closures       []civil.Date
	ActiveFrom     civil.Date // first day supplied, if there is one
	ActiveTo       civil.Date // last day supplied, if there is one
	DryDayPriceMin float64    // its own price of a day without gas; 0 takes the policy's

	Replaced []civil.Date // the bank was full at the start of these days
	Missed   []civil.Date // a planned visit is recorded as not made
	Forced   []civil.Date // an override asks for a visit
	Held     []civil.Date // an override forbids a visit
}

// CapacityKg returns the gas in a full bank.
func (c *Customer) CapacityKg() float64 { return c.CylinderKg * float64(c.Cylinders) }

// ReserveKg returns the gas in a full standby bank.
func (c *Customer) ReserveKg() float64 { return c.CylinderKg * float64(c.ReserveCylinders) }

// LoadKg returns the weight that a visit puts on the truck.
func (c *Customer) LoadKg() float64 { return c.GrossKg * float64(c.Cylinders) }

// Deck returns the large and small cylinders that a visit puts on the truck.
func (c *Customer) Deck() (large, small int) {
	if c.Large {
		return c.Cylinders, 0
	}
	return 0, c.Cylinders
}

// Active reports whether the customer is supplied on day.
func (c *Customer) Active(day civil.Date) bool {
	return day >= c.ActiveFrom && (c.ActiveTo.IsZero() || day <= c.ActiveTo)
}

// Open reports whether the customer can take a visit on day.
func (c *Customer) Open(day civil.Date) bool {
	return c.Active(day) && !c.ClosedDays.Has(day.Weekday()) &&
		!slices.Contains(c.Closures, day) && !slices.Contains(c.Held, day)
}

// LastReplaced returns the latest replacement up to day, or the zero Date.
func (c *Customer) LastReplaced(day civil.Date) civil.Date {
	after, _ := slices.BinarySearch(c.Replaced, day+1)
	if after == 0 {
		return 0
	}
	return c.Replaced[after-1]
}
