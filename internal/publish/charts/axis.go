package charts

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// floatNoise keeps a value that is on a tick, but for rounding, on it.
const floatNoise = 1e-9

// ruler is an Axis fitted to values and laid between two pixels.
type ruler struct {
	Axis
	low, high  float64
	start, end float64
	ticks      []float64
}

// newRuler returns a ruler that holds the values and the axis's marks, with about that many ticks.
func newRuler(axis Axis, values []float64, ticks float64) ruler {
	r := ruler{Axis: axis, low: 1, high: 1}
	values = slices.Clone(values)
	for _, mark := range axis.Marks {
		values = append(values, mark.At)
	}
	if values = slices.DeleteFunc(values, func(v float64) bool { return !axis.shows(v) }); len(values) > 0 {
		r.low, r.high = slices.Min(values), slices.Max(values)
	}
	switch axis.Scale {
	case Log:
		r.tickPowers(ticks)
	case Days:
		r.tickDays(ticks)
	default:
		r.tickRoundly(ticks)
	}
	return r
}

func (a Axis) shows(value float64) bool { return finite(value) && (a.Scale != Log || value > 0) }

// tickRoundly widens the ruler to multiples of 1, 2 or 5 times a power of ten.
func (r *ruler) tickRoundly(ticks float64) {
	if r.high-r.low <= floatNoise*max(math.Abs(r.high), 1) {
		r.low, r.high = min(r.low, 0), max(r.high, 1)
	}
	rough := (r.high - r.low) / ticks
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{2, 2.5, 2} {
		if step < rough*(1-floatNoise) {
			step *= factor
		}
	}
	first, last := math.Floor(r.low/step+floatNoise), math.Ceil(r.high/step-floatNoise)
	r.low, r.high = first*step, last*step
	for i := first; i <= last; i++ {
		r.ticks = append(r.ticks, i*step)
	}
}

// tickPowers widens the ruler to powers of ten, with 2 and 5 between them where there is room.
func (r *ruler) tickPowers(ticks float64) {
	first, last := int(math.Floor(math.Log10(r.low)))-1, int(math.Ceil(math.Log10(r.high)))+1
	factors := []float64{1}
	if 3*math.Log10(r.high/r.low) <= ticks+2 {
		factors = []float64{1, 2, 5}
	}
	var all []float64
	for power := first; power <= last; power++ {
		for _, factor := range factors {
			all = append(all, factor*math.Pow10(power))
		}
	}
	from, _ := slices.BinarySearch(all, r.low*(1+floatNoise))
	to, _ := slices.BinarySearch(all, r.high*(1-floatNoise))
	r.ticks = all[from-1 : max(to, from)+1]
	r.low, r.high = r.ticks[0], r.ticks[len(r.ticks)-1]
}

// tickDays marks days or, on a longer ruler, Mondays.
func (r *ruler) tickDays(ticks float64) {
	const week = 7
	if r.high == r.low {
		r.low, r.high = r.low-1, r.high+1
	}
	first, step := math.Ceil(r.low), math.Ceil((r.high-r.low)/ticks)
	if step > 2 {
		step = week * math.Ceil(step/week)
		first += float64((week + 1 - civil.Date(first).Weekday()) % week)
	}
	for day := first; day <= r.high; day += step {
		r.ticks = append(r.ticks, day)
	}
}

// pixel returns where a value lies.
func (r ruler) pixel(value float64) float64 {
	part := (value - r.low) / (r.high - r.low)
	if r.Scale == Log {
		part = math.Log(value/r.low) / math.Log(r.high/r.low)
	}
	return r.start + part*(r.end-r.start)
}

// write returns a value to four significant digits, without trailing zeros.
func (a Axis) write(value float64) string {
	const digits = 4
	unit := ""
	switch a.Scale {
	case Days:
		if a.Language == words.Japanese {
			return civil.Date(value).Time().Format("1/2")
		}
		return civil.Date(value).Time().Format("2 Jan")
	case Share:
		value, unit = 100*value, "%"
	}
	decimals := 0
	if math.Abs(value) > floatNoise {
		decimals = max(digits-1-int(math.Floor(math.Log10(math.Abs(value)))), 0)
	}
	for decimals > 0 && math.Mod(math.Round(value*math.Pow10(decimals)), 10) == 0 {
		decimals--
	}
	return words.Number(value, decimals) + unit
}
