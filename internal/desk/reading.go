package desk

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

// takeReading questions an index that cannot follow from the last one, unless the form says that it is sure.
func (d *Desk) takeReading(r *request, s *site, e *entry.Entry) error {
	meterID, typed := r.Form.Get("meter"), r.Form.Get("index")
	m3, err := strconv.ParseFloat(strings.TrimSpace(cell.Narrow(typed)), 64)
	if err != nil || !slices.Contains(s.Meters, meterID) {
		return refuse(http.StatusUnprocessableEntity, "desk.bad_index", clip(typed))
	}
	e.Indexes = []entry.Index{{MeterID: meterID, M3: m3}}
	if r.Form.Has("sure") {
		return nil
	}
	all, err := d.recordsOf(r.Context(), r, "")
	if err != nil {
		return err
	}
	own := oneCustomer(all, s.ID)
	for _, m := range own.Meters {
		last, found := lastIndex(m, r.Today-1)
		if m.ID != meterID || !found {
			continue
		}
		if usedM3 := m3 - last.M3; usedM3 < 0 || usedM3 > mostUsedM3(own, last.Date) {
			return refuse(http.StatusConflict, "desk.odd_index", words.Exact(m3), words.Exact(last.M3), r.language.Day(last.Date))
		}
	}
	return nil
}

// lastIndex returns the last figure seen on a meter's dial up to day.
func lastIndex(m retailer.Meter, day civil.Date) (retailer.Reading, bool) {
	for _, reading := range slices.Backward(m.Readings) {
		if reading.Date <= day && reading.Kind != retailer.Usage {
			return reading, true
		}
	}
	return retailer.Reading{}, false
}

// mostUsedM3 returns all the gas that a site can have had since a date: what it holds, and what was brought.
func mostUsedM3(own retailer.Records, since civil.Date) float64 {
	c := &own.Customers[0]
	kg := c.CapacityKg() + c.ReserveKg()
	for _, day := range c.Replaced {
		if day >= since {
			kg += c.PutKg(c.SwapOn(day))
		}
	}
	return kg * own.Depot.M3PerKg
}
