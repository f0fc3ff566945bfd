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
)

// enter records what a form says, and answers with the view of its customer or truck once that is durable.
func (d *Desk) enter(w http.ResponseWriter, r *request) (err error) {
	form := r.PostForm
	e := entry.Entry{
		ID: form.Get("entry"), Kind: entry.Kind(form.Get("kind")), Date: r.Date,
		Note: strings.TrimSpace(form.Get("note")), By: r.User, At: r.Now,
	}
	var s *site
	if form.Has("customer") {
		if s, err = d.findSite(r, form.Get("customer")); err != nil {
			return err
		}
	}
	switch {
	case e.Kind == entry.Undo:
		e.Undoes = form.Get("undoes")
		e.Date, err = r.dateIn("date")
	case e.Kind == entry.OffRoad:
		err = r.takeOffRoad(&e)
	case s != nil:
		err = d.describeSite(r, s, &e)
	}
	if err != nil {
		return err
	}
	if err := d.Submit(r.Context(), r.Depot, e); err != nil {
		return err
	}
	if e.Date < r.Today { // the records notice only today's entries by themselves
		d.records.forget()
	}
	switch {
	case s != nil:
		return d.sendCustomer(w, r, s, true)
	case form.Has("truck"):
		return d.sendTruck(w, r, "desk.saved")
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// dateIn returns the date in a field of the form, or the zero Date if that is empty.
func (r *request) dateIn(field string) (date civil.Date, err error) {
	if text := r.Form.Get(field); text != "" {
		if date, err = civil.ParseDate(text); err != nil {
			return 0, refuse(http.StatusUnprocessableEntity, "desk.bad_date", clip(text))
		}
	}
	return date, nil
}

var errDayOver = refuse(http.StatusConflict, "desk.day_over")

// takeOffRoad closes a truck from now on, or for the whole of a day to come.
func (r *request) takeOffRoad(e *entry.Entry) (err error) {
	if r.Past() {
		return errDayOver
	}
	if r.Date == r.Today {
		e.Time = r.Clock()
	}
	e.TruckID, err = r.namedTruck()
	return err
}

// describeSite fills in an entry about a customer. What is seen is dated today, and what is ordered or done by the page's day.
func (d *Desk) describeSite(r *request, s *site, e *entry.Entry) (err error) {
	e.CustomerID = s.ID
	switch e.Kind {
	case entry.NoGas, entry.OnReserve:
		e.Date = r.Today
	case entry.Away:
		e.Date = r.Today
		e.Until, err = r.dateIn("until")
	case entry.Reading:
		e.Date = r.Today
		err = d.takeReading(r, s, e)
	case entry.Visit, entry.Hold:
		if r.Past() {
			return errDayOver
		}
		if e.Kind == entry.Visit && r.Form.Get("truck") != "" {
			e.TruckID, err = r.namedTruck()
		}
	case entry.Done, entry.NotMade, entry.FoundEmpty:
		err = d.tickForDriver(r, e)
	}
	return err
}

// tickForDriver records a stop that a driver has told the office of.
func (d *Desk) tickForDriver(r *request, e *entry.Entry) error {
	if r.Date > r.Today {
		return refuse(http.StatusConflict, "desk.day_to_come")
	}
	if r.Date == r.Today {
		e.Time = r.Clock()
	}
	day, err := d.readProgress(r.Context(), r.Date, r.Depot)
	if err == nil && day.stops[e.CustomerID] != nil {
		e.TruckID = day.stops[e.CustomerID].Truck
	}
	return err
}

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
		if m.ID == meterID && found && (m3 < last.M3 || m3-last.M3 > mostUsedM3(own, last.Date)) {
			return refuse(http.StatusConflict, "desk.odd_index", exact(m3), exact(last.M3), r.language.Day(last.Date))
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
