package formulate

import (
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

// Limit gives each stop its customer's limits: the windows of each day, the
// trucks that may come, and the price of any but the usual one. It is called
// once the problem has its vehicles, and its stops their Days. Day d of the
// problem is dates[d]. A stop that is left with no truck is never served.
func Limit(p *vrp.Problem, depot *retailer.Depot, customers []*retailer.Customer, dates []civil.Date) {
	var fleet []int
	for _, v := range p.Vehicles {
		fleet = append(fleet, v.Truck)
	}
	slices.Sort(fleet)
	fleet = slices.Compact(fleet)
	for i, c := range customers {
		s := &p.Stops[i]
		if len(c.PartClosures) > 0 {
			limitHours(s, c, dates)
		}
		if len(c.Trucks) > 0 || len(c.Pins) > 0 || c.UsualTruck != "" {
			limitTrucks(s, c, depot, fleet, dates)
		}
	}
}

// allowedDays returns a stop's days as a list of its own, which is empty if it has none.
func allowedDays(s *vrp.Stop, dates []civil.Date) (days []vrp.DayCost) {
	if len(s.Days) > 0 {
		return slices.DeleteFunc(slices.Clone(s.Days), func(d vrp.DayCost) bool { return d.Day < 0 })
	}
	for d := range dates {
		days = append(days, vrp.DayCost{Day: d})
	}
	return days
}

func allowDays(s *vrp.Stop, days []vrp.DayCost) {
	if s.Days = days; len(days) == 0 {
		s.Days = Never
	}
}

// limitHours cuts a customer's closures for a part of a day out of that day's windows.
func limitHours(s *vrp.Stop, c *retailer.Customer, dates []civil.Date) {
	var open []vrp.DayCost
	for _, d := range allowedDays(s, dates) {
		if date := dates[d.Day]; !c.HasOneWindow(date) {
			if d.Windows = windows(c.WindowsOn(date)); len(d.Windows) == 0 {
				continue
			}
		}
		open = append(open, d)
	}
	allowDays(s, open)
}

// limitTrucks lists a stop's trucks. The router has one list for all days, so
// the first pin on any of the stop's days holds on the others too.
func limitTrucks(s *vrp.Stop, c *retailer.Customer, depot *retailer.Depot, fleet []int, dates []civil.Date) {
	days := allowedDays(s, dates)
	if len(days) == 0 {
		return
	}
	strictest := dates[days[0].Day]
	if n := slices.IndexFunc(days, func(d vrp.DayCost) bool { return c.PinnedTo(dates[d.Day]) != "" }); n >= 0 {
		strictest = dates[days[n].Day]
	}
	admitted := slices.DeleteFunc(slices.Clone(fleet), func(k int) bool { return !c.Admits(depot.Trucks[k].ID, strictest) })
	if len(admitted) == 0 {
		s.Days = Never
		return
	}
	allowDays(s, slices.DeleteFunc(days, func(d vrp.DayCost) bool { return !c.Admits(depot.Trucks[admitted[0]].ID, dates[d.Day]) }))
	// A price that no choice avoids would only put the visit off.
	avoidable := slices.ContainsFunc(admitted, func(k int) bool { return depot.Trucks[k].ID == c.UsualTruck })
	for _, k := range admitted {
		truck := vrp.TruckCost{Truck: k}
		if avoidable && c.Unusual(depot.Trucks[k].ID) {
			truck.Cost = depot.UsualTruckPriceMin
		}
		s.Trucks = append(s.Trucks, truck)
	}
}

func windows(parts civil.Windows) (converted []vrp.Window) {
	for _, w := range parts {
		converted = append(converted, vrp.Window{Open: int(w.Start), Close: int(w.End)})
	}
	return converted
}
