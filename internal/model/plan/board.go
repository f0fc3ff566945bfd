package plan

import (
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Cylinders is a number of full cylinders of one size.
type Cylinders struct {
	Kg    float64 `json:"kg"`
	Count int     `json:"count"`
}

// Board counts full cylinders by the kilograms of gas in one.
type Board map[float64]int

// Gets returns the stop's cylinders by size.
func (s Stop) Gets() Board {
	if s.Bank == "" {
		return Board{s.CylinderKg: s.Cylinders}
	}
	gets := Board{}
	for lot := range strings.SplitSeq(s.Bank, "+") {
		size, number, _ := strings.Cut(lot, "x")
		kg, _ := strconv.ParseFloat(size, 64) // a plan holds only banks that lpgplan wrote
		count, _ := strconv.Atoi(number)
		gets[kg] += count
	}
	return gets
}

// Loaded returns the cylinders with which the trip leaves the depot.
func (t Trip) Loaded() Board {
	loaded := Board{}
	for _, stop := range t.Stops {
		for kg, count := range stop.Gets() {
			loaded[kg] += count
		}
	}
	for _, spare := range t.Spare {
		loaded[spare.Kg] += spare.Count
	}
	return loaded
}

// Take removes cylinders, as far as they are there.
func (b Board) Take(taken Board) {
	for kg, count := range taken {
		if b[kg] -= count; b[kg] <= 0 {
			delete(b, kg)
		}
	}
}

// List returns the sizes, the largest first.
func (b Board) List() (all []Cylinders) {
	for _, kg := range slices.Backward(slices.Sorted(maps.Keys(b))) {
		all = append(all, Cylinders{Kg: kg, Count: b[kg]})
	}
	return all
}
