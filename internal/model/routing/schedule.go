package routing

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Schedule turns a truck's tour into timed trips and the driver's break, if
// one is owed. It reports false when the truck cannot drive the tour.
//
// Everything happens as early as it can, except that a truck waits for its
// first stop at the depot and not at the door.
func (in *Input) Schedule(truck *retailer.Truck, tour Tour) ([]plan.Trip, []plan.Break, bool) {
	timing, ok := in.Time(truck, tour)
	if !ok {
		return nil, nil, false
	}
	var spans []civil.Window // of each activity
	var breaks []plan.Break
	now := timing.start
	do := func(a activity) civil.Window {
		now = a.end(now)
		return civil.Window{Start: civil.Clock(now - a.seconds), End: civil.Clock(now)}
	}
	in.walk(tour, timing.within, func(a activity) {
		if len(spans) > 0 && len(spans) == timing.restBefore {
			span := do(rest(truck))
			breaks = append(breaks, plan.Break{Truck: truck.ID, Start: span.Start, End: span.End})
		}
		spans = append(spans, do(a))
	})

	var trips []plan.Trip
	first := 0 // the trip's first drive
	for k, visits := range tour {
		trip := in.trip(visits, spans[first:])
		trip.Truck, trip.Number = truck.ID, k+1
		if timing.restBefore != first+1 {
			trip.Depart += spans[first+1].Start - spans[first].End
		}
		if k > 0 {
			trip.WorkMin += in.Depot.ReloadMin
		}
		trips = append(trips, trip)
		first += 2*len(visits) + 2 // a drive and a service for each, the drive back, a reload
	}
	return trips, breaks, true
}

// trip describes a trip whose drives and services alternate in spans.
func (in *Input) trip(visits []int, spans []civil.Window) plan.Trip {
	trip := plan.Trip{Depot: in.Depot.ID, Depart: spans[0].Start, Return: spans[2*len(visits)].End}
	trip.LoadKg, trip.Large, trip.Small = in.Load(visits)
	at, driveSec, serviceSec := Yard, 0, 0
	for n, v := range visits {
		c, pick := in.Visits[v].Customer, &in.Visits[v].Pick
		span := spans[2*n+1]
		service, shared := in.Service(at, v)
		stop := plan.Stop{
			CustomerID: c.ID, Arrival: span.Start, Departure: span.End, SharedParking: shared,
			Cylinders: c.Cylinders, CylinderKg: c.CylinderKg, BothBanks: pick.BothBanks, Reason: pick.Reason,
		}
		if len(c.Mixed) > 0 {
			stop.Bank = c.Mixed.String()
		}
		trip.Stops = append(trip.Stops, stop)
		at, driveSec, serviceSec = v, driveSec+in.Drive(at, v), serviceSec+service
	}
	driveSec += in.Drive(at, Yard)
	trip.Km = float64(in.Metres(Tour{visits})) / 1000
	trip.DriveMin, trip.WorkMin = float64(driveSec)/60, float64(driveSec+serviceSec)/60
	return trip
}

// Metres returns the length of a tour.
func (in *Input) Metres(tour Tour) int {
	metres := 0
	for _, trip := range tour {
		place := 0
		for _, v := range trip {
			metres, place = metres+in.Roads.Distance(place, v+1), v+1
		}
		metres += in.Roads.Distance(place, 0)
	}
	return metres
}
