package plan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

// State is how far a stop had come when its day was replanned. A plan made beforehand has none.
type State string

// The states of a stop.
const (
	StateDone    State = "done"    // recorded
	StateAssumed State = "assumed" // due before the replan, with no record
	StatePlanned State = "planned"
)

// Past reports whether the stop lay behind its truck.
func (s State) Past() bool { return s == StateDone || s == StateAssumed }

// Revised says how a depot's plan differs from the one that was in force before it.
type Revised struct {
	Depot string `json:"depot"`
	// From is the revision that was in force.
	From string `json:"from"`
	// Replanned is set by a replan, which planned the day from At on. Any other revision planned it anew.
	Replanned bool        `json:"replanned"`
	At        civil.Clock `json:"at"`
	// KeptLoads says that the trucks still at the depot counted as loaded.
	KeptLoads bool     `json:"kept_loads,omitempty"`
	Changes   []Change `json:"changes"`
	// Reload names the trucks that have not left, and whose first trip needs other cylinders than before.
	Reload []string `json:"reload,omitempty"`
	// NotMade are the day's stops that were tried and not made. They stand in no trip, unless they are tried again.
	NotMade []NotMade `json:"not_made,omitempty"`
	// Returning are the trucks called back from a trip with no stop made, which the plan therefore lacks.
	Returning []Returning `json:"returning,omitempty"`
	// Forced are the customers whom an override asked for, so that the next replan can tell a new one.
	Forced []string `json:"forced,omitempty"`
	// BothBanks are the customers whose dropped stop was to replace both banks, as it will if it is put back.
	BothBanks []string `json:"both_banks,omitempty"`
}

// NotMade is a stop that a driver marked as not made.
type NotMade struct {
	CustomerID string      `json:"customer_id"`
	Truck      string      `json:"truck"`
	Trip       int         `json:"trip"`
	At         civil.Clock `json:"at"`
}

// Returning is a truck on its way back to the depot.
type Returning struct {
	Truck string      `json:"truck"`
	Back  civil.Clock `json:"back"`
}

// ChangeKind is what became of a stop.
type ChangeKind string

// The kinds of change.
const (
	Added   ChangeKind = "added"
	Dropped ChangeKind = "dropped"
	Moved   ChangeKind = "moved" // to another truck, another trip, or another place in its trip
)

// Slot is a stop's place in a plan. Trip and Stop count from 1.
type Slot struct {
	Truck   string      `json:"truck"`
	Trip    int         `json:"trip"`
	Stop    int         `json:"stop"`
	Arrival civil.Clock `json:"arrival"`
}

// Change is one stop that a revision added, dropped or moved. A stop that only comes earlier or later is no change.
type Change struct {
	Kind       ChangeKind `json:"kind"`
	CustomerID string     `json:"customer_id"`
	// Was is zero for an added stop, and Now for a dropped one.
	Was Slot `json:"was,omitzero"`
	Now Slot `json:"now,omitzero"`
	// Reason says why a stop was added or dropped, and Why is the same as data where it is known.
	Reason string        `json:"reason,omitempty"`
	Why    notice.Notice `json:"why,omitzero"`
}

// ChangeCounts sums up changes.
type ChangeCounts struct {
	Added   int `json:"added"`
	Dropped int `json:"dropped"`
	Moved   int `json:"moved"`
}

// Plus returns the sum of two depots' changes.
func (c ChangeCounts) Plus(other ChangeCounts) ChangeCounts {
	return ChangeCounts{c.Added + other.Added, c.Dropped + other.Dropped, c.Moved + other.Moved}
}

// CountChanges sums up some changes.
func CountChanges(changes []Change) (counts ChangeCounts) {
	for _, c := range changes {
		switch c.Kind {
		case Added:
			counts.Added++
		case Dropped:
			counts.Dropped++
		case Moved:
			counts.Moved++
		}
	}
	return counts
}

// Changes returns the changes of all depots.
func (p *Plan) Changes() (all []Change) {
	for _, r := range p.Revised {
		all = append(all, r.Changes...)
	}
	return all
}

// ChangesOf returns the changes that touch a truck: a stop that went to another is in the lists of both.
func (p *Plan) ChangesOf(truck string) (own []Change) {
	for _, c := range p.Changes() {
		if c.Was.Truck == truck || c.Now.Truck == truck {
			own = append(own, c)
		}
	}
	return own
}

// LastReplan returns the record of the replan that made a depot's plan, if one did.
func (p *Plan) LastReplan(depot string) (Revised, bool) {
	for _, r := range p.Revised {
		if r.Depot == depot && r.Replanned {
			return r, true
		}
	}
	return Revised{}, false
}
