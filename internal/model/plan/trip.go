package plan

import (
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
)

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
	// Spare are cylinders that were on board at a replan, and that no stop gets. The load above lacks them.
	Spare []Cylinders `json:"spare,omitempty"`
	// CutShort says that the truck went off the road on this trip, so that its Return is not known.
	CutShort bool `json:"cut_short,omitempty"`
	// SentHome says that a replan ended the trip because its truck's hours off begin, though it cannot be back by then.
	SentHome bool `json:"sent_home,omitempty"`
	// Path is the road driven, when a road service gave it.
	Path []geo.Point `json:"-"`
}

// Stop is a visit to a customer.
type Stop struct {
	CustomerID string `json:"customer_id"`
	// Arrival is when work starts, after any wait for the window to open.
	Arrival   civil.Clock `json:"arrival"`
	Departure civil.Clock `json:"departure"`
	// Cylinders is all that the stop gets. Where their sizes differ, Bank lists
	// them, as 50x1+20x1, and CylinderKg is their mean.
	Cylinders  int     `json:"cylinders"`
	CylinderKg float64 `json:"cylinder_kg"`
	Bank       string  `json:"bank,omitempty"`
	// BothBanks says that the standby bank is replaced too, and so Cylinders is twice the customer's.
	BothBanks bool `json:"both_banks,omitempty"`
	// SharedParking marks a stop served from the parking place of the one before.
	SharedParking bool   `json:"shared_parking,omitempty"`
	Reason        string `json:"reason"`
	// State is set by a replan.
	State State `json:"state,omitempty"`
	// DoneAt is the time in the record of a stop that is done, if that has one.
	DoneAt civil.Clock `json:"done_at,omitzero"`
}

// Break is a driver's rest.
type Break struct {
	Truck string      `json:"truck"`
	Start civil.Clock `json:"start"`
	End   civil.Clock `json:"end"`
}
