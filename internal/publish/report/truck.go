package report

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// tripColours tell trips apart. None is red or amber, which stand for risk.
var tripColours = [...]string{"#1d66c9", "#0b8a6b", "#8146c9", "#b8348f", "#0c87a8", "#5c7f12", "#2c3a8c", "#7a5a3c"}

// driverFlags are the doubts that a driver can look into at the site.
var driverFlags = []plan.FlagKind{plan.FlagLeak, plan.FlagStuckMeter, plan.FlagGasMissing, plan.FlagSizeInDoubt}

// truck is a vehicle's day.
type truck struct {
	retailer.Truck
	Position int // among the view's trucks
	Depot    retailer.Depot
	Off      bool
	Rounds   []*round
	Breaks   []plan.Break
	Totals   totals
}

// round is a trip with its customers.
type round struct {
	plan.Trip
	Position int // among the view's rounds
	Colour   string
	Vehicle  *truck
	Visits   []*visit
}

// visit is a stop with its customer.
type visit struct {
	plan.Stop
	Number int // from 1 in each trip
	Site   *site
	Round  *round
	// Changed is what the last revision made of it, for its driver.
	Changed plan.ChangeKind
}

func (v *view) addTrucks() {
	for _, depot := range v.Depots {
		working := depot.TrucksOn(v.Date)
		for _, t := range depot.Trucks {
			added := v.truck(t.ID)
			added.Truck, added.Depot = t, depot
			added.Off = !slices.ContainsFunc(working, func(w retailer.Truck) bool { return w.ID == t.ID })
		}
	}
	for i, trip := range v.Trips {
		t := v.truck(trip.Truck)
		r := &round{Trip: trip, Position: i, Colour: tripColours[i%len(tripColours)], Vehicle: t}
		for n, stop := range trip.Stops {
			s := v.site(stop.CustomerID)
			s.Visit = &visit{Stop: stop, Number: n + 1, Site: s, Round: r}
			r.Visits = append(r.Visits, s.Visit)
		}
		t.Totals.add(trip)
		t.Rounds = append(t.Rounds, r)
		v.Rounds = append(v.Rounds, r)
	}
	for _, rest := range v.Breaks {
		t := v.truck(rest.Truck)
		t.Breaks = append(t.Breaks, rest)
	}
	v.markChanges()
}

// truck returns a truck by ID, adding it if it is new.
func (v *view) truck(id string) *truck {
	for _, t := range v.Trucks {
		if t.ID == id {
			return t
		}
	}
	t := &truck{Truck: retailer.Truck{ID: id}, Position: len(v.Trucks)}
	v.Trucks = append(v.Trucks, t)
	return t
}

// Loads returns what the trip's stops get, the largest cylinders first. Spare ones are listed apart.
func (r *round) Loads() []plan.Cylinders { return plan.Trip{Stops: r.Stops}.Loaded().List() }

// Loads returns what the stop gets, size by size.
func (s *visit) Loads() []plan.Cylinders { return s.Gets().List() }

// NeedsLeakCheck reports whether the site is, or is likely to be, out of gas.
func (s *visit) NeedsLeakCheck() bool { return s.Site.Owed(s.Site.date) || s.Site.Dry() }

// Warnings returns what the driver must know before working at the stop.
func (s *visit) Warnings(l words.Language) (warnings []string) {
	switch {
	case s.Site.Owed(s.Site.date):
		warnings = append(warnings, l.Say("sheet.no_gas", l.Day(s.Site.OwedSince())))
	case s.Site.Dry(), slices.Contains(s.Site.Flags, plan.FlagMayBeDry):
		warnings = append(warnings, l.Say("sheet.dry"))
	}
	for _, kind := range s.Site.Flags {
		if slices.Contains(driverFlags, kind) {
			warnings = append(warnings, l.Say("flag."+string(kind)))
		}
	}
	return warnings
}

// PayloadPercent returns how much of the truck's payload the trip takes.
func (r *round) PayloadPercent() float64 { return percent(r.LoadKg, r.Vehicle.PayloadKg) }

// line returns the road driven or, where that is not known, the stops joined up.
func (r *round) line() []geo.Point {
	if len(r.Path) > 1 {
		return r.Path
	}
	var points []geo.Point
	for _, stop := range r.Visits {
		if stop.Site.Known {
			points = append(points, stop.Site.At)
		}
	}
	if depot := r.Vehicle.Depot; depot.ID != "" {
		return slices.Concat([]geo.Point{depot.At}, points, []geo.Point{depot.At})
	}
	return points
}

// BreaksBefore returns the rests that fall between the stop before and this one.
func (s *visit) BreaksBefore() []plan.Break {
	r := s.Round
	if s.Number > 1 {
		return r.Vehicle.breaksBetween(r.Stops[s.Number-2].Arrival, s.Arrival)
	}
	return r.Vehicle.breaksBetween(r.Depart, s.Arrival)
}

// BreaksAfter returns the rests between the trip's last stop and the next trip's start.
func (r *round) BreaksAfter() []plan.Break {
	from, to := r.Depart, civil.EndOfDay
	if n := len(r.Stops); n > 0 {
		from = r.Stops[n-1].Arrival
	}
	if next := slices.Index(r.Vehicle.Rounds, r) + 1; next < len(r.Vehicle.Rounds) {
		to = r.Vehicle.Rounds[next].Depart
	}
	return r.Vehicle.breaksBetween(from, to)
}

func (t *truck) breaksBetween(from, to civil.Clock) []plan.Break {
	return slices.DeleteFunc(slices.Clone(t.Breaks), func(b plan.Break) bool { return b.Start < from || b.Start >= to })
}
