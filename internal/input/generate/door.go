package generate

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	// sightingsFolder holds the table, so that a retailer without it can be written over one with it.
	sightingsFolder = "sightings"

	weighedShare = 0.3 // of the swaps
	scaleErrorKg = 0.2
	// redShare of the days on a standby bank, somebody sees the indicator and says so.
	redShare = 0.2
	// toldShare of the absences of toldDays or more are told to the retailer.
	toldShare = 0.5
	toldDays  = 4
	// The swaps are made in the workHours from firstHour on.
	firstHour, workHours = 8, 9
)

var doorColumns = []string{"customer_id", "date", "time", "cylinder_kg", "cylinders", "left_kg"}

// door follows the gas at one site, and writes down what is seen there.
type door struct {
	*world
	out  *tables
	rng  *rand.Rand
	site *site
	kg   float64 // in both banks
}

// writeDoor records a site's replacements in full, and its sightings.
func (w *world) writeDoor(out *tables, n int, s *site, replaced []civil.Date, meters [][]int) {
	d := door{world: w, out: out, rng: w.random(doorStream, n), site: s, kg: s.ReserveKg()}
	usedKg := func(day civil.Date) (kg float64) {
		for _, litres := range meters {
			kg += cubicMetres(litres[day-w.start]) / m3PerKg
		}
		return kg
	}
	first, called := replaced[0], false
	for day := first; day <= w.To && s.Active(day); day++ {
		switch {
		case day == first:
		case d.kg <= 0 && !called:
			d.sight(day, retailer.NoGas, 0)
			called = true
		case d.kg > 0 && d.kg <= s.ReserveKg() && chance(d.rng, redShare):
			d.sight(day, retailer.OnReserve, 0)
		}
		if len(replaced) > 0 && replaced[0] == day {
			d.swap(day, day > first, usedKg(day))
			replaced, called = replaced[1:], false
		}
		if day > first && usedKg(day) == 0 && usedKg(day-1) > 0 {
			d.leave(day, usedKg)
		}
		d.kg -= usedKg(day)
	}
}

// swap records a replacement on a day on which the site uses dayKg.
func (d *door) swap(day civil.Date, mayWeigh bool, dayKg float64) {
	s := d.site
	at := civil.NewClock(firstHour, d.rng.IntN(workHours*60))
	earlyKg := dayKg * float64(at) / float64(civil.EndOfDay)
	kg := max(d.kg-earlyKg, 0)
	var leftKg string
	if mayWeigh && chance(d.rng, weighedShare) {
		leftKg = fmt.Sprintf("%.1f", max(kg-s.ReserveKg()+scaleErrorKg*d.rng.NormFloat64(), 0))
	}
	d.out.replacements.add(s.ID, day.String(), at.String(), fmt.Sprint(s.CylinderKg), strconv.Itoa(s.Cylinders), leftKg)
	d.kg = min(kg, s.ReserveKg()) + s.CapacityKg() + earlyKg
}

// leave may record the absence that starts on a day.
func (d *door) leave(from civil.Date, usedKg func(civil.Date) float64) {
	until := from
	for until < d.To && usedKg(until+1) == 0 && d.site.Active(until+1) {
		until++
	}
	if until.Sub(from)+1 >= toldDays && chance(d.rng, toldShare) {
		d.sight(from, retailer.Away, until)
	}
}

func (d *door) sight(day civil.Date, seen retailer.Seen, until civil.Date) {
	d.out.sightings.add(d.site.ID, day.String(), string(seen), until.String())
}
