// Package entry is what a person enters at the desk or on a phone: a tick, a
// call, a reading, an order to visit. Each entry becomes rows of the input's tables.
package entry

import (
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Kind says what an entry records.
type Kind string

// The kinds of entry. The first three are ticks.
const (
	Done       Kind = "done"
	NotMade    Kind = "not_made"
	FoundEmpty Kind = "found_empty" // the site had no gas, and the cylinders were replaced
	NoGas      Kind = "no_gas"
	OnReserve  Kind = "on_reserve"
	Away       Kind = "away"     // up to Until
	Reading    Kind = "reading"  // of one meter
	Visit      Kind = "visit"    // by TruckID, if that is set
	Hold       Kind = "hold"     // no visit on Date
	OffRoad    Kind = "off_road" // TruckID does not work from Time on, or all day
	Undo       Kind = "undo"     // takes back the entry Undoes, which has the same Date
)

// IsTick reports whether the kind says what happened at a stop.
func (k Kind) IsTick() bool { return k == Done || k == NotMade || k == FoundEmpty }

// Entry is one thing entered. Whatever is zero was not stated.
//
// A tick replaces the customer's earlier tick of that date. So does a Visit or
// Hold the earlier order, a Reading that of its meter, and OffRoad that of its truck.
type Entry struct {
	// ID is made by whoever sends the entry. Sent again, it changes nothing.
	ID   string `json:"id"`
	Kind Kind   `json:"kind"`
	// Date is the day that the entry is about, which need not be the day of At.
	Date       civil.Date `json:"date"`
	CustomerID string     `json:"customer_id,omitempty"`
	// TruckID, on an Undo, limits it to that truck's own ticks.
	TruckID string      `json:"truck_id,omitempty"`
	Time    civil.Clock `json:"time,omitzero"`
	Until   civil.Date  `json:"until,omitzero"`
	Indexes []Index     `json:"indexes,omitempty"`

	// What was put in: so many cylinders of one size, or a Bank such as 50x1+20x1.
	Cylinders  int     `json:"cylinders,omitempty"`
	CylinderKg float64 `json:"cylinder_kg,omitempty"`
	Bank       string  `json:"bank,omitempty"`
	// LeftKg is the gas in the cylinders that came back.
	LeftKg *float64 `json:"left_kg,omitempty"`

	Note   string    `json:"note,omitempty"`
	Undoes string    `json:"undoes,omitempty"`
	By     string    `json:"by"`
	At     time.Time `json:"at"`
}

// Index is the figure on a meter's dial.
type Index struct {
	MeterID string  `json:"meter_id"`
	M3      float64 `json:"m3"`
}

// Ticks returns the tick of each customer that has one.
func Ticks(entries []Entry) map[string]Entry {
	ticks := map[string]Entry{}
	for _, e := range entries {
		if e.Kind.IsTick() {
			ticks[e.CustomerID] = e
		}
	}
	return ticks
}
