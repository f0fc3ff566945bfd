// Package plan is a day's plan as it is published: the trips, who was left
// out and why, and how each solve ended.
package plan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

// FormatVersion is the version of everything that lpgplan stores.
const FormatVersion = 1

// Plan is the work of one delivery date.
type Plan struct {
	FormatVersion int        `json:"format_version"`
	Date          civil.Date `json:"date"`
	AsOf          civil.Date `json:"as_of"`
	Policy        string     `json:"policy"`
	Revision      string     `json:"revision"`
	// Warnings are whole sentences, the gravest first.
	Warnings []string `json:"warnings"`
	// Trips of one truck stand together, in the order driven.
	Trips     []Trip      `json:"trips"`
	Breaks    []Break     `json:"breaks"`
	Unplanned []Unplanned `json:"unplanned"`
	Solves    []Solve     `json:"solves"`
	// Tries are the earlier solves that proved infeasible or failed.
	Tries []Solve `json:"tries"`
	// Coming is the list's intention for the working days after Date.
	Coming []Workload `json:"coming"`
	// Flags are meters and sites that the dispatcher should look into.
	Flags []Notice `json:"flags"`
	// MissingTruckHours estimates the work that the fleet had no room for.
	MissingTruckHours float64 `json:"missing_truck_hours"`
}

// Trip is one round from the depot and back.
type Trip struct {
	Depot    string      `json:"depot"`
	Truck    string      `json:"truck"`
	Number   int         `json:"trip"` // from 1 for each truck
	Depart   civil.Clock `json:"depart"`
	Return   civil.Clock `json:"return"`
	Km       float64     `json:"km"`
	DriveMin float64     `json:"drive_min"`
	// WorkMin is driving, service and the reload before the trip; not waiting or rest.
	WorkMin float64 `json:"work_min"`
	LoadKg  float64 `json:"load_kg"`
	Large   int     `json:"large"`
	Small   int     `json:"small"`
	Stops   []Stop  `json:"stops"`
	// Path is the road driven, when a road service gave it.
	Path []geo.Point `json:"-"`
}

// Stop is a visit to a customer.
type Stop struct {
	CustomerID string `json:"customer_id"`
	// Arrival is when work starts, after any wait for the window to open.
	Arrival    civil.Clock `json:"arrival"`
	Departure  civil.Clock `json:"departure"`
	Cylinders  int         `json:"cylinders"`
	CylinderKg float64     `json:"cylinder_kg"`
	// SharedParking marks a stop served from the parking place of the one before.
	SharedParking bool   `json:"shared_parking,omitempty"`
	Reason        string `json:"reason"`
}

// Break is a driver's rest.
type Break struct {
	Truck string      `json:"truck"`
	Start civil.Clock `json:"start"`
	End   civil.Clock `json:"end"`
}

// Cause is why a due customer is not in the plan, for programs and translation.
type Cause string

// The causes of being left out.
const (
	CauseClosed      Cause = "closed"      // closed on the date
	CauseHeld        Cause = "held"        // an override holds the visit
	CauseNoTruck     Cause = "no_truck"    // no truck works on the date
	CauseUnreachable Cause = "unreachable" // no road, or too far for any shift
	CauseWindow      Cause = "window"      // no truck can work inside its window
	CauseTooLarge    Cause = "too_large"   // its cylinders fit on no truck
	CauseFleetFull   Cause = "fleet_full"  // the trucks' room or hours went to others
	CauseDeferred    Cause = "deferred"    // a later day costs less, at the price of a dry day
)

// Unplanned is a due customer that the plan leaves out.
type Unplanned struct {
	CustomerID string  `json:"customer_id" parquet:"customer_id"`
	Reason     string  `json:"reason" parquet:"reason"`
	Cause      Cause   `json:"cause" parquet:"cause"`
	Urgent     bool    `json:"urgent" parquet:"urgent"`
	Risk       float64 `json:"risk" parquet:"risk"`
}

// Workload is the visits intended for a coming day.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
}

// Status is where one customer stands on the delivery date.
type Status struct {
	CustomerID     string      `parquet:"customer_id"`
	Depot          string      `parquet:"depot"`
	RemainingKg    float64     `parquet:"remaining_kg"`
	RemainingP05Kg float64     `parquet:"remaining_p05_kg"`
	RemainingP95Kg float64     `parquet:"remaining_p95_kg"`
	Risk           float64     `parquet:"risk"`
	Class          stock.Class `parquet:"class"`
	EmptyOn        civil.Date  `parquet:"empty_on"`  // zero: not within a year
	LastRead       civil.Date  `parquet:"last_read"` // zero: a meter was never read
	Smart          bool        `parquet:"smart"`
	Guessed        bool        `parquet:"guessed"`    // the stock rests on peers
	ListedFor      civil.Date  `parquet:"listed_for"` // the day of its visit; zero if not listed
}
