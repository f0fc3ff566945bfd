package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// The limits are laid over a retailer that is made without them, from random
// streams of their own. Its sites, use and replacements stay the same.

const (
	// pinsFolder holds the overrides, so that a retailer without them can be written over one with them.
	pinsFolder = "overrides/synthetic"

	// laneShare of the homes lie on a lane that only a small truck can enter.
	laneShare = 0.04
	// usualShare of the customers are used to their village's driver.
	usualShare = 0.3
	// middayOutShare of the homes with no window take no visit around noon.
	middayOutShare = 0.03
	// pinnedShare of the replacements were asked of one truck.
	pinnedShare = 0.005
	// A customer is closed for a part of customerOffShare of the days, and a truck off for a part of truckOffShare.
	customerOffShare = 0.002
	truckOffShare    = 0.08
	// bigPerSmall is how many of a depot's trucks there are for each small one.
	bigPerSmall = 8

	smallTruckSettings = `  - {id: %s, depot: %s, start: "08:00", end: "17:00", payload_kg: 850, max_trips: 4, deck: [14, 12, 11, 9, 8, 7, 5, 4, 2, 1]}` + "\n"
)

var (
	limitColumns        = []string{"windows", "trucks", "usual_truck"}
	limitClosureColumns = []string{"until", "from_time", "to_time"}

	// partsOff are a morning, an afternoon and a gap in the middle, as from_time and to_time.
	partsOff = [...][2]string{{"", "12:00"}, {"13:00", ""}, {"11:00", "14:00"}}
)

// addSmallTrucks gives a depot the trucks that can enter a lane.
func (d *depot) addSmallTrucks(prefix string) {
	count := (len(d.trucks) + bigPerSmall - 1) / bigPerSmall
	for n := range count {
		d.smallTrucks = append(d.smallTrucks, label(prefix+"s", n, count))
	}
}

// writeTrucksOff takes each truck off for a part of some working days.
func (w *world) writeTrucksOff(out *tables) {
	for n, d := range w.depots {
		rng := w.random(truckOffStream, n)
		for _, truck := range slices.Concat(d.trucks, d.smallTrucks) {
			for day := w.From; day <= w.To; day++ {
				if part := partsOff[rng.IntN(len(partsOff))]; chance(rng, truckOffShare) && w.calendar.Working(day) {
					out.closures.add(day.String(), "", truck, "", part[0], part[1])
				}
			}
		}
	}
}

// limit gives a site its windows and trucks.
func (s *site) limit(rng *rand.Rand, d *depot) {
	hours := func(from, to int) civil.Window {
		return civil.Window{Start: civil.NewClock(from, 0), End: civil.NewClock(to, 0)}
	}
	switch {
	case s.kind.business:
		s.SetWindows(civil.Windows{hours(9, 11), s.Window})
	case s.Window == civil.AllDay && chance(rng, middayOutShare):
		s.SetWindows(civil.Windows{hours(8, 11), hours(15, 18)})
	}
	switch {
	case s.kind.mostMeters == 1 && !s.kind.business && chance(rng, laneShare):
		s.Trucks = d.smallTrucks
	case chance(rng, usualShare):
		village := slices.IndexFunc(d.villages, func(v village) bool { return v.name == s.village.name })
		s.UsualTruck = d.trucks[village%len(d.trucks)]
	}
}

// writeLimitedDays closes a site for a part of some days, and pins a few of its replacements.
func (w *world) writeLimitedDays(out *tables, rng *rand.Rand, s *site, d *depot, replaced []civil.Date) {
	const longestDays = 3
	for day := w.From; day <= w.To; day++ {
		if chance(rng, customerOffShare) {
			part, last := partsOff[rng.IntN(len(partsOff))], day.Add(rng.IntN(longestDays))
			if !slices.ContainsFunc(replaced, func(r civil.Date) bool { return day <= r && r <= last }) {
				out.closures.add(day.String(), s.ID, "", last.String(), part[0], part[1])
			}
		}
	}
	trucks := d.trucks
	if len(s.Trucks) > 0 {
		trucks = s.Trucks
	}
	for _, day := range replaced {
		if day >= w.From && day <= w.To && chance(rng, pinnedShare) {
			out.overrides.add(day.String(), s.ID, "visit", trucks[rng.IntN(len(trucks))])
		}
	}
}
