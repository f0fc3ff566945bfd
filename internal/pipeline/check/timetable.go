package check

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// secondTolerance absorbs the binary noise in minutes times sixty.
const secondTolerance = 1e-3

// replay follows one truck through its day.
type replay struct {
	*checker
	truck string
	free  civil.Clock // when its last timed event ended
	rest  *plan.Break // not yet passed
}

func (c *checker) timetable(truck retailer.Truck, trips []plan.Trip) {
	first, last := trips[0].Depart, trips[len(trips)-1].Return
	c.require(first >= truck.Shift.Start && last <= truck.Shift.End, "truck %s is out %s-%s, outside its shift %s", truck.ID, first, last, truck.Shift)
	r := replay{checker: c, truck: truck.ID, rest: c.rest(truck, first, last)}
	for i, trip := range trips {
		reloadSeconds := c.Depot.ReloadMin * 60
		if i == 0 {
			reloadSeconds = 0
		}
		r.reach(trip.Depart, reloadSeconds, "its departure")
		r.trip(trip, reloadSeconds)
	}
}

// rest checks a truck's break against its rule, and returns it if it has one.
func (c *checker) rest(truck retailer.Truck, first, last civil.Clock) *plan.Break {
	window := truck.BreakWindow
	for i, b := range c.plan.Breaks {
		if b.Truck == truck.ID {
			c.require(b.Start >= window.Start && b.End <= window.End && float64(b.End-b.Start)+secondTolerance >= truck.BreakMin*60,
				"the break of truck %s, %s-%s, is not %g minutes inside %s", truck.ID, b.Start, b.End, truck.BreakMin, window)
			return &c.plan.Breaks[i]
		}
	}
	c.require(truck.BreakMin == 0 || first >= window.Start || last <= window.End, "truck %s has no break", truck.ID)
	return nil
}

func (r *replay) trip(trip plan.Trip, reloadSeconds float64) {
	var (
		at, metres               int
		driveSeconds, serviceMin float64
		previous                 *retailer.Customer
	)
	drive := func(to int, by civil.Clock, what string) {
		seconds := float64(r.Roads.Time(at, to))
		r.reach(by, seconds, what)
		driveSeconds += seconds
		metres += r.Roads.Distance(at, to)
		at = to
	}
	for _, stop := range trip.Stops {
		customer := r.customers[stop.CustomerID]
		drive(r.place[customer.ID], stop.Arrival, "customer "+customer.ID)
		minutes := customer.ServiceMin
		if stop.BothBanks {
			minutes += customer.SecondBankMin
		}
		if stop.SharedParking {
			near := previous != nil && r.Depot.ShareParkingM > 0 && geo.Km(previous.At, customer.At)*1000 <= r.Depot.ShareParkingM
			r.require(near, "customer %s is not within a walk of the stop before", customer.ID)
			r.require(!near || !previous.PlacedByAddress() && !customer.PlacedByAddress(), "customer %s shares parking on a guessed position", customer.ID)
			minutes = max(minutes-r.Depot.StopMin, 0)
		}
		r.require(float64(stop.Departure-stop.Arrival)+secondTolerance >= minutes*60, "customer %s gets less than %g minutes of service", customer.ID, minutes)
		serviceMin += minutes
		r.free, previous = stop.Departure, customer
	}
	drive(0, trip.Return, "the depot")
	r.require(math.Abs(trip.Km-float64(metres)/1000) < totalTolerance, "trip %d of truck %s states %g km and drives %g", trip.Number, r.truck, trip.Km, float64(metres)/1000)

	driveMin := driveSeconds / 60
	r.require(math.Abs(trip.DriveMin-driveMin) < totalTolerance, "trip %d of truck %s states %g minutes of driving and takes %g", trip.Number, r.truck, trip.DriveMin, driveMin)
	workMin := driveMin + serviceMin + reloadSeconds/60
	roundingMin := float64(len(trip.Stops)) / 60 // each service is timed in whole seconds
	r.require(math.Abs(trip.WorkMin-workMin) < totalTolerance+roundingMin, "trip %d of truck %s states %g minutes of work and takes %g", trip.Number, r.truck, trip.WorkMin, workMin)
}

// reach checks that the time up to the next event holds the work before it,
// and the break too if it falls there.
func (r *replay) reach(by civil.Clock, seconds float64, what string) {
	if r.rest != nil && r.rest.Start < by {
		r.require(r.rest.Start >= r.free && r.rest.End <= by, "the break of truck %s overlaps its work", r.truck)
		seconds += float64(r.rest.End - r.rest.Start)
		r.rest = nil
	}
	r.require(float64(by-r.free)+secondTolerance >= seconds, "truck %s cannot make %s by %s", r.truck, what, by)
	r.free = by
}
