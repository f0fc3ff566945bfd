package search

import (
	"slices"
	"sort"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
)

// withLeastIdle retimes routes so that drivers stand about as little as
// possible. Waiting is free to the router, which would start at dawn and then
// wait hours for an afternoon window. Neither work nor distance grows.
func withLeastIdle(in *routing.Input, r routing.Result) routing.Result {
	tours, later := in.Tours(r.Trips), *in
	later.Depot.Trucks = slices.Clone(in.Trucks())
	for k, tour := range tours {
		if truck := &later.Depot.Trucks[k]; len(tour) > 0 {
			tours[k] = shortestDay(in, *truck, tour)
			truck.Shift = span(in, *truck, tours[k])
		}
	}
	retimed := later.Result(tours)
	r.Trips, r.Breaks = retimed.Trips, retimed.Breaks
	return r
}

// shortestDay reverses trips and swaps their order for as long as that shortens the driver's day.
func shortestDay(in *routing.Input, truck retailer.Truck, tour routing.Tour) routing.Tour {
	timing, _ := in.Time(&truck, tour)
	metres, day := in.Metres(tour), span(in, truck, tour)
	for improved := true; improved; {
		improved = false
		for a := range tour {
			for b := a; b < len(tour); b++ {
				trial := tour.Clone()
				if trial[a], trial[b] = trial[b], trial[a]; a == b {
					slices.Reverse(trial[a])
				}
				if t, ok := in.Time(&truck, trial); !ok || t.WorkSec > timing.WorkSec || in.Metres(trial) > metres {
					continue
				}
				if d := span(in, truck, trial); d.End-d.Start < day.End-day.Start {
					tour, day, improved = trial, d, true
				}
			}
		}
	}
	return tour
}

// span returns a tour's earliest return, and the latest whole minute at which it can start and still keep it.
func span(in *routing.Input, truck retailer.Truck, tour routing.Tour) civil.Window {
	timing, _ := in.Time(&truck, tour)
	dawn := truck.Shift.Start
	truck.Shift.End = civil.Clock(timing.Return)
	minutes := sort.Search(int(truck.Shift.End-dawn)/60, func(m int) bool {
		truck.Shift.Start = dawn + civil.Clock(60*(m+1))
		return !in.Fits(&truck, tour)
	})
	return civil.Window{Start: dawn + civil.Clock(60*minutes), End: truck.Shift.End}
}
