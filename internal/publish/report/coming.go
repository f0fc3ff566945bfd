package report

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

// emptyingDays is how far ahead the page counts banks that will empty.
const emptyingDays = 10

// workloadBar is a day's visits, with its length in percent of the longest.
type workloadBar struct {
	plan.Workload
	Length float64
}

// sizeCount is the cylinders of one size.
type sizeCount struct {
	Kg        string
	Cylinders int
}

// Sizes returns a coming day's cylinders by size, the largest first.
func (b workloadBar) Sizes() []sizeCount {
	var sizes []sizeCount
	for kg, cylinders := range b.BySize {
		sizes = append(sizes, sizeCount{kg, cylinders})
	}
	kgOf := func(s sizeCount) float64 {
		kg, _ := strconv.ParseFloat(s.Kg, 64)
		return kg
	}
	slices.SortFunc(sizes, func(a, b sizeCount) int { return cmp.Compare(kgOf(b), kgOf(a)) })
	return sizes
}

// Workloads returns the plan's own day and those intended after it.
func (v *view) Workloads() []workloadBar {
	sum := v.Totals()
	bars := []workloadBar{{Workload: plan.Workload{Date: v.Date, Stops: sum.Stops, Cylinders: sum.Cylinders, LoadKg: sum.LoadKg}}}
	most := sum.Stops
	for _, day := range v.Coming {
		bars = append(bars, workloadBar{Workload: day})
		most = max(most, day.Stops)
	}
	for i := range bars {
		bars[i].Length = percent(float64(bars[i].Stops), float64(most))
	}
	return bars
}

// The parts of an emptyingBar, from the bottom up.
const (
	plannedPart = iota
	otherPart
	reservePart // not planned, but with a reserve to draw on
	parts
)

// emptyingBar counts the customers whose bank in use empties on a day.
type emptyingBar struct {
	Date    civil.Date
	All     int
	Lengths [parts]float64 // in percent of the longest bar
}

// Emptying returns the demand ahead. The first day includes banks that are empty already.
func (v *view) Emptying() []emptyingBar {
	bars := make([]emptyingBar, emptyingDays)
	most := 0
	for _, s := range v.Sites {
		day := max(s.EmptyOn.Sub(v.Date), 0)
		if s.EmptyOn.IsZero() || day >= emptyingDays || !s.Active(v.Date.Add(day)) {
			continue
		}
		part := otherPart
		if s.Visit != nil {
			part = plannedPart
		} else if s.ReserveCylinders > 0 && !s.Dry() {
			part = reservePart
		}
		bars[day].All++
		bars[day].Lengths[part]++
		most = max(most, bars[day].All)
	}
	for i := range bars {
		bars[i].Date = v.Date.Add(i)
		for part, count := range bars[i].Lengths {
			bars[i].Lengths[part] = percent(count, float64(most))
		}
	}
	return bars
}
