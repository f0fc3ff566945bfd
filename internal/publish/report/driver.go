package report

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// Bilingual is a text by its language.
type Bilingual map[words.Language]string

// InBoth returns what say gives in each language.
func InBoth(say func(words.Language) string) Bilingual {
	return Bilingual{words.English: say(words.English), words.Japanese: say(words.Japanese)}
}

// DriverSheet is one truck's day, as data for a phone. It has nothing on other trucks' customers.
type DriverSheet struct {
	Trips []DriverTrip `json:"trips"`
	Stops []DriverStop `json:"stops"`
	// Former are the stops that the truck had before this revision, and has no longer.
	Former  []DriverStop   `json:"former"`
	Changes []DriverChange `json:"changes"`
}

// DriverTrip is a trip with what to load for it.
type DriverTrip struct {
	Number int              `json:"number"`
	Depart civil.Clock      `json:"depart"`
	Return civil.Clock      `json:"return"`
	Loads  []plan.Cylinders `json:"loads"`
}

// DriverStop is a line of the sheet.
type DriverStop struct {
	CustomerID string    `json:"customer_id"`
	Name       string    `json:"name"`
	Address    string    `json:"address"`
	Note       string    `json:"note"`
	Map        string    `json:"map"`
	MapLabel   Bilingual `json:"map_label"`
	// Position says how exact the map is, for a customer that was placed by its address.
	Position Bilingual `json:"position"`
	Hours    string    `json:"hours"`

	Trip          int              `json:"trip"`
	Number        int              `json:"number"`
	Arrival       civil.Clock      `json:"arrival"`
	State         plan.State       `json:"state"`
	Loads         []plan.Cylinders `json:"loads"`
	BothBanks     bool             `json:"both_banks"`
	SharedParking bool             `json:"shared_parking"`
	BreaksBefore  []plan.Break     `json:"breaks_before"`
	Warnings      []Bilingual      `json:"warnings"`

	Meters []DriverMeter `json:"meters"`
	// MostCylinders and MostLeftKg are the most that can be put in, and that can come back.
	MostCylinders int     `json:"most_cylinders"`
	MostLeftKg    float64 `json:"most_left_kg"`
}

// DriverMeter is a meter with what tells an impossible index.
type DriverMeter struct {
	ID     string `json:"id"`
	Smart  bool   `json:"smart"`
	Digits int    `json:"digits"`
	// LastM3 is the index read on LastOn, which is nil if none is known. No more than MostUseM3 can have been used since.
	LastM3    float64   `json:"last_m3"`
	LastOn    Bilingual `json:"last_on"`
	MostUseM3 float64   `json:"most_use_m3"`
}

// DriverChange is a stop that this revision gave the truck, took from it, or moved within its day.
type DriverChange struct {
	Kind       plan.ChangeKind `json:"kind"`
	CustomerID string          `json:"customer_id"`
	Why        Bilingual       `json:"why"`
}

// DriverSheets returns the sheet of each truck of a day, with stops or without.
func DriverSheets(day Day) map[string]*DriverSheet {
	v, sheets := newView(day), map[string]*DriverSheet{}
	for _, t := range v.Trucks {
		sheet := &DriverSheet{}
		for _, r := range t.Rounds {
			sheet.Trips = append(sheet.Trips, DriverTrip{r.Number, r.Depart, r.Return, r.Loads()})
			for _, stop := range r.Visits {
				sheet.Stops = append(sheet.Stops, stop.driverStop())
			}
		}
		for _, c := range v.ChangesOf(t.ID) {
			sheet.addChange(t.ID, change{c, v.site(c.CustomerID)})
		}
		for _, revised := range v.Revised {
			for _, missed := range revised.NotMade {
				if missed.Truck == t.ID {
					sheet.addFormer(v.site(missed.CustomerID))
				}
			}
		}
		sheets[t.ID] = sheet
	}
	return sheets
}

// Stop returns a customer's line, be it a former one.
func (s *DriverSheet) Stop(customerID string) (DriverStop, bool) {
	for _, stops := range [][]DriverStop{s.Stops, s.Former} {
		if at := slices.IndexFunc(stops, func(stop DriverStop) bool { return stop.CustomerID == customerID }); at >= 0 {
			return stops[at], true
		}
	}
	return DriverStop{}, false
}

func (s *DriverSheet) addFormer(at *site) {
	if _, listed := s.Stop(at.ID); !listed {
		s.Former = append(s.Former, at.driverStop())
	}
}

func (s *DriverSheet) addChange(truck string, c change) {
	kind := c.KindFor(truck)
	why := func(l words.Language) string {
		switch {
		case c.Kind == plan.Moved && kind == plan.Dropped:
			return l.Say("phone.to_truck", c.Now.Truck)
		case c.Kind == plan.Moved && kind == plan.Added:
			return l.Say("phone.from_truck", c.Was.Truck)
		}
		return cmp.Or(l.Tell(c.Why), c.Reason)
	}
	if kind == plan.Dropped {
		s.addFormer(c.Site)
	}
	s.Changes = append(s.Changes, DriverChange{kind, c.CustomerID, InBoth(why)})
}

func (s *visit) driverStop() DriverStop {
	stop := s.Site.driverStop()
	stop.Trip, stop.Number, stop.Arrival, stop.State = s.Round.Number, s.Number, s.Arrival, s.State
	stop.Loads, stop.BothBanks, stop.SharedParking, stop.BreaksBefore = s.Loads(), s.BothBanks, s.SharedParking, s.BreaksBefore()
	stop.MostCylinders = max(stop.MostCylinders, s.Cylinders)
	stop.MostLeftKg = max(stop.MostLeftKg, float64(s.Cylinders)*s.CylinderKg)
	japanese := s.Warnings(words.Japanese)
	for i, english := range s.Warnings(words.English) {
		stop.Warnings = append(stop.Warnings, Bilingual{words.English: english, words.Japanese: japanese[i]})
	}
	return stop
}

// A meter may run this many times faster than it ever has, and a little more, before its index is questioned.
const (
	fasterThanEver = 3
	spareM3        = 2
	// dailyM3IfUnknown is what a large household burns in winter.
	dailyM3IfUnknown = 3
)

func (s *site) driverStop() DriverStop {
	stop := DriverStop{CustomerID: s.ID, Name: s.Name, Address: s.Address, Note: s.Note, Map: s.MapURL(), Hours: s.Hours(),
		MapLabel: InBoth(s.MapLabel), Position: InBoth(s.Position),
		MostCylinders: 2 * max(s.Cylinders, s.ReserveCylinders), MostLeftKg: s.CapacityKg() + s.ReserveKg()}
	for _, m := range s.Meters {
		meter := DriverMeter{ID: m.ID, Smart: m.Smart, Digits: m.Dial.Digits}
		if read := m.Dial.Date; !read.IsZero() {
			meter.LastM3, meter.LastOn = m.Dial.M3, InBoth(func(l words.Language) string { return l.Day(read) })
			meter.MostUseM3 = fasterThanEver*cmp.Or(m.PeakDailyM3, dailyM3IfUnknown)*float64(s.date.Sub(read)+1) + spareM3
		}
		stop.Meters = append(stop.Meters, meter)
	}
	return stop
}
