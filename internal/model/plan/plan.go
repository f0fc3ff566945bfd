// Package plan is a day's plan as it is published: the trips, who was left
// out and why, and how each solve ended.
package plan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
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
	// Notices are what the dispatcher must know, the gravest first, and
	// Warnings are their English sentences. Warn adds to both.
	Warnings []string        `json:"warnings"`
	Notices  []notice.Notice `json:"notices"`
	// Trips of one truck stand together, in the order driven.
	Trips     []Trip      `json:"trips"`
	Breaks    []Break     `json:"breaks"`
	Unplanned []Unplanned `json:"unplanned"`
	Solves    []Solve     `json:"solves"`
	// Tries are the earlier solves that proved infeasible or failed.
	Tries []Solve `json:"tries"`
	// Coming is the work expected on the working days after Date.
	Coming []Workload `json:"coming"`
	// Flags are meters and sites that the dispatcher should look into.
	Flags []Flag `json:"flags"`
	// SetAside are the bad rows of the input that the plan was made without.
	SetAside []SetAside `json:"set_aside"`
	// Assumed are earlier stops that count as made, with no record yet.
	Assumed []Assumed `json:"assumed"`
	// MissingTruckHours estimates the work that the fleet had no room for.
	MissingTruckHours float64 `json:"missing_truck_hours"`
	// Revised has an entry for each depot whose plan took the place of another.
	Revised []Revised `json:"revised,omitempty"`
}
