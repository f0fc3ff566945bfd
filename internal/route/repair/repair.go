// Package repair changes the tours of a day that is under way, as little as it can.
//
// It minimises, in minutes of work,
//
//	the work + ChangePriceMin for each stop that loses its place
//	         + CallWaitPriceMin for each minute that a caller waits
//	         + the stake of each visit that is left out
//
// by inserting visits, at the cost of less urgent ones if need be, and then
// ruining and recreating small parts. Package routing decides what a truck can
// drive, so a repaired day keeps every limit that a planned one does.
package repair

import (
	"errors"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// Params are the method settings of a replan.
type Params struct {
	// ChangePriceMin is the minutes of work that moving one stop must save.
	ChangePriceMin float64 `yaml:"change_price_min"`
	// CallWaitPriceMin is the minutes of work worth spending to reach a customer with no gas one minute sooner.
	CallWaitPriceMin float64 `yaml:"call_wait_price_min"`
	// AddRisk is the risk from which a customer who has become due since the plan was made is added to it.
	AddRisk float64 `yaml:"replan_add_risk"`
}

// DefaultParams returns the settings of both policies.
func DefaultParams() Params { return Params{ChangePriceMin: 15, CallWaitPriceMin: 20, AddRisk: 0.25} }

// mostPriceMin keeps the prices below the stake of a visit that is asked for.
const mostPriceMin = 10_000

// Check returns an error for each setting that is out of range.
func (p Params) Check() error {
	return errors.Join(
		fault.Within("change_price_min", p.ChangePriceMin, 0, mostPriceMin),
		fault.Within("call_wait_price_min", p.CallWaitPriceMin, 0, mostPriceMin),
		fault.Within("replan_add_risk", p.AddRisk, 0, 1),
	)
}

// Problem is the rest of one depot's day.
type Problem struct {
	// Day has the visits that are still to make, or may be added.
	Day *routing.Input
	// Stakes has an entry for each of those visits.
	Stakes []Stake
	Trucks []Truck
	// At is the present time.
	At civil.Clock
	// News says that something has happened which the tours do not show. Without
	// it they stay as they are, unless one of them can no longer be driven.
	News bool

	Params
}

// Stake is what hangs on a visit.
type Stake struct {
	// LeftOutMin is the price of leaving it out. A visit gives way only to one of a higher stake.
	LeftOutMin float64
	// Waiting says that the customer has no gas.
	Waiting bool
	// Postponed says that an earlier replan gave it up, so that it takes any room there is even without news.
	Postponed bool
	// Was is its place in the plan in force. It is zero if it has none.
	Was plan.Slot
}

// Truck is a truck with the hours, trips and break that it has left.
type Truck struct {
	retailer.Truck
	// Start is nil for a truck that has not yet left the depot.
	Start *Start
	// OnBoard is all that its first trip can deliver. It is nil if that trip is still to be loaded.
	OnBoard plan.Board
	// Tour is its visits in the plan in force. With a Start, the first trip is the one that it is on, and may be empty.
	Tour routing.Tour
}

// Start is where a truck goes on from. One that is back at the depot is at the end of a trip, with nothing on board.
type Start struct {
	// Site is its last stop, from whose parking place the next may be served. It is nil for the depot.
	Site *retailer.Customer
	Free civil.Clock
	// LegSec is the seconds from Free until it can be at each place of Day.Roads.
	LegSec []int32
	// Trip is the number of the trip that it is on, in the plan in force.
	Trip int
}

// Answer is the rest of the day, repaired.
type Answer struct {
	// Days has an entry for each truck.
	Days []TruckDay
	// Changed says, for each truck, whether its tour is another than before.
	Changed []bool
	// Left are the visits that fit nowhere.
	Left  []int
	Solve plan.Solve
}

// TruckDay is what one truck still has to do. With a Start, the first trip is
// the end of the one that it is on, and only its stops and its return mean anything.
type TruckDay struct {
	Trips  []plan.Trip
	Breaks []plan.Break
}
