package sim

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/pipeline"
)

// tour is one truck's day as planned.
type tour struct {
	truck     string
	trips     []plan.Trip
	breaks    []plan.Break
	customers map[string]*retailer.Customer
}

// drivenStop is a stop as the truck came to it.
type drivenStop struct {
	customer     *retailer.Customer
	truck        string
	trip         int
	cylinders    int
	arrival      civil.Clock
	missedWindow bool
	refused      bool
}

// tours sorts the depot's part of a plan by truck, and adds its planned work to the day.
func (r *Run) tours(p *plan.Plan, day *Day) ([]tour, error) {
	var tours []tour
	for _, trip := range p.Trips {
		if !day.owns(trip.Depot) {
			continue
		}
		day.Trips++
		day.Km += trip.Km
		day.DriveMin += trip.DriveMin
		day.WorkMin += trip.WorkMin
		if len(tours) == 0 || tours[len(tours)-1].truck != trip.Truck {
			breaks := slices.DeleteFunc(slices.Clone(p.Breaks), func(b plan.Break) bool { return b.Truck != trip.Truck })
			tours = append(tours, tour{truck: trip.Truck, breaks: breaks, customers: map[string]*retailer.Customer{}})
		}
		t := &tours[len(tours)-1]
		t.trips = append(t.trips, trip)
		for _, stop := range trip.Stops {
			i, known := r.index[stop.CustomerID]
			if !known {
				return nil, fmt.Errorf("the plan of %s visits %q, who is no customer of depot %q", p.Date, stop.CustomerID, day.Depot)
			}
			t.customers[stop.CustomerID] = &r.world.Records.Customers[i]
		}
	}
	return tours, nil
}

// published returns the tour's stops as a later run reads them.
func (t tour) published(date civil.Date) (stops []pipeline.PublishedStop) {
	for _, trip := range t.trips {
		for _, stop := range trip.Stops {
			stops = append(stops, pipeline.PublishedStop{
				Date: date, Truck: t.truck, CustomerID: stop.CustomerID, Cylinders: stop.Cylinders, CylinderKg: stop.CylinderKg,
				TruckLeft: t.trips[0].Depart, Departure: stop.Departure,
			})
		}
	}
	return stops
}

// drive takes a truck through its day, and adds to the day what is paid for and what was late.
func (w *World) drive(t tour, day *Day) []drivenStop {
	trips := t.trips
	if w.Frictions.PaceSD > 0 || w.Frictions.DaySD > 0 {
		trips = w.retime(t, day.Date)
	}
	leaves, returns := trips[0].Depart, trips[len(trips)-1].Return
	hours := w.workingHours(t.truck, day.Date)
	// Hours off are not paid, but for those that a late trip runs into.
	unpaid := hours.Gaps().Without(civil.Window{End: leaves}, civil.Window{Start: returns, End: civil.EndOfDay})
	out := civil.Windows{}
	for _, trip := range trips {
		out = append(out, civil.Window{Start: trip.Depart, End: trip.Return})
	}
	unpaid = unpaid.Without(out...)
	paidMin := (returns - leaves - unpaid.Length()).Minutes()
	busyMin := 0.0
	for _, b := range t.breaks {
		busyMin += civil.Windows{{Start: b.Start, End: b.End}}.Without(unpaid...).Length().Minutes()
	}
	var driven []drivenStop
	for _, trip := range trips {
		busyMin += trip.WorkMin
		for _, stop := range trip.Stops {
			c := t.customers[stop.CustomerID]
			window := current(c.WindowsOn(day.Date), stop.Arrival)
			late := window.End < civil.EndOfDay && stop.Departure > window.End
			if window.End < civil.EndOfDay {
				day.WindowStops++
			}
			if late {
				day.LateStops++
			}
			driven = append(driven, drivenStop{c, t.truck, trip.Number, stop.Cylinders, stop.Arrival, late || stop.Arrival < window.Start,
				refuses(c, t.truck, day.Date, stop.Arrival)})
		}
	}
	day.PaidMin += paidMin
	day.WaitingMin += max(paidMin-busyMin, 0)
	day.OvertimeMin += (max(returns-hours.Span().End, 0) + out.Length() - out.Without(hours.Gaps()...).Length()).Minutes()
	return driven
}

// truck returns the truck with an ID, or nil for one that was added to route recorded visits.
func (w *World) truck(id string) *retailer.Truck {
	trucks := w.Records.Depot.Trucks
	if i := slices.IndexFunc(trucks, func(t retailer.Truck) bool { return t.ID == id }); i >= 0 {
		return &trucks[i]
	}
	return nil
}

// retime returns a tour's trips with the times of a driver whose pace is
// uneven. The driver leaves as planned, keeps the order, waits for a window
// to open and for the truck's hours off to end, serves a customer however late
// unless it refuses, and rests where the plan says.
func (w *World) retime(t tour, date civil.Date) []plan.Trip {
	wholeDay := lognormal(w.luck().of("day", t.truck, date).NormFloat64(), w.Frictions.DaySD)
	now, workSec := float64(t.trips[0].Depart), 0.0
	work := func(plannedSec float64, matter, id string) {
		seconds := plannedSec * wholeDay * lognormal(w.luck().of(matter, id, date).NormFloat64(), w.Frictions.PaceSD)
		now += seconds
		workSec += seconds
	}
	breaks := t.breaks
	restBefore := func(planned civil.Clock) {
		for ; len(breaks) > 0 && breaks[0].End <= planned; breaks = breaks[1:] {
			if truck := w.truck(t.truck); truck != nil {
				now = max(now, float64(truck.BreakWindow.Start))
			}
			now += float64(breaks[0].End - breaks[0].Start)
		}
	}
	clock := func() civil.Clock { return civil.Clock(math.Round(now)) }

	trips, hours := slices.Clone(t.trips), w.workingHours(t.truck, date)
	for n := range trips {
		trip := &trips[n]
		drives := w.legSeconds(t, *trip, date)
		workSec = 0
		if n > 0 {
			workSec = 60 * w.Records.Depot.ReloadMin
			now += workSec
		}
		restBefore(trip.Depart)
		now = max(now, float64(current(hours, trip.Depart).Start))
		trip.Depart, trip.Stops = clock(), slices.Clone(trip.Stops)
		for k, planned := range t.trips[n].Stops {
			work(drives[k], "drive", planned.CustomerID)
			restBefore(planned.Arrival)
			c := t.customers[planned.CustomerID]
			if starts := startsAt(c.WindowsOn(date), planned.Arrival, clock()); starts > clock() {
				now = float64(starts)
			}
			trip.Stops[k].Arrival = clock()
			if !refuses(c, t.truck, date, clock()) {
				work(float64(planned.Departure-planned.Arrival), "service", planned.CustomerID)
			}
			trip.Stops[k].Departure = clock()
		}
		work(drives[len(trip.Stops)], "drive back", fmt.Sprint(t.truck, " ", trip.Number))
		restBefore(trip.Return)
		trip.Return, trip.WorkMin = clock(), workSec/60
	}
	return trips
}

// lognormal turns a standard normal draw into a factor whose mean is 1.
func lognormal(z, sd float64) float64 { return math.Exp(sd*z - sd*sd/2) }

// legSeconds returns the planned driving to each of a trip's stops, and then
// back. A plan gives only its sum. Most legs are the gap between two stops, but
// a gap may hold a wait or a rest as well: such legs share what is left of the
// sum by their lengths in a straight line.
func (w *World) legSeconds(t tour, trip plan.Trip, date civil.Date) []float64 {
	legs := make([]float64, len(trip.Stops)+1)
	hiddenKm := make([]float64, len(legs))
	at, left := w.Records.Depot.At, trip.Depart
	for k := range legs {
		next, arrives, leaves, waited := w.Records.Depot.At, trip.Return, trip.Return, false
		if k < len(trip.Stops) {
			stop := trip.Stops[k]
			c := t.customers[stop.CustomerID]
			next, arrives, leaves = c.At, stop.Arrival, stop.Departure
			waited = arrives <= current(c.WindowsOn(date), arrives).Start
		}
		rested := slices.ContainsFunc(t.breaks, func(b plan.Break) bool { return b.Start >= left && b.End <= arrives })
		if waited || rested {
			hiddenKm[k] = geo.Km(at, next)
		} else {
			legs[k] = float64(arrives - left)
		}
		at, left = next, leaves
	}
	driveSec, shownSec := 60*trip.DriveMin, floats.Sum(legs)
	floats.AddScaled(legs, ratio(max(driveSec-shownSec, 0), floats.Sum(hiddenKm)), hiddenKm)
	return legs
}
