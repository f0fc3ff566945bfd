package replan

import (
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/route/repair"
)

// compose adds a truck's whole day to the routes: what lies behind it, then the rest.
func (d *Day) compose(out *Repaired, p *progress, at position, rest repair.TruckDay, net network) {
	for t := range rest.Trips {
		for n := range rest.Trips[t].Stops {
			rest.Trips[t].Stops[n].State = plan.StatePlanned
		}
	}
	var trips []plan.Trip
	numbers := map[int]int{} // of the begun trips, old to new
	for t, begun := range p.trips[:p.begun] {
		trip := begun.Trip
		trip.Stops = begun.made()
		if t == p.begun-1 {
			d.endTrip(&trip, &begun, at, rest)
			// A return that an earlier replan worked out stands, since that knew where the truck was heading.
			nothingNew := d.earlier.Replanned && !p.newTime && len(begun.ahead) == 0 && sameVisits(trip.Stops, begun.Stops)
			delaysNoTrip := len(rest.Trips) < 2 || begun.Return <= trip.Return
			if nothingNew && delaysNoTrip {
				trip.Return, trip.CutShort, trip.SentHome = begun.Return, begun.CutShort, begun.SentHome
			}
		}
		if len(trip.Stops) == 0 {
			out.Returning = append(out.Returning, plan.Returning{Truck: p.ID, Back: trip.Return})
			continue
		}
		if !sameVisits(trip.Stops, begun.Stops) {
			d.measure(&trip, len(trips) > 0, net)
		}
		trips = append(trips, trip)
		numbers[begun.Number] = len(trips)
	}
	later := rest.Trips
	if at.Start != nil && len(later) > 0 {
		later = later[1:]
	}
	for _, trip := range later {
		if len(trips) == 0 && at.Start != nil { // the reload before a truck's first trip does not count as work
			trip.WorkMin -= d.now.Depot.ReloadMin
		}
		trips = append(trips, trip)
	}
	if at.Start == nil && at.OnBoard != nil && len(trips) > 0 {
		trips[0].Spare = spare(at.OnBoard, trips[0].Stops)
	}
	for t := range trips {
		trips[t].Number = t + 1
	}
	for i, missed := range out.NotMade {
		if missed.Truck == p.ID {
			out.NotMade[i].Trip, out.NotMade[i].At = numbers[missed.Trip], p.triedAt(missed)
		}
	}
	out.Route.Trips = append(out.Route.Trips, trips...)
	out.Route.Breaks = append(out.Route.Breaks, breakOf(at, rest, trips)...)
}

// endTrip gives the last begun trip the stops that it still makes, its return, and what is spare on board.
func (d *Day) endTrip(trip *plan.Trip, begun *tripProgress, at position, rest repair.TruckDay) {
	trip.Return, trip.CutShort, trip.SentHome = at.back, at.cutShort, at.sentHome
	var coming []plan.Stop
	if at.onRoad && len(rest.Trips) > 0 {
		coming, trip.Return = rest.Trips[0].Stops, rest.Trips[0].Return
	}
	trip.Stops = append(trip.Stops, coming...)
	trip.Spare = spare(begun.stillOnBoard(), coming)
}

func spare(onBoard plan.Board, coming []plan.Stop) []plan.Cylinders {
	left := maps.Clone(onBoard)
	for _, stop := range coming {
		left.Take(stop.Gets())
	}
	return left.List()
}

// breakOf returns a truck's break, if its day has one.
func breakOf(at position, rest repair.TruckDay, trips []plan.Trip) []plan.Break {
	if len(trips) == 0 {
		return nil
	}
	last := trips[len(trips)-1]
	worksOn := last.Stops[len(last.Stops)-1].State == plan.StatePlanned
	switch {
	case at.rest != nil:
		return []plan.Break{*at.rest}
	case at.idleRest != nil && worksOn:
		return []plan.Break{*at.idleRest}
	case !at.onRoad && !worksOn:
		return nil
	}
	return rest.Breaks
}

func sameVisits(a, b []plan.Stop) bool {
	return slices.EqualFunc(a, b, func(a, b plan.Stop) bool {
		return a.CustomerID == b.CustomerID && a.Cylinders == b.Cylinders && a.CylinderKg == b.CylinderKg && a.SharedParking == b.SharedParking
	})
}

// measure works out the totals of a begun trip whose stops have changed.
func (d *Day) measure(trip *plan.Trip, reloaded bool, net network) {
	var metres, driveSec, serviceSec int
	drive := func(from, to string) {
		metres += net.Distance(net.place[from], net.place[to])
		driveSec += int(net.drive(from, to))
	}
	trip.LoadKg, trip.Large, trip.Small = 0, 0, 0
	place := yard
	for _, stop := range trip.Stops {
		drive(place, stop.CustomerID)
		place = stop.CustomerID
		serviceSec += d.serviceSec(stop)
		for _, size := range stop.Gets().List() {
			lot := d.lotOf(d.customer(place), size.Kg)
			trip.LoadKg += lot.GrossKg * float64(size.Count)
			if lot.Large {
				trip.Large += size.Count
			} else {
				trip.Small += size.Count
			}
		}
	}
	drive(place, yard)
	trip.Km, trip.DriveMin, trip.WorkMin = float64(metres)/1000, float64(driveSec)/60, float64(driveSec+serviceSec)/60
	if reloaded {
		trip.WorkMin += d.now.Depot.ReloadMin
	}
}

func (d *Day) serviceSec(stop plan.Stop) int {
	c := d.customer(stop.CustomerID)
	minutes := c.ServiceMin
	if stop.BothBanks {
		minutes += c.SecondBankMin
	}
	if stop.SharedParking {
		minutes = max(minutes-d.now.Depot.StopMin, 0)
	}
	return civil.Seconds(minutes)
}

// lotOf returns the weight and deck size of a cylinder that a customer got. If
// nobody's row has that size, it weighs in proportion to the customer's own.
func (d *Day) lotOf(c *retailer.Customer, kg float64) retailer.Lot {
	lots := c.Bank()
	ofSize := func(lot retailer.Lot) bool { return lot.Kg == kg }
	for i := 0; i < len(d.now.Customers) && !slices.ContainsFunc(lots, ofSize); i++ {
		lots = d.now.Customers[i].Bank()
	}
	if n := slices.IndexFunc(lots, ofSize); n >= 0 {
		return lots[n]
	}
	return retailer.Lot{Kg: kg, GrossKg: c.GrossKg * kg / c.CylinderKg, Large: c.Large}
}
