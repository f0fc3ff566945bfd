package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	// longestCycleDays is the most that the retailer lets a bank stand.
	longestCycleDays = 180
	// A visit comes on one of the last visitSpread days that are in time. That
	// spreads a weekend's work over the week, and leaves each day its share.
	visitSpread = 5
	// lateShare of the visits to sites with a reserve come after the bank is empty.
	lateShare = 0.1
)

// replacements returns the days on which a good dispatcher had the site's
// bank changed, from the last that is no later than From.
func (w *world) replacements(rng *rand.Rand, s *site, meters [][]int) []civil.Date {
	litres := make([]int, len(w.tempC))
	for _, meter := range meters {
		for i, l := range meter {
			litres[i] += l
		}
	}
	fullLitres := int(s.CapacityKg() * m3PerKg * litresPerM3)
	day, stock := s.ActiveFrom, fullLitres
	if day.IsZero() {
		day, stock = w.start.Add(rng.IntN(longestCycleDays)), rng.IntN(fullLitres)
	}
	var days []civil.Date
	for !day.IsZero() && day <= w.To {
		if day <= w.From {
			days = days[:0]
		}
		days = append(days, day)
		next := w.nextVisit(rng, s, day, stock, litres)
		for ; day < next; day++ {
			stock -= litres[day-w.start]
		}
		// What was drawn from the reserve is missing from the next bank.
		day, stock = next, fullLitres+min(stock, 0)
	}
	return days
}

// nextVisit returns the day of the visit after the one on last, which left
// stock litres, or the zero Date if the simulation ends first.
func (w *world) nextVisit(rng *rand.Rand, s *site, last civil.Date, stock int, litres []int) civil.Date {
	var inTime []civil.Date
	for day := last + 1; day <= w.To+tailDays && s.Active(day); day++ {
		stock -= litres[day-1-w.start]
		if !w.calendar.Working(day) || s.ClosedDays.Has(day.Weekday()) || slices.Contains(s.Closures, day) {
			continue
		}
		switch {
		case stock >= 0 && day.Sub(last) <= longestCycleDays:
			inTime = append(inTime, day)
		case len(inTime) == 0 || stock < 0 && s.ReserveCylinders > 0 && chance(rng, lateShare):
			return day
		default:
			return inTime[len(inTime)-1-rng.IntN(min(visitSpread, (len(inTime)+2)/3))]
		}
	}
	return 0
}
