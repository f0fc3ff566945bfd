package desk

import (
	"html/template"
	"net/http"
	"slices"

	"github.com/lpgplan/lpgplan/internal/publish/driverlink"
)

type truckView struct {
	*request
	Truck *truckProgress
	Link  string
	QR    template.HTML
	// Said is the phrase for what has just been done, if anything.
	Said string
	*reported
}

func (r *request) namedTruck() (string, error) {
	id := r.Form.Get("truck")
	if !slices.Contains(r.Trucks(), id) {
		return "", refuse(http.StatusNotFound, "desk.no_truck", clip(id), r.Depot)
	}
	return id, nil
}

func (d *Desk) truck(w http.ResponseWriter, r *request) error { return d.sendTruck(w, r, "") }

// revoke ends the links that were handed out for a truck's day, as for a lost sheet or phone.
func (d *Desk) revoke(w http.ResponseWriter, r *request) error {
	id, err := r.namedTruck()
	if err != nil {
		return err
	}
	if err := d.links.Revoke(r.Context(), id, r.Date); err != nil {
		return err
	}
	d.Logger.Info("revoked a driver's link", "user", r.User, "truck", id, "date", r.Date)
	return d.sendTruck(w, r, "desk.truck.revoked")
}

func (d *Desk) sendTruck(w http.ResponseWriter, r *request, said string) error {
	id, err := r.namedTruck()
	if err != nil {
		return err
	}
	day, err := d.readProgress(r.Context(), r.Date, r.Depot)
	if err != nil {
		return err
	}
	view := truckView{request: r, Truck: day.truck(id), Said: said}
	if view.reported, err = d.dayIn(r, day.Part); err != nil {
		return err
	}
	if view.Link, err = d.links.URL(r.Context(), id, r.Date, r.company.zone); err != nil {
		return err
	}
	if view.QR, err = driverlink.QR(view.Link); err != nil {
		return err
	}
	return sendFragment(w, r, "truck", view)
}
