package replan

import (
	"fmt"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// rounding is what a published time may lack.
const rounding = 60

// replay follows a published replan as its drivers would, with nothing from the
// replan or its checker, and returns what they could not do or would miss.
func (w town) replay(before, after *plan.Plan, order Order) (faults []string) {
	fault := func(format string, args ...any) { faults = append(faults, fmt.Sprintf(format, args...)) }
	seen := map[string]bool{}
	for _, truck := range w.Depot.Trucks {
		var back civil.Clock
		for _, trip := range after.Trips {
			if trip.Truck != truck.ID {
				continue
			}
			onBoard := w.loadOf(before, trip, order)
			place, free := w.Depot.At, trip.Depart
			for _, stop := range trip.Stops {
				c := w.customer(stop.CustomerID)
				if seen[c.ID] {
					fault("%s twice", c.ID)
				}
				seen[c.ID] = true
				if recorded := slices.Contains(c.Replaced, today); recorded != (stop.State == plan.StateDone) {
					fault("%s is %s", c.ID, stop.State)
				}
				planned := stop.State == plan.StatePlanned
				for kg, count := range cylindersOf(c, stop) {
					if onBoard != nil {
						if onBoard[kg] -= count; planned && onBoard[kg] < 0 {
							fault("%s gets a %g kg cylinder that is not on board", c.ID, kg)
						}
					}
				}
				if planned {
					seconds, _ := straight.Leg(place, c.At)
					if stop.Arrival < order.At || float64(stop.Arrival-free)+rounding < seconds {
						fault("%s cannot be reached by %s", c.ID, stop.Arrival)
					}
					faults = append(faults, limitsBroken(c, &truck, trip, stop)...)
					if trip.Depart >= order.At && back > 0 && trip.Depart+rounding < back+civil.Clock(60*w.Depot.ReloadMin) {
						fault("%s has no time to reload for %s", truck.ID, c.ID)
					}
				}
				place, free = c.At, max(stop.Departure, min(stop.DoneAt, order.At))
			}
			back = trip.Return
		}
	}
	for _, left := range after.Unplanned {
		if seen[left.CustomerID] || left.Reason == "" {
			fault("%s is named wrongly", left.CustomerID)
		}
		seen[left.CustomerID] = true
	}
	for i := range w.Customers {
		c := &w.Customers[i]
		_, hadStop := before.Slots()[c.ID]
		if asked := c.MustVisit(today) && !slices.Contains(c.Replaced, today); (hadStop || asked) && !seen[c.ID] {
			fault("%s is silently dropped", c.ID)
		}
	}
	return faults
}

// loadOf returns the cylinders that a trip was loaded with before the replan, or nil if it is still to be loaded.
func (w town) loadOf(before *plan.Plan, trip plan.Trip, order Order) map[float64]int {
	loaded := order.KeepLoads && trip.Number == 1
	if trip.Depart >= order.At && !loaded {
		return nil
	}
	load := map[float64]int{}
	for _, old := range before.Trips {
		if old.Truck != trip.Truck || old.Depart < trip.Depart && !loaded {
			continue
		}
		for _, stop := range old.Stops {
			for kg, count := range cylindersOf(w.customer(stop.CustomerID), stop) {
				load[kg] += count
			}
		}
		for _, spare := range old.Spare {
			load[spare.Kg] += spare.Count
		}
		return load
	}
	if loaded && trip.Depart >= order.At {
		return nil
	}
	return load
}

func cylindersOf(c *retailer.Customer, stop plan.Stop) map[float64]int {
	if stop.Bank == "" {
		return map[float64]int{stop.CylinderKg: stop.Cylinders}
	}
	sizes := map[float64]int{}
	for _, lot := range c.Mixed {
		sizes[lot.Kg] = lot.Count * stop.Cylinders / c.Cylinders
	}
	return sizes
}

func limitsBroken(c *retailer.Customer, truck *retailer.Truck, trip plan.Trip, stop plan.Stop) (faults []string) {
	closed := slices.Concat(c.WindowGaps, []civil.Window{{End: c.Window.Start}, {Start: c.Window.End, End: civil.EndOfDay}})
	for _, closure := range slices.Concat(c.PartClosures, truck.PartClosures) {
		closed = append(closed, closure.Hours)
	}
	overlaps := func(hours civil.Window) bool { return stop.Arrival < hours.End && stop.Departure > hours.Start }
	barred := len(c.Trucks) > 0 && !slices.Contains(c.Trucks, truck.ID) || len(c.Pins) > 0 && c.Pins[0].TruckID != truck.ID
	if slices.ContainsFunc(closed, overlaps) || barred || len(c.Held) > 0 {
		faults = append(faults, fmt.Sprintf("%s may not be visited by %s at %s", c.ID, truck.ID, stop.Arrival))
	}
	if trip.Return > truck.Shift.End || trip.Number > truck.MaxTrips {
		faults = append(faults, fmt.Sprintf("%s may not make trip %d", truck.ID, trip.Number))
	}
	return faults
}
