package input

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// A day's mean outside these is a code for "missing", or is not in Celsius.
const coldestC, hottestC = -70, 50

const mostWeather = 500_000

var celsius = quantity{low: math.Inf(-1), high: math.Inf(1), small: true, units: []string{"°c", "度"}}

func (r *reader) readWeather(ctx context.Context) error {
	type day struct{ date, issued civil.Date }
	type figure struct {
		tempC float64
		sheet *sheetRead
	}
	days := map[day]figure{}
	err := r.scan(ctx, schema.Weather, func(w *row) error {
		if w.tooLate() {
			return nil
		}
		key := day{w.date(), w.optionalDate(schema.Issued)}
		if len(days) > mostWeather {
			return tooMuch("the table has more than %d days and forecasts", mostWeather)
		}
		tempC, ok := w.number(schema.TempC, &celsius)
		switch earlier := days[key]; {
		case !ok || w.bad:
		case tempC < coldestC || tempC > hottestC:
			w.warn(allDepots, schema.TempC, "this is no day's mean temperature, so it is left out", "give degrees Celsius")
		case earlier.sheet == w.read && earlier.tempC != tempC:
			w.warn(allDepots, schema.TempC, "the file has two temperatures for one day, so the lower counts", fmt.Sprintf("remove one of the rows for %s", key.date))
			days[key] = figure{min(tempC, earlier.tempC), w.read}
		default:
			days[key] = figure{tempC, w.read}
		}
		return nil
	})
	for key, f := range days {
		r.source.weather = append(r.source.weather, retailer.Weather{Date: key.date, Issued: key.issued, TempC: f.tempC})
	}
	slices.SortFunc(r.source.weather, func(a, b retailer.Weather) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Issued, b.Issued))
	})
	return err
}
