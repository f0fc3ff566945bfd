// Package faults breaks the readings of meters, for the benchmark and for tests.
package faults

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Fault is a way in which a meter's readings go wrong.
type Fault struct {
	Name  string
	Smart bool // it befalls smart meters, or else those read by eye
	// Break alters the indexes of a meter, of which there are at least MinReadings.
	// It draws the time and the size of the fault from rng.
	Break func(rng *rand.Rand, d *Dial)
}

// MinReadings are needed to break a meter.
const MinReadings = 3

// Dial is a meter's indexes up to the day AsOf.
type Dial struct {
	Readings []retailer.Reading
	AsOf     civil.Date
	// From the start of the day Since, the customer really uses ExtraShare more than before.
	Since      civil.Date
	ExtraShare float64
}

// Alter replaces the figure of each reading from one day up to, and without, another.
func (d *Dial) Alter(from, to civil.Date, figure func(m3 float64) float64) {
	for i, r := range d.Readings {
		if r.Date >= from && r.Date < to {
			d.Readings[i].M3 = math.Round(1000*figure(r.M3)) / 1000
		}
	}
}

// Scale multiplies the use that the meter shows from the start of one day up to the start of another.
// Later indexes go on from where that leaves the dial.
func (d *Dial) Scale(from, to civil.Date, times float64) {
	startM3, endM3 := d.IndexOn(from), d.IndexOn(to)
	d.Alter(from, d.AsOf+1, func(m3 float64) float64 { return m3 + (times-1)*(min(max(m3, startM3), endM3)-startM3) })
}

// IndexOn returns the latest index up to day, or else the first.
func (d *Dial) IndexOn(day civil.Date) float64 {
	m3 := d.Readings[0].M3
	for _, r := range d.Readings {
		if r.Date <= day {
			m3 = r.M3
		}
	}
	return m3
}

// ToUsage turns the indexes into the usage between them.
func (d *Dial) ToUsage() {
	for i := range len(d.Readings) - 1 {
		r, next := &d.Readings[i], d.Readings[i+1]
		r.Kind, r.M3, r.Days = retailer.Usage, max(next.M3-r.M3, 0), int16(next.Date.Sub(r.Date))
	}
	d.Readings = d.Readings[:len(d.Readings)-1]
}

// ago returns a day from least to most days before AsOf.
func (d *Dial) ago(rng *rand.Rand, least, most int) civil.Date {
	return d.AsOf.Add(-least - rng.IntN(most-least+1))
}

// spell returns some days that ended lately.
func (d *Dial) spell(rng *rand.Rand) (from, to civil.Date) {
	to = d.ago(rng, 0, 10)
	return to.Add(-3 - rng.IntN(18)), to
}

// back returns the date of the reading so many before the last.
func (d *Dial) back(readings int) civil.Date { return d.Readings[len(d.Readings)-1-readings].Date }

func (d *Dial) end() civil.Date { return d.AsOf + 1 }

// changeUse makes the customer's true use so many times what it was, from some day on.
func (d *Dial) changeUse(rng *rand.Rand, times float64) {
	d.Since, d.ExtraShare = d.ago(rng, 3, 20), times-1
	d.Scale(d.Since, d.end(), times)
}

func fixed(m3 float64) func(float64) float64 { return func(float64) float64 { return m3 } }

func plus(m3 float64) func(float64) float64 {
	return func(index float64) float64 { return math.Abs(index + m3) }
}

func between(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

func eitherWay(rng *rand.Rand, m3 float64) float64 { return m3 * float64(2*rng.IntN(2)-1) }

// otherUnit moves the decimal point, or gives kilograms or cubic feet.
func otherUnit(rng *rand.Rand) func(float64) float64 {
	units := []float64{0.001, 0.01, 0.1, 10, 100, 1000, 1 / 0.482, 35.3147}
	times := units[rng.IntN(len(units))]
	return func(m3 float64) float64 { return m3 * times }
}

// wrongDigit puts any other digit in the place of the units, the tens, the hundreds or the thousands.
func wrongDigit(rng *rand.Rand) func(float64) float64 {
	place, shift := math.Pow10(rng.IntN(4)), float64(1+rng.IntN(9))
	return func(m3 float64) float64 {
		digit := math.Mod(math.Floor(m3/place), 10)
		return m3 + (math.Mod(digit+shift, 10)-digit)*place
	}
}

// All are the ways that people report of real meters and their feeds.
var All = []Fault{
	{"index of zero", true, func(rng *rand.Rand, d *Dial) { d.Alter(d.ago(rng, 2, 30), d.end(), fixed(0)) }},
	{"index of zero, then right again", true, func(rng *rand.Rand, d *Dial) {
		from, to := d.spell(rng)
		d.Alter(from, to, fixed(0))
	}},
	{"index frozen", true, func(rng *rand.Rand, d *Dial) { d.Scale(d.ago(rng, 2, 30), d.end(), 0) }},
	{"index frozen, then right again", true, func(rng *rand.Rand, d *Dial) {
		from, to := d.spell(rng)
		d.Alter(from, to, fixed(d.IndexOn(from)))
	}},
	{"usage of zero", true, func(rng *rand.Rand, d *Dial) {
		d.ToUsage()
		d.Alter(d.ago(rng, 2, 30), d.end(), fixed(0))
	}},
	{"usage of zero, then right again", true, func(rng *rand.Rand, d *Dial) {
		from, to := d.spell(rng)
		d.ToUsage()
		d.Alter(from, to, fixed(0))
	}},
	{"index in another unit", true, func(rng *rand.Rand, d *Dial) { d.Alter(d.ago(rng, 0, 45), d.end(), otherUnit(rng)) }},
	{"usage in another unit", true, func(rng *rand.Rand, d *Dial) {
		d.ToUsage()
		d.Alter(d.ago(rng, 2, 45), d.end(), otherUnit(rng))
	}},
	{"index steps up or down", true, func(rng *rand.Rand, d *Dial) {
		d.Alter(d.ago(rng, 1, 30), d.end(), plus(eitherWay(rng, between(rng, 10, 1000))))
	}},
	{"index steps, then comes back", true, func(rng *rand.Rand, d *Dial) {
		from, to := d.spell(rng)
		d.Alter(from, to, plus(eitherWay(rng, between(rng, 10, 1000))))
	}},
	{"spike in the last index", true, func(rng *rand.Rand, d *Dial) { d.Alter(d.back(0), d.end(), plus(between(rng, 10, 100))) }},
	{"meter misses most of the gas", true, func(rng *rand.Rand, d *Dial) { d.Scale(d.ago(rng, 3, 30), d.end(), between(rng, 0.05, 0.3)) }},
	{"use really steps up", true, func(rng *rand.Rand, d *Dial) { d.changeUse(rng, between(rng, 2, 4)) }},
	{"use really steps down", true, func(rng *rand.Rand, d *Dial) { d.changeUse(rng, between(rng, 0.2, 0.5)) }},

	{"by eye: wrong digit in the last", false, func(rng *rand.Rand, d *Dial) { d.Alter(d.back(0), d.end(), wrongDigit(rng)) }},
	{"by eye: wrong digit in the one before", false, func(rng *rand.Rand, d *Dial) { d.Alter(d.back(1), d.back(0), wrongDigit(rng)) }},
	{"by eye: a driver's impossible reading", false, func(rng *rand.Rand, d *Dial) {
		day := d.ago(rng, 0, 20)
		wrong := retailer.Reading{Date: day, M3: plus(eitherWay(rng, between(rng, 30, 1000)))(d.IndexOn(day))}
		d.Readings = append(slices.DeleteFunc(d.Readings, func(r retailer.Reading) bool { return r.Date == day }), wrong)
		slices.SortFunc(d.Readings, func(a, b retailer.Reading) int { return a.Date.Sub(b.Date) })
	}},
	{"by eye: the last index again", false, func(_ *rand.Rand, d *Dial) { d.Scale(d.back(1), d.end(), 0) }},
	{"by eye: index of zero", false, func(rng *rand.Rand, d *Dial) { d.Alter(d.back(rng.IntN(2)), d.end(), fixed(0)) }},
	{"by eye: index in another unit", false, func(rng *rand.Rand, d *Dial) { d.Alter(d.back(rng.IntN(2)), d.end(), otherUnit(rng)) }},
}
