// Package list is the choice of whom to visit on each of the next working
// days. It holds what the methods in its subpackages take and give.
package list

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// Candidate is a customer with what is expected of its stock.
type Candidate struct {
	Customer *retailer.Customer
	Outlook  *stock.Outlook
	Rating   *stock.Rating
}

// Input is one depot's list problem.
type Input struct {
	Depot retailer.Depot
	Date  civil.Date // the delivery date, a working day
	// All are the depot's customers, for methods that learn from the whole.
	All []Candidate
	// Candidates are those that the method's Shortlist kept and that some
	// truck could serve on a trip of their own.
	Candidates []Candidate
	// Roads has the depot as place 0 and Candidates[i] as place i+1.
	Roads geo.Matrix
	// Intended are the last plan's trips for its coming days, from which a search may start.
	Intended []plan.IntendedTrip
}

// Relaxation is how far a list that is infeasible with no lower bound gives way.
type Relaxation int

// The relaxations, in the order tried.
const (
	DerivedTrips Relaxation = iota // as many trips as the due load needs
	AllTrips                       // as many as the fleet can drive
	LeaveOut                       // the least urgent may be left out
)

// Try is one attempt at a list.
type Try struct {
	LowerBound int        `json:"lower_bound"` // least stops on a trip
	Relaxation Relaxation `json:"relaxation"`
}

// Next returns what to try after t proved infeasible: a lower bound less by
// one, then each relaxation. It reports false when nothing is left.
func (t Try) Next() (Try, bool) {
	switch {
	case t.LowerBound > 0:
		t.LowerBound--
	case t.Relaxation < LeaveOut:
		t.Relaxation++
	default:
		return t, false
	}
	return t, true
}

// Result is the answer to a Try.
type Result struct {
	Picks []plan.Pick
	// Left are candidates due on the delivery date that were not picked for it.
	Left []plan.Unplanned
	// Solve has plan.StatusInfeasible when the try has no answer.
	Solve plan.Solve
	// Failure says why the solver gave nothing: it crashed, or found no
	// solution in time. Picks are then the method's heuristic answer.
	Failure           string
	MissingTruckHours float64
	// Notices tell of coming weeks that need more than the fleet has.
	Notices []notice.Notice
}

// Routing returns the routing problem whose visits are all the candidates, so
// that a list can ask what a truck is able to do.
func (in *Input) Routing() *routing.Input {
	visits := make([]routing.Visit, len(in.Candidates))
	for i, c := range in.Candidates {
		visits[i].Customer = c.Customer
	}
	return &routing.Input{Depot: in.Depot, Date: in.Date, Visits: visits, Roads: in.Roads}
}
