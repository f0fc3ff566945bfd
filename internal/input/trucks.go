package input

import (
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	noSuchTruck     notice.Kind = "input_no_such_truck"
	truckPassedOver notice.Kind = "input_truck_passed_over"
	nameATruck      notice.Kind = "input_name_a_truck"
	trucksElsewhere notice.Kind = "input_trucks_elsewhere"
	correctTrucks   notice.Kind = "input_correct_trucks"
	usualCannotCome notice.Kind = "input_usual_cannot_come"
	pinElsewhere    notice.Kind = "input_pin_elsewhere"
	pinNotAllowed   notice.Kind = "input_pin_not_allowed"
	pinnedTwice     notice.Kind = "input_pinned_twice"
)

// anyTruck are the words for no limit on a customer's trucks.
var anyTruck = strings.Fields("all any 全車 全車両 なし 制限なし 指定なし")

// truckNamed returns the settings' ID of a truck, which a cell may have in
// another case or width, or without its leading zeros.
func (r *reader) truckNamed(written string) (id string, known bool) {
	if _, known = r.trucks.byID[written]; known || written == "" {
		return strings.Clone(written), known
	}
	alike := 0
	for _, t := range r.set.Trucks {
		if skeleton(cell.Narrow(t.ID)) == skeleton(cell.Narrow(written)) {
			id, alike = t.ID, alike+1
		}
	}
	return id, alike == 1
}

// depotOfTruck returns the place in the settings of a known truck's depot.
func (r *reader) depotOfTruck(id string) int {
	at := slices.IndexFunc(r.set.Trucks, func(t settings.Truck) bool { return t.ID == id })
	return r.depotIndex[r.set.Trucks[at].Depot]
}

// closeCompany adds holidays, or takes every truck off for a part of some days.
func (r *reader) closeCompany(closed closure) {
	if closed.hours == civil.AllDay {
		r.holidays = append(r.holidays, closed.days...)
		return
	}
	for _, t := range r.trucks.byID {
		closed.addTo(&t.Closures, &t.PartClosures)
		r.closedDays += len(closed.days)
	}
}

// listTrucks is the remedy for a truck that is not known.
func (r *reader) listTrucks() notice.Notice {
	const mostNamed = 12
	var ids []string
	for _, t := range r.set.Trucks[:min(len(r.set.Trucks), mostNamed)] {
		ids = append(ids, t.ID)
	}
	return nameATruck.With(notice.Fields{"trucks": strings.Join(ids, ", ")})
}

// allowedTrucks reads the trucks that may come, sorted. One that the settings
// lack may have been sold, so only a row that names no other is refused.
func (r *reader) allowedTrucks(w *row) (ids []string) {
	v := w.cell(schema.Trucks)
	if v.Missing() {
		return nil
	}
	if id, known := r.truckNamed(v.ID()); known { // an ID may hold a separator
		return []string{id}
	}
	if slices.Contains(anyTruck, cell.Key(v.ID())) {
		return nil
	}
	var unknown []string
	for _, item := range listed(v.ID()) {
		names := strings.Fields(item)
		if _, known := r.truckNamed(item); known {
			names = []string{item}
		}
		for _, name := range names {
			if id, known := r.truckNamed(name); known {
				ids = append(ids, id)
			} else {
				unknown = append(unknown, name)
			}
		}
	}
	switch {
	case len(ids) == 0:
		w.reject(schema.Trucks, noSuchTruck.With(nil), r.listTrucks())
	case len(unknown) > 0:
		w.doubt(allDepots, schema.Trucks, truckPassedOver.With(notice.Fields{"truck": shortened(unknown[0])}), r.listTrucks())
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// yardsWith returns the depots of some trucks, or all if none is given.
func (r *reader) yardsWith(trucks []string) yards {
	if len(trucks) == 0 {
		return r.yards
	}
	return slices.DeleteFunc(slices.Clone(r.yards), func(y yard) bool {
		return !slices.ContainsFunc(trucks, func(id string) bool { return r.depotOfTruck(id) == y.depot })
	})
}

// usualTruck reads a preference, whose fault is no reason to refuse a customer.
func (r *reader) usualTruck(w *row, c *customer) string {
	v := w.cell(schema.UsualTruck)
	id, known := r.truckNamed(v.ID())
	switch {
	case v.Missing(), !known && slices.Contains(anyTruck, cell.Key(v.ID())):
	case !known:
		w.doubt(allDepots, schema.UsualTruck, truckPassedOver.With(notice.Fields{"truck": shortened(v.ID())}), r.listTrucks())
	case len(c.Trucks) > 0 && !slices.Contains(c.Trucks, id):
		w.doubt(allDepots, schema.UsualTruck, usualCannotCome.With(nil), correctTrucks.With(nil))
	default:
		return id
	}
	return ""
}

// pinnedTruck reads the truck that an override gives a visit to. The fleet
// changes, so nothing is asked of an override whose day has passed.
func (r *reader) pinnedTruck(w *row, c *customer, date civil.Date) string {
	v := w.cell(schema.TruckID)
	id, known := r.truckNamed(v.ID())
	switch {
	case v.Missing(), !known && date < r.opt.Until:
		return ""
	case date < r.opt.Until:
	case !known:
		w.reject(schema.TruckID, noSuchTruck.With(nil), r.listTrucks())
	case r.depotOfTruck(id) != c.depot:
		w.doubt(c.depot, schema.TruckID, pinElsewhere.With(notice.Fields{"depot": r.set.Depots[c.depot].ID}), correctTrucks.With(nil))
	case len(c.Trucks) > 0 && !slices.Contains(c.Trucks, id):
		w.doubt(c.depot, schema.TruckID, pinNotAllowed.With(notice.Fields{"trucks": strings.Join(c.Trucks, ", ")}), correctTrucks.With(nil))
	}
	return id
}

// pin gives a forced visit to the last truck that a row of the sheet which counts names for it.
func (r *reader) pin(c *customer, counts event, day []event) {
	pin := retailer.Pin{Date: counts.date}
	for _, e := range day {
		if e.truckID == "" || e.origin.sheet != counts.origin.sheet {
			continue
		}
		if pin.TruckID != "" && pin.TruckID != e.truckID {
			remedy := removeOneRow.With(notice.Fields{"date": e.date.String()})
			r.log.warnings.say(schema.Overrides.Name, c.depot, e.origin.at(schema.TruckID, e.truckID), pinnedTwice.With(nil), remedy)
		}
		pin.TruckID = e.truckID
	}
	if pin.TruckID != "" {
		c.Pins = append(c.Pins, pin)
	}
}
