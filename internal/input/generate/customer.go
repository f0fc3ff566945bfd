package generate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	largeKg = 50
	smallKg = 20

	smartShare   = 0.63
	reserveShare = 0.3
	windowShare  = 0.2
	// movingShare of the customers join in a year, and as many leave.
	movingShare = 0.005
	// shortestCycleDays is the least that a bank is sized to last in midwinter.
	shortestCycleDays = 14
	midwinterC        = 4
)

// kind is a sort of site. Its figures are those of a typical meter.
type kind struct {
	name        string
	share       float64
	mostMeters  int
	baseM3      float64 // a day at the mean temperature, heating aside
	heatedShare float64 // of the meters
	weekend     float64 // use on a weekend day over that on a weekday
	business    bool
}

var kinds = [...]kind{
	{name: "Home", share: 0.82, mostMeters: 1, baseM3: 0.46, heatedShare: 0.55, weekend: 1.15},
	{name: "Cooking-only home", share: 0.13, mostMeters: 1, baseM3: 0.11, weekend: 1.2},
	{name: "Flats", share: 0.03, mostMeters: 12, baseM3: 0.24, heatedShare: 0.15, weekend: 1.15},
	{name: "Restaurant", share: 0.02, mostMeters: 1, baseM3: 2.6, weekend: 1.4, business: true},
}

var notes = [...]string{"Cylinders are behind the house", "Narrow lane: park on the main road", "Ring before opening the gate", "Dog in the yard"}

// site is a customer with the habits behind each of its meters.
type site struct {
	retailer.Customer
	kind    *kind
	village *village
	smart   bool
	habits  []habit
}

// writeCustomer makes customer n and records all its life.
func (w *world) writeCustomer(out *tables, n int) {
	rng := w.random(customerStream, n)
	d := &w.depots[int64(n)*int64(w.Depots)/int64(w.Customers)]
	s := w.newSite(rng, d, n)
	limitRng := w.random(limitStream, n)
	if w.Limits {
		s.limit(limitRng, d)
	}
	out.customers.add(s.row(d, w.Limits)...)
	for _, day := range s.Closures {
		out.closures.add(day.String(), s.ID, "")
	}
	litres := make([][]int, len(s.habits))
	for i, h := range s.habits {
		litres[i] = w.live(rng, s, h)
	}
	replaced := w.replacements(rng, s, litres)
	if w.Limits {
		w.writeLimitedDays(out, limitRng, s, d, replaced)
	}
	if w.Door {
		w.writeDoor(out, n, s, replaced, litres)
	} else {
		for _, day := range replaced {
			out.replacements.add(s.ID, day.String())
		}
	}
	for i := range litres {
		id := "M" + s.ID[1:]
		if len(litres) > 1 {
			id += fmt.Sprintf("-%02d", i+1)
		}
		w.writeMeter(out, rng, meter{id, s, replaced[0], litres[i]})
	}
}

func (w *world) newSite(rng *rand.Rand, d *depot, n int) *site {
	s := &site{kind: pickKind(rng), smart: chance(rng, smartShare)}
	s.village = &d.villages[int(math.Pow(rng.Float64(), 1.5)*float64(len(d.villages)))]
	s.ID = label("C", n, max(w.Customers, 1000))
	s.Name = s.kind.name + " " + s.ID[1:]
	s.Address = fmt.Sprintf("Plot %d, %s", n+1, s.village.name)
	s.At = shift(s.village.at, s.village.spreadKm*rng.NormFloat64(), s.village.spreadKm*rng.NormFloat64())
	if chance(rng, 0.06) {
		s.Note = notes[rng.IntN(len(notes))]
	}
	fewest := (s.kind.mostMeters + 2) / 3
	for range fewest + rng.IntN(s.kind.mostMeters-fewest+1) {
		s.habits = append(s.habits, newHabit(rng, s.kind))
	}
	s.fitBank(rng)
	w.setAvailability(rng, s)
	return s
}

func pickKind(rng *rand.Rand) *kind {
	left := rng.Float64()
	for i := range kinds {
		if left -= kinds[i].share; left < 0 {
			return &kinds[i]
		}
	}
	return &kinds[0]
}

// fitBank chooses cylinders that suit the site's use in midwinter.
func (s *site) fitBank(rng *rand.Rand) {
	needKg := 0.0
	for _, h := range s.habits {
		needKg += h.meanM3(midwinterC) * shortestCycleDays / m3PerKg
	}
	switch {
	case needKg < smallKg/3.0:
		s.CylinderKg, s.Cylinders = smallKg, 1
	case needKg < smallKg*0.75:
		s.CylinderKg, s.Cylinders = smallKg, 2
	default:
		s.CylinderKg, s.Cylinders = largeKg, max(2, int(math.Ceil(needKg/largeKg)))
	}
	if s.kind.business || len(s.habits) > 1 || chance(rng, reserveShare) {
		s.ReserveCylinders = s.Cylinders
	}
}

// setAvailability chooses when the site takes visits, and when it is a customer at all.
func (w *world) setAvailability(rng *rand.Rand, s *site) {
	days := w.To.Sub(w.From) + 1
	someDay := w.From.Add(rng.IntN(days))
	s.Window = civil.AllDay
	switch {
	case s.kind.business:
		s.Window = civil.Window{Start: civil.NewClock(14, 0), End: civil.NewClock(17, 0)}
		s.ClosedDays = civil.NewWeekdays(time.Monday + time.Weekday(rng.IntN(3)))
		s.Closures = []civil.Date{someDay, someDay + 1, someDay + 2}
	case chance(rng, windowShare):
		hours := [...][2]int{{9, 12}, {13, 17}, {8, 15}}[rng.IntN(3)]
		s.Window = civil.Window{Start: civil.NewClock(hours[0], 0), End: civil.NewClock(hours[1], 0)}
	case chance(rng, 0.03):
		s.ClosedDays = civil.NewWeekdays(time.Monday + time.Weekday(rng.IntN(5)))
	case chance(rng, movingShare*float64(days)/365):
		s.ActiveFrom = min(w.calendar.Next(someDay), w.To)
	case chance(rng, movingShare*float64(days)/365):
		s.ActiveTo = someDay
	}
}

var customerColumns = []string{
	"customer_id", "name", "address", "note", "depot_id", "lat", "lon", "cylinder_kg", "cylinders", "reserve_cylinders",
	"window_start", "window_end", "closed_days", "active_from", "active_to",
}

func (s *site) row(d *depot, limits bool) []string {
	var start, end, windows string
	if len(s.WindowGaps) > 0 {
		windows = s.Windows().String()
	} else if s.Window != civil.AllDay {
		start, end = s.Window.Start.String(), s.Window.End.String()
	}
	var closed []string
	for day := time.Sunday; day <= time.Saturday; day++ {
		if s.ClosedDays.Has(day) {
			closed = append(closed, strings.ToLower(day.String()[:3]))
		}
	}
	row := []string{
		s.ID, s.Name, s.Address, s.Note, d.id, fmt.Sprintf("%.6f", s.At.Lat), fmt.Sprintf("%.6f", s.At.Lon),
		fmt.Sprint(s.CylinderKg), strconv.Itoa(s.Cylinders), strconv.Itoa(s.ReserveCylinders),
		start, end, strings.Join(closed, ";"), s.ActiveFrom.String(), s.ActiveTo.String(),
	}
	if limits {
		row = append(row, windows, strings.Join(s.Trucks, ";"), s.UsualTruck)
	}
	return row
}
