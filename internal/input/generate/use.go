package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	litresPerM3 = 1000

	// Colder mains water raises the use for baths and cooking by this share a degree.
	waterShareC = 0.03
	// heatingM3C is a typical heated home's daily use for each degree below its threshold.
	heatingM3C = 0.07

	// A day's use scatters by dailyNoise around a level that itself wanders,
	// by driftNoise a day, and keeps driftMemory of its offset. All are in logs.
	dailyNoise  = 0.22
	driftNoise  = 0.03
	driftMemory = 0.97

	// A household leaves on a trip on awayShare of days, and on holidayAwayShare of holidays.
	awayShare        = 0.005
	holidayAwayShare = 0.12
	longestAwayDays  = 10
)

// habit is how the people behind one meter use gas.
type habit struct {
	baseM3     float64
	heatingM3C float64
	heatBelowC float64
}

func newHabit(rng *rand.Rand, k *kind) habit {
	// Sizes are log-normal, cut off so that no bank outgrows a truck.
	size := func() float64 { return math.Exp(0.4 * max(-2, min(rng.NormFloat64(), 2))) }
	h := habit{baseM3: k.baseM3 * size(), heatBelowC: between(rng, 12, 17)}
	if chance(rng, k.heatedShare) {
		h.heatingM3C = heatingM3C * size()
	}
	return h
}

// meanM3 returns the use to expect on a day of a given temperature.
func (h habit) meanM3(tempC float64) float64 {
	return h.baseM3*math.Max(0.3, 1+waterShareC*(meanTempC-tempC)) + h.heatingM3C*math.Max(0, h.heatBelowC-tempC)
}

// live returns the litres that pass one meter on each day of the simulation.
func (w *world) live(rng *rand.Rand, s *site, h habit) []int {
	litres := make([]int, len(w.tempC))
	drift, awayDays := 0.0, 0
	for i, tempC := range w.tempC {
		day := w.start.Add(i)
		drift = driftMemory*drift + driftNoise*rng.NormFloat64()
		if awayDays--; awayDays <= 0 && !s.kind.business && w.leaves(rng, day) {
			awayDays = 2 + rng.IntN(longestAwayDays-1)
		}
		shut := s.kind.business && (s.ClosedDays.Has(day.Weekday()) || slices.Contains(s.Closures, day))
		if awayDays > 0 || shut || !s.Active(day) {
			continue
		}
		m3 := h.meanM3(tempC) * math.Exp(drift+dailyNoise*rng.NormFloat64())
		if weekday := day.Weekday(); weekday == time.Saturday || weekday == time.Sunday {
			m3 *= s.kind.weekend
		}
		litres[i] = int(m3 * litresPerM3)
	}
	return litres
}

func (w *world) leaves(rng *rand.Rand, day civil.Date) bool {
	luck := rng.Float64()
	return luck < awayShare || luck < holidayAwayShare && w.calendar.Holiday(day)
}
