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
	Placing Placing // how At was found, if the row has an address alone

	// What the next visit brings. A bank of several sizes stands in Mixed as
	// well: CylinderKg and GrossKg are then its means, and Large is of its largest.
	CylinderKg       float64 // gas in one cylinder
	GrossKg          float64 // weight of one full cylinder
	Large            bool    // its size on the deck
	Cylinders        int     // swapped at a visit
	ReserveCylinders int     // in the standby bank
	Mixed            Bank

	ServiceMin     float64
	SecondBankMin  float64       // more service when the standby bank is swapped too
	Window         civil.Window  // from its first opening to its last closing; civil.AllDay when there is none
	WindowGaps     civil.Windows // the times inside Window at which it takes no visit
	ClosedDays     civil.Weekdays
	Closures       []civil.Date
	PartClosures   []PartClosure
	Trucks         []string   // only these may come; empty is any
	UsualTruck     string     // preferred, at a price
	ActiveFrom     civil.Date // first day supplied, if there is one
	ActiveTo       civil.Date // last day supplied, if there is one
	DryDayPriceMin float64    // its own price of a day without gas; 0 takes the policy's

	Replaced []civil.Date // the bank was full at the start of these days
	Missed   []civil.Date // a planned visit is recorded as not made
	Unmarked []civil.Date // a driver's sheet came back with nothing under done
	Forced   []civil.Date // an override asks for a visit
	Held     []civil.Date // an override forbids a visit
	Pins     []Pin        // an override names the truck of a visit

	// LeftOver is the day on which a replan gave up its stop, if that is why it is in Forced.
	LeftOver civil.Date

	Swaps      []Swap // of the dates in Replaced, those of which more is known
	SheetLines []SheetLine
	Sightings  []Sighting
}

// Active reports whether the customer is supplied on day.
func (c *Customer) Active(day civil.Date) bool { return day >= c.ActiveFrom && !c.Ended(day) }

// Ended reports whether the customer's supply has ended before day.
func (c *Customer) Ended(day civil.Date) bool { return !c.ActiveTo.IsZero() && c.ActiveTo < day }

// Open reports whether the customer can take a visit on day.
func (c *Customer) Open(day civil.Date) bool {
	return c.Active(day) && !c.ClosedDays.Has(day.Weekday()) &&
		!slices.Contains(c.Closures, day) && !slices.Contains(c.Held, day) &&
		(c.HasOneWindow(day) || len(c.WindowsOn(day)) > 0)
}
