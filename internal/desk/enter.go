package desk

import (
	"net/http"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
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
		err = d.takeOrder(r, s, e)
	case entry.Done, entry.NotMade, entry.FoundEmpty:
		err = d.tickForDriver(r, e)
	}
	return err
}

// takeOrder refuses a truck that cannot come, and questions a hold on somebody who waits without gas.
func (d *Desk) takeOrder(r *request, s *site, e *entry.Entry) error {
	if r.Past() {
		return errDayOver
	}
	day, err := d.readProgress(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	if e.Kind == entry.Hold && !r.Form.Has("sure") && day.owes(s) {
		return refuse(http.StatusConflict, "desk.hold.owed")
	}
	if e.Kind == entry.Visit && r.Form.Get("truck") != "" {
		if e.TruckID, err = r.namedTruck(); err == nil && !slices.Contains(r.trucksFor(s, day), e.TruckID) {
			return refuse(http.StatusConflict, "desk.move.cannot", e.TruckID)
		}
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
