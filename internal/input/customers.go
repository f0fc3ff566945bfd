package input

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/lpgplan/lpgplan/internal/input/schema"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// farKm from its depot is more than a delivery round covers.
const farKm = 150

var (
	degrees       = quantity{low: -360, high: 360, small: true, units: []string{"°", "度"}}
	kilograms     = quantity{low: 0, high: 10_000, small: true, units: []string{"kg", "キロ"}}
	cylinderCount = quantity{low: 1, high: 500, small: true, whole: true, units: []string{"本"}}
	reserveCount  = quantity{low: 0, high: 500, small: true, whole: true, units: []string{"本"}}
	minutes       = quantity{low: 0, high: 720, small: true, units: []string{"min", "分"}}
	price         = quantity{low: 0, high: settings.MaxDryDayPriceMin, units: minutes.units}
)

type customer struct {
	retailer.Customer
	depot int
	origin
	metered bool
	events  []event // of the table being read
}

func (c *customer) sameAs(other *customer) bool {
	return c.depot == other.depot && reflect.DeepEqual(c.Customer, other.Customer)
}

func (r *reader) readCustomers(ctx context.Context) error {
	t := r.tables[schema.Customers]
	err := r.scan(ctx, t.Table, func(w *row) error {
		c := r.parseCustomer(w)
		return enrol(&r.customers, w, c.ID, c)
	})
	if err == nil && len(r.customers.byID) == 0 && !t.broken {
		r.breakTable(t, fault.Fault{File: t.Name, Problem: "the table has no customers", Remedy: "add a row for each"})
	}
	r.customers.partial, r.sortedCustomers = t.broken, r.customers.sorted()
	return err
}

func (r *reader) parseCustomer(w *row) *customer {
	c := &customer{origin: w.origin(), Customer: retailer.Customer{
		ID: strings.Clone(w.id(schema.CustomerID)), Name: w.text(schema.Name), Address: w.text(schema.Address), Note: w.text(schema.Note),
	}}
	w.require(schema.Lat, schema.Lon, schema.CylinderKg, schema.Cylinders)
	c.At = parsePlace(w)
	c.depot = r.depotOf(w, c.At)
	r.parseBank(w, &c.Customer)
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
		w.fail(schema.Lat, "this is no latitude: lat and lon seem swapped", "swap them for customer "+w.cell(schema.CustomerID).ID())
	} else if math.Abs(lat) > 90 {
		w.fail(schema.Lat, "this is no latitude", "give degrees from -90 to 90")
	}
	if math.Abs(lon) > 180 {
		w.fail(schema.Lon, "this is no longitude", "give degrees from -180 to 180")
	}
	return geo.Point{Lat: lat, Lon: lon}
}

// depotOf returns the row's depot, or else the nearest that has a truck.
func (r *reader) depotOf(w *row, at geo.Point) int {
	v := w.cell(schema.DepotID)
	if i, known := r.depotIndex[v.ID()]; known {
		return i
	}
	if !v.Missing() {
		ids := make([]string, len(r.set.Depots))
		for i, d := range r.set.Depots {
			ids[i] = d.ID
		}
		w.fail(schema.DepotID, "the settings have no such depot", "add it under depots, or correct it: the nearest name is "+fault.Nearest(fmt.Sprintf("%.*s", longestValue, v.ID()), ids))
	}
	return r.yards.nearest(at)
}

func (r *reader) parseBank(w *row, c *retailer.Customer) {
	count, _ := w.number(schema.Cylinders, &cylinderCount)
	reserve, _ := w.number(schema.ReserveCylinders, &reserveCount)
	c.Cylinders, c.ReserveCylinders = int(count), int(reserve)
	kg, ok := w.number(schema.CylinderKg, &kilograms)
	if i := slices.IndexFunc(r.set.Cylinders, func(t settings.Cylinder) bool { return t.Kg == kg }); i >= 0 {
		c.CylinderKg, c.GrossKg, c.Large = kg, r.set.Cylinders[i].GrossKg, r.set.Cylinders[i].Size == "large"
	} else if ok {
		var sizes []string
		for _, t := range r.set.Cylinders {
			sizes = append(sizes, strconv.FormatFloat(t.Kg, 'f', -1, 64))
		}
		w.fail(schema.CylinderKg, "the settings have no cylinder of this size", "add it under cylinders, or write one of "+strings.Join(sizes, ", "))
	}
}

func parseOpening(w *row, c *retailer.Customer) {
	c.Window = civil.Window{Start: w.clock(schema.WindowStart, 0), End: w.clock(schema.WindowEnd, civil.EndOfDay)}
	if c.Window.End == 0 && c.Window.Start > 0 { // 24:00, as a program that has no such time writes it
		c.Window.End = civil.EndOfDay
	}
	if c.Window.End <= c.Window.Start {
		w.fail(schema.WindowEnd, "the window does not end after it starts", "correct one of the times, or leave both empty")
	}
	var ok bool
	if c.ClosedDays, ok = w.cell(schema.ClosedDays).Weekdays(); !ok {
		w.fail(schema.ClosedDays, "these are not days of the week", "write them as sat;sun or 土日, and single dates in closures")
	}
	c.ActiveFrom, c.ActiveTo = w.optionalDate(schema.ActiveFrom), w.optionalDate(schema.ActiveTo)
	if !c.ActiveTo.IsZero() && c.ActiveTo < c.ActiveFrom {
		w.fail(schema.ActiveTo, "the supply ends before it starts", "correct one of the dates")
	}
}

// doubtCustomer warns of what is possible but unlikely.
func (r *reader) doubtCustomer(c *customer) {
	warn := func(problem, remedy string) {
		r.log.warnings.add(schema.Customers.Name, c.depot, c.fault(schema.CustomerID, c.ID, problem, remedy))
	}
	if !c.ActiveTo.IsZero() && c.ActiveTo < r.opt.Until {
		return
	}
	d := r.source.depots[c.depot]
	if km := geo.Km(d.At, c.At); km > farKm {
		swapped := geo.Point{Lat: c.At.Lon, Lon: c.At.Lat}
		if geo.Km(r.source.depots[r.yards.nearest(swapped)].At, swapped) <= farKm {
			warn("the customer's lat and lon seem swapped", fmt.Sprintf("swap them: as written it lies %.0f km from depot %s", km, d.ID))
		} else {
			warn("the customer is far from its depot", fmt.Sprintf("check lat and lon: it lies %.0f km from depot %s", km, d.ID))
		}
	}
	if !c.metered && !r.meters.partial {
		warn("the customer has no meter, so its use can only be estimated", "add its meter to meters")
	}
	if r.set.Workdays&^c.ClosedDays == 0 {
		warn("the customer is closed on every working day, so it cannot be visited", "correct its closed_days")
	}
}

func (r *reader) doubtDepots() {
	for i, d := range r.source.depots {
		if len(d.Trucks) == 0 && len(d.customers) > 0 {
			r.log.warnings.add("", i, fault.Fault{Value: d.ID, Problem: "the depot has customers and no truck", Remedy: "add one under trucks in the settings"})
		}
	}
}
