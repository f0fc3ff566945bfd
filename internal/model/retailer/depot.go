package retailer

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// Depot is a yard with its trucks and the rules that they work under.
type Depot struct {
	ID        string
	At        geo.Point
	ReloadMin float64 // between two trips of a truck
	Trucks    []Truck
	Calendar  Calendar
	M3PerKg   float64
	Timezone  string // its IANA name; empty is UTC
	// RecordsBehind says that the replacements are those of an earlier input, so that recent stops can have no record.
	RecordsBehind bool
	// MissedShare is the share of planned stops that are not made, as learnt from the records. Only a snapshot has it.
	MissedShare float64
	// DelayShare is the doubt in a planned arrival, from the recorded times: see the function DelayShare. Zero is not learnt.
	DelayShare float64
	// UsualTruckPriceMin is the minutes of work worth spending to send a customer its usual truck.
	UsualTruckPriceMin float64

	// A stop within ShareParkingM of the one before it, in a straight line,
	// may save StopMin of its service time. Zero turns that off.
	ShareParkingM float64
	StopMin       float64
}

// Truck is a vehicle and its driver's hours.
type Truck struct {
	ID        string
	Shift     civil.Window // leaves the depot and is back inside it
	PayloadKg float64
	MaxTrips  int
	Deck      []int // entry l: small cylinders that fit beside l large ones
	Closures  []civil.Date

	PartClosures []PartClosure
	// Off are the times inside Shift at which the truck stands at the depot. Only the truck of one day has them: see On.
	Off civil.Windows

	// The driver rests BreakMin, wholly inside BreakWindow, on any day whose
	// work starts before that window opens and ends after it closes.
	BreakMin    float64
	BreakWindow civil.Window
}

// Holds reports whether a load fits the truck's payload and deck.
func (t *Truck) Holds(loadKg float64, large, small int) bool {
	return loadKg <= t.PayloadKg && large < len(t.Deck) && small <= t.Deck[large]
}

// TrucksOn returns the trucks that work on day, with that day's hours.
func (d *Depot) TrucksOn(day civil.Date) []Truck {
	if !d.Calendar.Working(day) {
		return nil
	}
	var trucks []Truck
	for _, t := range d.Trucks {
		if on, works := t.On(day); works {
			trucks = append(trucks, on)
		}
	}
	return trucks
}

// CanVisit reports whether c is open on day, and some truck that it admits
// works then, with time for the visit between their closures. It knows no roads.
func (d *Depot) CanVisit(c *Customer, day civil.Date) bool {
	return d.Calendar.Working(day) && c.Open(day) &&
		slices.ContainsFunc(d.Trucks, func(t Truck) bool { return c.Admits(t.ID, day) && t.hasTimeFor(c, day) })
}

// Calendar says on which days the retailer works.
type Calendar struct {
	Workdays civil.Weekdays
	Holidays []civil.Date // sorted; nobody works
}

// Holiday reports whether day is one of the holidays.
func (c Calendar) Holiday(day civil.Date) bool {
	_, found := slices.BinarySearch(c.Holidays, day)
	return found
}

// Working reports whether day is a working day.
func (c Calendar) Working(day civil.Date) bool {
	return c.Workdays.Has(day.Weekday()) && !c.Holiday(day)
}

// Next returns the first working day after day.
func (c Calendar) Next(day civil.Date) civil.Date { return c.step(day, 1) }

// Previous returns the last working day before day.
func (c Calendar) Previous(day civil.Date) civil.Date { return c.step(day, -1) }

// Days returns the first n working days from day on.
func (c Calendar) Days(day civil.Date, n int) []civil.Date {
	days := make([]civil.Date, n)
	day--
	for i := range days {
		day = c.Next(day)
		days[i] = day
	}
	return days
}

func (c Calendar) step(day, by civil.Date) civil.Date {
	day += by
	for c.Workdays != 0 && !c.Working(day) {
		day += by
	}
	return day
}
