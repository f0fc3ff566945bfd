package plan

import "github.com/lpgplan/lpgplan/internal/model/civil"

// Workload is the visits intended for a coming day.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
	// BySize counts the cylinders by the kilograms of gas in one, such as "50".
	BySize map[string]int `json:"by_size"`
}
