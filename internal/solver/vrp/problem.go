// Package vrp routes a fleet: it chooses which stops to serve, on which day, by
// which vehicle, on which trip and in what order.
//
// A vehicle is one truck on one day. Its route is a series of trips, each from
// its depot and back. Solve minimises first the priority of the required stops
// left out, then
//
//	distance, driving and work, each times its weight in Costs
//	+ the fixed costs of trips and used vehicles + the balance term
//	+ each driver's waiting, overtime and lateness (Pay) + uneven days (Level)
//	+ the day and truck costs of each served stop + the prize of each optional stop left out.
//
// Times, distances and weights are integers in units of the caller's choice
// (seconds, metres and kilograms, say). Times count from the start of the
// vehicle's own day. The search is ruin and recreate under annealing, after
// Christiaens and Vanden Berghe's SISR, with a population when time allows.
package vrp

import "slices"

// Unreachable marks a pair of places with no road, in either matrix.
const Unreachable = -1

// MaxTime is the greatest time or duration that a problem may hold.
const MaxTime = 1 << 27

// Problem is what Solve is asked. It encodes to JSON as it stands.
type Problem struct {
	// Travel[a][b] is the driving time from place a to place b.
	Travel [][]int32
	// Distance has the shape of Travel. Nil means the same values as Travel.
	Distance [][]int32
	Stops    []Stop
	Vehicles []Vehicle
	Costs    Costs
	// WalkDistance, when positive, turns on shared parking: a stop that directly
	// follows one at most this far away, in either direction, saves its Setup.
	WalkDistance int
	// Delay is the share by which everything takes longer on the slow day that Pay prices.
	Delay float64
	// Levels even out the days. A day has at most one.
	Levels []Level
}

// Stop is one piece of work at a place.
type Stop struct {
	// Place indexes the matrices. Stops and depots may share a place.
	Place int
	// Service is the whole time on site; Setup is the part of it spent parking.
	Service, Setup int
	// Service starts no earlier than Open and ENDS no later than Close.
	// A zero Close means no deadline.
	Open, Close int
	// Windows, if there are any, narrow Open and Close: the whole service lies in
	// one of them, the first that the vehicle can meet.
	Windows []Window
	// Due is when service should have ended even on a slow day, at the price
	// Pay.PerLate. Zero, or anything later, means Close.
	Due int
	// Effort counts towards the Level of the day that serves the stop.
	Effort int
	// Release is the earliest departure of the trip that carries this stop's load.
	Release int
	// Weight counts against the payload, Large and Small items against the deck.
	Weight, Large, Small int
	// Required stops are served at any cost. When not all of them fit, the sum of
	// the Priority (zero or more) of those left out is made least.
	Required bool
	Priority float64
	// Prize is what leaving out an optional stop costs.
	Prize float64
	// Days lists the days allowed. Empty means any day, at no cost.
	Days []DayCost
	// Trucks lists the trucks allowed. Empty means any truck, at no cost.
	Trucks []TruckCost
}

// Window is a stretch of a day. A zero Close means no end. The windows of one
// list are in order and do not overlap.
type Window struct{ Open, Close int }

// end is Close, with no end as the latest time.
func (w Window) end() int {
	if w.Close == 0 {
		return MaxTime
	}
	return w.Close
}

// TruckCost allows a stop on the vehicles of one truck, at a cost that adds to the day's.
type TruckCost struct {
	Truck int
	Cost  float64
}

// DayCost allows a stop on one day, at a cost that may be negative.
type DayCost struct {
	Day  int
	Cost float64
	// Windows, if there are any, take the place of the stop's Windows on this day.
	Windows []Window
}

// Vehicle is one truck and its driver on one day.
type Vehicle struct {
	Day int
	// Truck is the number by which Stop.Trucks names this vehicle, on any day.
	Truck int
	// Depot is the place where every trip starts and ends.
	Depot int
	// The vehicle leaves no earlier than Start, loaded, and is back by End.
	Start, End int
	// Away lists when the vehicle is unavailable. No trip overlaps such a window:
	// one that cannot be back before it leaves after it. The time is not paid, and
	// the break or a reload may fall in it.
	Away []Window
	// Payload is the most weight on one trip. Zero means no limit.
	Payload int
	// Deck[l] is the number of small items that fit beside l large ones. More
	// than len(Deck)-1 large ones never fit. Empty means no limit.
	Deck []int
	// MaxTrips limits the trips. Zero means no limit.
	MaxTrips int
	// Reload is the time at the depot between two trips.
	Reload int
	Break  Break
	// FixedCost is paid if the vehicle is used, TripCost for each of its trips.
	FixedCost, TripCost float64
	Pay                 Pay
}

// Break is a rest that starts between Earliest and Latest. It is taken before or
// after a drive, never during a drive, a service or a reload; it may fall before
// the first trip or after the last. A zero Duration means no break.
type Break struct {
	Earliest, Latest, Duration int
}

// Costs weighs a route's totals. Work is driving, service and reloading. The
// break is free, and so is waiting unless a vehicle's Pay prices it.
type Costs struct {
	PerDistance, PerDriving, PerWork float64
	// Balance evens out the drivers' hours: each vehicle pays
	// Balance x work x work / (End - Start), so one more unit of work costs an idle
	// driver nothing extra and a fully busy one 2 x Balance.
	Balance float64
}

// distance is the length of the road between two places.
func (p *Problem) distance(from, to int) int {
	if p.Distance == nil {
		return int(p.Travel[from][to])
	}
	return int(p.Distance[from][to])
}

// reachable says whether a road leads from one place to another.
func (p *Problem) reachable(from, to int) bool {
	return p.Travel[from][to] >= 0 && p.distance(from, to) >= 0
}

// walkable says whether stops at two places can share their parking.
func (p *Problem) walkable(a, b int) bool {
	near := func(d int) bool { return d >= 0 && d <= p.WalkDistance }
	return p.WalkDistance > 0 && (near(p.distance(a, b)) || near(p.distance(b, a)))
}

// costOn is the stop's cost on a vehicle, and whether its day and truck are allowed.
func (s *Stop) costOn(v *Vehicle) (cost float64, allowed bool) {
	day := slices.IndexFunc(s.Days, func(d DayCost) bool { return d.Day == v.Day })
	truck := slices.IndexFunc(s.Trucks, func(t TruckCost) bool { return t.Truck == v.Truck })
	if day >= 0 {
		cost += s.Days[day].Cost
	}
	if truck >= 0 {
		cost += s.Trucks[truck].Cost
	}
	return cost, (day >= 0 || len(s.Days) == 0) && (truck >= 0 || len(s.Trucks) == 0)
}
