package input

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const (
	latLonSwapped     notice.Kind = "lat_lon_swapped"
	swapLatLon        notice.Kind = "swap_lat_lon"
	notALatitude      notice.Kind = "not_a_latitude"
	notALongitude     notice.Kind = "not_a_longitude"
	giveDegrees       notice.Kind = "give_degrees"
	noSuchDepot       notice.Kind = "no_such_depot"
	addDepot          notice.Kind = "add_depot"
	windowBackwards   notice.Kind = "window_backwards"
	correctWindow     notice.Kind = "correct_window"
	notWeekdays       notice.Kind = "not_weekdays"
	writeWeekdays     notice.Kind = "write_weekdays"
	supplyBackwards   notice.Kind = "supply_backwards"
	correctADate      notice.Kind = "correct_a_date"
	noCustomers       notice.Kind = "no_customers"
	addCustomers      notice.Kind = "add_customers"
	placeSeemsSwapped notice.Kind = "place_seems_swapped"
	swapPlace         notice.Kind = "swap_place"
	farFromDepot      notice.Kind = "far_from_depot"
	checkPlace        notice.Kind = "check_place"
	customerUnmetered notice.Kind = "customer_unmetered"
	addMeter          notice.Kind = "add_meter"
	neverOpen         notice.Kind = "never_open"
	correctClosedDays notice.Kind = "correct_closed_days"
	depotWithoutTruck notice.Kind = "depot_without_truck"
	addTruck          notice.Kind = "add_truck"
)

// farKm from its depot is more than a delivery round covers.
const farKm = 150

var (
	degrees = quantity{low: -360, high: 360, small: true, units: []string{"°", "度"}}
	minutes = quantity{low: 0, high: 720, small: true, units: []string{"min", "分"}}
	price   = quantity{low: 0, high: settings.MaxDryDayPriceMin, units: minutes.units}
)

type customer struct {
	retailer.Customer
	depot int
	origin
	metered bool
	events  []event // of the table being read
	// heldAtDesk are those of its holds that no export brought.
	heldAtDesk []civil.Date
}

func (c *customer) sameAs(other *customer) bool {
	return c.depot == other.depot && reflect.DeepEqual(c.Customer, other.Customer)
}

func (r *reader) readCustomers(ctx context.Context) error {
	known := &places{reader: r}
	if err := r.run(ctx, known.read); err != nil {
		return err
	}
	t := r.tables[schema.Customers]
	err := r.scan(ctx, t.Table, func(w *row) error {
		c := r.parseCustomer(w, known)
		return enrol(&r.customers, w, c.ID, c)
	})
	if err == nil && len(r.customers.byID) == 0 && !t.broken {
		r.breakTable(t, fault.Fault{File: t.Name}.Saying(noCustomers.With(nil), addCustomers.With(nil)))
	}
	r.customers.partial, r.sortedCustomers = t.broken, r.customers.sorted()
	return err
}

func (r *reader) parseCustomer(w *row, known *places) *customer {
	c := &customer{origin: w.origin(), Customer: retailer.Customer{
		ID: strings.Clone(w.id(schema.CustomerID)), Name: w.text(schema.Name), Address: w.text(schema.Address), Note: w.text(schema.Note),
	}}
	placeDoubt, remedy := known.place(w, c)
	c.Trucks = r.allowedTrucks(w)
	c.depot = r.depotOf(w, c.At, c.Trucks)
	if !placeDoubt.IsZero() {
		w.doubt(c.depot, schema.Address, placeDoubt, remedy)
	}
	c.UsualTruck = r.usualTruck(w, c)
	r.parseBank(w, c)
	parseOpening(w, &c.Customer)
	var own bool
	if c.ServiceMin, own = w.number(schema.ServiceMin, &minutes); !own {
		c.ServiceMin = r.set.Service.StopMin + r.set.Service.CylinderMin*float64(c.Cylinders)
	}
	if c.CanSwapBoth() {
		c.SecondBankMin = r.set.Service.CylinderMin * float64(c.Cylinders)
	}
	c.DryDayPriceMin, _ = w.number(schema.DryDayPriceMin, &price)
	return c
}

func parsePlace(w *row) geo.Point {
	lat, _ := w.number(schema.Lat, &degrees)
	lon, _ := w.number(schema.Lon, &degrees)
	if math.Abs(lat) > 90 && math.Abs(lon) <= 90 {
		w.reject(schema.Lat, latLonSwapped.With(nil), swapLatLon.With(notice.Fields{"customer": w.cell(schema.CustomerID).ID()}))
	} else if math.Abs(lat) > 90 {
		w.reject(schema.Lat, notALatitude.With(nil), giveDegrees.With(notice.Fields{"most": "90"}))
	}
	if math.Abs(lon) > 180 {
		w.reject(schema.Lon, notALongitude.With(nil), giveDegrees.With(notice.Fields{"most": "180"}))
	}
	return geo.Point{Lat: lat, Lon: lon}
}

// depotOf returns the row's depot, or else the nearest that has a truck which may come.
func (r *reader) depotOf(w *row, at geo.Point, trucks []string) int {
	v := w.cell(schema.DepotID)
	if i, known := r.depotIndex[v.ID()]; known {
		return i
	}
	if !v.Missing() {
		ids := make([]string, len(r.set.Depots))
		for i, d := range r.set.Depots {
			ids[i] = d.ID
		}
		nearest := fault.Nearest(fmt.Sprintf("%.*s", longestValue, v.ID()), ids)
		w.reject(schema.DepotID, noSuchDepot.With(nil), addDepot.With(notice.Fields{"nearest": nearest}))
	}
	return r.yardsWith(trucks).nearest(at)
}

func parseOpening(w *row, c *retailer.Customer) {
	c.SetWindows(w.windows())
	var ok bool
	if c.ClosedDays, ok = w.cell(schema.ClosedDays).Weekdays(); !ok {
		w.reject(schema.ClosedDays, notWeekdays.With(nil), writeWeekdays.With(nil))
	}
	c.ActiveFrom, c.ActiveTo = w.optionalDate(schema.ActiveFrom), w.optionalDate(schema.ActiveTo)
	if c.Ended(c.ActiveFrom) {
		w.reject(schema.ActiveTo, supplyBackwards.With(nil), correctADate.With(nil))
	}
}

// doubtCustomer warns of what is possible but unlikely.
func (r *reader) doubtCustomer(c *customer) {
	warn := func(problem, remedy notice.Notice) {
		r.log.warnings.say(schema.Customers.Name, c.depot, c.at(schema.CustomerID, c.ID), problem, remedy)
	}
	if c.Ended(r.opt.Until) {
		return
	}
	d := r.source.depots[c.depot]
	if km := geo.Km(d.At, c.At); km > farKm {
		where := notice.Fields{"km": notice.Decimal(km, 0), "depot": d.ID}
		swapped := geo.Point{Lat: c.At.Lon, Lon: c.At.Lat}
		if geo.Km(r.source.depots[r.yards.nearest(swapped)].At, swapped) <= farKm {
			warn(placeSeemsSwapped.With(nil), swapPlace.With(where))
		} else {
			warn(farFromDepot.With(nil), checkPlace.With(where))
		}
	}
	if !c.metered && !r.meters.partial {
		warn(customerUnmetered.With(nil), addMeter.With(nil))
	}
	if len(c.Trucks) > 0 && !slices.ContainsFunc(c.Trucks, func(id string) bool { return r.depotOfTruck(id) == c.depot }) {
		warn(trucksElsewhere.With(notice.Fields{"depot": d.ID}), correctTrucks.With(nil))
	}
	if r.set.Workdays&^c.ClosedDays == 0 {
		warn(neverOpen.With(nil), correctClosedDays.With(nil))
	}
}

func (r *reader) doubtDepots() {
	for i, d := range r.source.depots {
		if len(d.Trucks) == 0 && len(d.customers) > 0 {
			r.log.warnings.say("", i, fault.Fault{Value: d.ID}, depotWithoutTruck.With(nil), addTruck.With(nil))
		}
	}
}
