package plan

import (
	"maps"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

// Workload is the visits intended for a coming day.
type Workload struct {
	Date      civil.Date `json:"date"`
	Stops     int        `json:"stops"`
	Cylinders int        `json:"cylinders"`
	LoadKg    float64    `json:"load_kg"`
	// BySize counts the cylinders by the kilograms of gas in one, such as "50".
	BySize map[string]int `json:"by_size"`
}

// Plus returns the sum of two depots' work on one day.
func (w Workload) Plus(other Workload) Workload {
	w.Stops += other.Stops
	w.Cylinders += other.Cylinders
	w.LoadKg += other.LoadKg
	bySize := map[string]int{}
	maps.Copy(bySize, w.BySize)
	for kg, count := range other.BySize {
		bySize[kg] += count
	}
	w.BySize = bySize
	return w
}
