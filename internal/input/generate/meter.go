package generate

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const (
	usageShare   = 0.1   // of smart meters, which report a day's use and no index
	lostShare    = 0.01  // of readings, which never arrive
	repeatShare  = 0.001 // of readings, which arrive twice
	silenceShare = 0.08  // of smart meters in a year, which go silent for a while
	changeShare  = 0.05  // of meters in a year, which are changed

	longestSilenceDays = 45
	// roundLitres is the least that a person reads off a dial.
	roundLitres = 100
)

// meter is the life of one meter.
type meter struct {
	id     string
	site   *site
	first  civil.Date // of its records: the site's first recorded replacement
	litres []int
}

// mishaps are what befalls one meter.
type mishaps struct {
	changed               civil.Date
	silentFrom, silentEnd civil.Date
}

func (w *world) drawMishaps(rng *rand.Rand) (m mishaps) {
	days := w.To.Sub(w.From) + 1
	if chance(rng, changeShare*float64(days)/365) {
		m.changed = w.calendar.Next(w.From.Add(rng.IntN(days)))
	}
	if chance(rng, silenceShare*float64(days)/365) {
		m.silentFrom = w.From.Add(1 + rng.IntN(days))
		m.silentEnd = m.silentFrom.Add(2 + rng.IntN(longestSilenceDays-1))
	}
	return m
}

// writeMeter records a meter, its true use and what was reported of it.
func (w *world) writeMeter(out *tables, rng *rand.Rand, m meter) {
	digits, kind, stepLitres := 4+rng.IntN(2), "conventional", roundLitres
	if m.site.smart {
		kind, stepLitres = "smart", 1
	}
	row := []string{m.id, m.site.ID, kind, strconv.Itoa(digits)}
	if w.Door {
		row = append(row, m.site.ActiveFrom.String()) // a new customer gets a new meter
	}
	out.meters.add(row...)
	for day := min(m.first, w.From); day <= w.To; day++ {
		out.truth.add(usageRow{m.id, day, cubicMetres(m.litres[day-w.start])})
	}

	wrapLitres := int(math.Pow10(digits)) * litresPerM3
	dial, luck := rng.IntN(wrapLitres), w.drawMishaps(rng)
	sendsUsage := m.site.smart && chance(rng, usageShare)
	for day := m.first; day <= w.To && m.site.Active(day); day++ {
		index, used := cubicMetres(dial%wrapLitres/stepLitres*stepLitres), m.litres[day-w.start]
		switch {
		case day == luck.changed && day > m.first && !sendsUsage:
			out.changes.add(m.id, day.String(), strconv.FormatFloat(index, 'f', -1, 64), "0")
			dial = 0
		case sendsUsage && day >= w.From:
			if day == w.From && m.first < day {
				out.indexes.add(indexRow{m.id, day, index})
			}
			for range w.copies(rng, m, luck, day) {
				out.usage.add(usageRow{m.id, day, cubicMetres(used)})
			}
		default:
			for range w.copies(rng, m, luck, day) {
				out.indexes.add(indexRow{m.id, day, index})
			}
		}
		dial += used
	}
}

// copies returns how many times a day's reading reaches the records.
func (w *world) copies(rng *rand.Rand, m meter, luck mishaps, day civil.Date) int {
	switch {
	case day == m.first || day == w.From:
		return 1
	case day < w.From,
		m.site.smart && day >= luck.silentFrom && day < luck.silentEnd,
		!m.site.smart && day.Time().Day() != m.site.village.roundDay,
		chance(rng, lostShare):
		return 0
	case chance(rng, repeatShare):
		return 2
	}
	return 1
}

func cubicMetres(litres int) float64 { return float64(litres) / litresPerM3 }
