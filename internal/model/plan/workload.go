package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Workload is the visits intended for a coming day.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
}
