package replan

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/route/repair"
)

// addTour gives a truck the wanted visits that the plan in force has ahead of it.
func (d *Day) addTour(p *progress, at *position) {
	visits := func(trip tripProgress) (indexes []int) {
		for _, stop := range trip.ahead {
			if v := slices.IndexFunc(d.wanted, func(w wanted) bool { return w.Customer.ID == stop.CustomerID }); v >= 0 {
				indexes = append(indexes, v)
			}
		}
		return indexes
	}
	ahead := func(trip tripProgress) plan.Trip {
		return plan.Trip{Depart: trip.Depart, Return: trip.Return, Stops: trip.ahead}
	}
	switch {
	case at.onRoad:
		current := p.trips[p.begun-1]
		at.Tour, at.planned = routing.Tour{visits(current)}, []plan.Trip{ahead(current)}
	case at.Start != nil:
		at.Tour, at.planned = routing.Tour{nil}, []plan.Trip{{}}
	}
	for _, trip := range p.trips[p.begun:] {
		if len(trip.ahead) > 0 {
			at.Tour, at.planned = append(at.Tour, visits(trip)), append(at.planned, ahead(trip))
		}
	}
}

// alignTimes finds for each truck the start from which its tour has just the times
// of the plan in force, and returns the days so timed by the truck's index. A plan
// holds whole minutes, so without this a replan would move times for no reason.
func (d *Day) alignTimes(problem *repair.Problem, positions []position) map[int]repair.TruckDay {
	asPlanned := map[int]repair.TruckDay{}
	timer := repair.NewTimer(problem)
	for k, at := range positions {
		if len(at.planned) == 0 {
			continue
		}
	search:
		for _, start := range d.possibleStarts(at) {
			for second := range civil.Clock(60) {
				truck := delayed(start, at.heading, second)
				for _, trial := range withPlannedBreak(truck, d.trucks[k].rest) {
					if day, fits := timer.Time(k, trial); fits && day.SameTimes(at.planned, trial.Start != nil) {
						asPlanned[k], problem.Trucks[k] = day, truck
						break search
					}
				}
			}
		}
	}
	return asPlanned
}

// possibleStarts returns a truck as it is placed and then, since an earlier replan
// may have known of a detour or a wait, as late as the plan in force has it.
func (d *Day) possibleStarts(at position) []repair.Truck {
	starts := []repair.Truck{at.Truck}
	later := func(by civil.Clock) {
		if by > 0 && d.earlier.Replanned {
			starts = append(starts, delayed(at.Truck, at.heading, by))
		}
		if length := civil.Clock(civil.Seconds(at.BreakMin)); by > length && length > 0 && d.earlier.Replanned {
			starts = append(starts, delayed(at.Truck, at.heading, by-length))
		}
	}
	switch first := at.planned[0]; {
	case at.Start == nil:
		later(first.Depart - at.Shift.Start)
	case at.onRoad:
		reaches := first.Return
		if len(first.Stops) > 0 {
			reaches = first.Stops[0].Arrival
		}
		later(reaches - at.Start.Free - civil.Clock(at.Start.LegSec[at.heading]))
	case len(at.planned) > 1:
		later(at.planned[1].Depart - d.reload() - at.Start.Free)
	}
	return starts
}

// delayed returns a truck that gets going later. On the road, only the leg that it is on takes longer.
func delayed(truck repair.Truck, heading int, by civil.Clock) repair.Truck {
	if truck.Start == nil {
		truck.Shift.Start += by
		return truck
	}
	start := *truck.Start
	if onRoad := start.Trip > 0; onRoad && by >= 60 {
		start.LegSec = slices.Clone(start.LegSec)
		start.LegSec[heading] += int32(by)
	} else {
		start.Free += by
	}
	truck.Start, truck.Off = &start, truck.Off.Without(civil.Window{End: start.Free})
	if truck.BreakWindow.Start < start.Free {
		length := civil.Clock(civil.Seconds(truck.BreakMin))
		truck.BreakWindow = civil.Window{Start: start.Free, End: max(truck.BreakWindow.End, start.Free+length)}
	}
	return truck
}

// withPlannedBreak returns a truck and, if its break is still to come, the same with that break put off as it was planned.
func withPlannedBreak(truck repair.Truck, rest *plan.Break) []repair.Truck {
	if rest == nil || truck.BreakMin == 0 || rest.Start <= truck.BreakWindow.Start {
		return []repair.Truck{truck}
	}
	putOff := truck
	putOff.BreakWindow.Start = rest.Start
	return []repair.Truck{putOff, truck}
}
