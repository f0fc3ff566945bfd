package input

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	tooMuchWeather    notice.Kind = "input_too_much_weather"
	noMeanTemperature notice.Kind = "input_no_mean_temperature"
	giveCelsius       notice.Kind = "input_give_celsius"
	twoTemperatures   notice.Kind = "input_two_temperatures"
	removeOneFor      notice.Kind = "input_remove_one_for"
)

// A day's mean outside these is a code for "missing", or is not in Celsius.
const coldestC, hottestC = -70, 50

const mostWeather = 500_000

// The weather agency ends a figure with a bracket where some hours are missing from it.
var celsius = quantity{low: math.Inf(-1), high: math.Inf(1), small: true, units: []string{" )", " ]", "]"}}

// weatherDay is a day as it was observed, or as it was forecast on one day.
type weatherDay struct{ date, issued civil.Date }

func (d weatherDay) isForecast() bool { return !d.issued.IsZero() }

// temperature is one row's, of the whole day or of a time in it.
type temperature struct {
	at, issuedAt civil.Clock
	tempC        float64
	sheet        *sheetRead
}

func (r *reader) readWeather(ctx context.Context) error {
	days := map[weatherDay][]temperature{}
	err := r.scan(ctx, schema.Weather, func(w *row) error {
		if w.tooLate() {
			return nil
		}
		if len(days) > mostWeather {
			return tooMuch(tooMuchWeather.With(notice.Fields{"count": notice.Int(mostWeather)}))
		}
		day := weatherDay{w.date(), w.optionalDate(schema.Issued)}
		if t, ok := w.temperature(); ok {
			days[day] = w.addTemperature(days[day], t, day.date)
		}
		return nil
	})
	perObservation, perForecast := usualCount(days, false), usualCount(days, true)
	for day, all := range days {
		usual := perObservation
		if day.isForecast() {
			usual = perForecast
		}
		// A day of which only the night has been measured has no mean yet.
		whole := 4*len(all) >= 3*usual
		if len(all) == 1 {
			whole = !isEdge(days, day)
		}
		if !whole {
			continue
		}
		var sum float64
		for _, t := range all {
			sum += t.tempC
		}
		r.source.weather = append(r.source.weather, retailer.Weather{Date: day.date, Issued: day.issued, TempC: sum / float64(len(all))})
	}
	slices.SortFunc(r.source.weather, func(a, b retailer.Weather) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Issued, b.Issued))
	})
	return err
}

// temperature returns the row's mean, or else the middle of its highest and lowest.
func (w *row) temperature() (t temperature, ok bool) {
	column := schema.TempC
	t.tempC, ok = w.number(column, &celsius)
	if w.cell(column).Missing() {
		highC, hasHigh := w.number(schema.MaxTempC, &celsius)
		lowC, hasLow := w.number(schema.MinTempC, &celsius)
		column, t.tempC, ok = schema.MaxTempC, (highC+lowC)/2, hasHigh && hasLow
	}
	at, timed := w.clockOf()
	if !timed {
		w.reject(schema.Time, notAClock.With(nil), writeClock.With(nil))
	}
	t.at, t.issuedAt, t.sheet = at, w.dates(schema.Issued).Clock, w.read
	if ok && !w.bad && (t.tempC < coldestC || t.tempC > hottestC) {
		w.doubt(allDepots, column, noMeanTemperature.With(nil), giveCelsius.With(nil))
		return t, false
	}
	return t, ok && !w.bad
}

// addTemperature keeps a day's figures in order of time, one for each. A later
// file corrects an earlier one, and so does a forecast issued later in the day.
func (w *row) addTemperature(day []temperature, t temperature, date civil.Date) []temperature {
	if len(day) > 0 && t.issuedAt != day[0].issuedAt {
		if t.issuedAt < day[0].issuedAt && t.sheet == day[0].sheet {
			return day
		}
		day = nil
	}
	i, found := slices.BinarySearchFunc(day, t.at, func(t temperature, at civil.Clock) int { return cmp.Compare(t.at, at) })
	switch {
	case !found && len(day) == 1 && day[0].sheet != t.sheet && t.at == 0:
		return []temperature{t}
	case !found:
		return slices.Insert(day, i, t)
	case day[i].sheet != t.sheet && t.at == 0: // a day's mean, or the first of all its hours again
		return []temperature{t}
	case day[i].sheet == t.sheet && day[i].tempC != t.tempC:
		w.doubt(allDepots, schema.TempC, twoTemperatures.With(nil), removeOneFor.With(notice.Fields{"date": date.String()}))
		t.tempC = min(t.tempC, day[i].tempC)
	}
	day[i] = t
	return day
}

// usualCount returns how many figures make a day of the forecasts or of the observations, among those that have several.
func usualCount(days map[weatherDay][]temperature, ofForecasts bool) int {
	var counts []int
	for day, all := range days {
		if day.isForecast() == ofForecasts && len(all) > 1 {
			counts = append(counts, len(all))
		}
	}
	if len(counts) == 0 {
		return 0
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

// isEdge reports whether a day's one figure is only the first or last hour of a series, and not its mean.
func isEdge(days map[weatherDay][]temperature, day weatherDay) bool {
	return slices.ContainsFunc([]civil.Date{day.date - 1, day.date + 1}, func(date civil.Date) bool {
		beside := days[weatherDay{date, day.issued}]
		return len(beside) > 2 && beside[0].sheet == days[day][0].sheet
	})
}
