package vrp

import (
	"errors"
	"fmt"
	"slices"
)

// ErrInfeasible is wrapped by Evaluate's error for a route that breaks a rule.
var ErrInfeasible = errors.New("infeasible route")

// Evaluate schedules and prices one vehicle's trips, by a plain replay that shares
// no state with the search. Empty trips are ignored. Of the places where the break
// fits, it takes the one that brings the vehicle home first. The problem must
// pass Validate.
func (p *Problem) Evaluate(a Assignment) (Route, error) {
	if err := p.checkIndexes(a); err != nil {
		return Route{}, err
	}
	route, err := p.price(a)
	if err == nil && len(route.Trips) > 0 {
		times := p.chooseTimes(&route)
		if err = p.schedule(&route, times); err == nil {
			p.addPay(&route, times)
		}
	}
	if err != nil {
		return Route{}, fmt.Errorf("%w: vehicle %d: %w", ErrInfeasible, a.Vehicle, err)
	}
	return route, nil
}

// price totals a route and checks every rule that does not depend on the clock.
func (p *Problem) price(a Assignment) (Route, error) {
	v := &p.Vehicles[a.Vehicle]
	route := Route{Vehicle: a.Vehicle}
	stops := slices.Concat(a.Trips...)
	slices.Sort(stops)
	if len(slices.Compact(stops)) < len(stops) {
		return route, errors.New("a stop is served twice")
	}
	for _, stops := range a.Trips {
		if len(stops) == 0 {
			continue
		}
		trip, err := p.priceTrip(v, stops)
		if err != nil {
			return route, fmt.Errorf("trip %d: %w", len(route.Trips), err)
		}
		route.Trips = append(route.Trips, trip)
		route.Distance += trip.Distance
		route.Driving += trip.Driving
		route.Work += trip.Work
		route.Cost += trip.Cost
		for _, stop := range stops {
			route.Effort += p.Stops[stop].Effort
		}
	}
	if v.MaxTrips > 0 && len(route.Trips) > v.MaxTrips {
		return route, fmt.Errorf("%d trips, over the limit of %d", len(route.Trips), v.MaxTrips)
	}
	if len(route.Trips) > 0 {
		reloading := v.Reload * (len(route.Trips) - 1)
		route.Work += reloading
		work := float64(route.Work)
		route.Cost += v.FixedCost + p.Costs.PerWork*float64(reloading) + p.balanceRate(v)*work*work
	}
	return route, nil
}

// balanceRate is the cost of the square of a vehicle's work.
func (p *Problem) balanceRate(v *Vehicle) float64 {
	return p.Costs.Balance / float64(max(1, v.End-v.Start))
}

func (p *Problem) priceTrip(v *Vehicle, stops []int) (Trip, error) {
	trip := Trip{Cost: v.TripCost}
	places := []int{v.Depot}
	for i, index := range stops {
		s := &p.Stops[index]
		dayCost, allowed := s.costOn(v)
		if !allowed {
			return trip, fmt.Errorf("stop %d is not allowed on day %d with truck %d", index, v.Day, v.Truck)
		}
		visit := Visit{Stop: index, SharedParking: i > 0 && s.Setup > 0 && p.walkable(places[i], s.Place)}
		trip.Visits = append(trip.Visits, visit)
		trip.Work += p.serviceTime(visit)
		trip.Cost += dayCost
		trip.Weight += s.Weight
		trip.Large += s.Large
		trip.Small += s.Small
		places = append(places, s.Place)
	}
	for i, from := range places {
		to := places[(i+1)%len(places)]
		if !p.reachable(from, to) {
			return trip, fmt.Errorf("no road from place %d to place %d", from, to)
		}
		trip.Driving += int(p.Travel[from][to])
		trip.Distance += p.distance(from, to)
	}
	trip.Work += trip.Driving
	c := p.Costs
	trip.Cost += c.PerDistance*float64(trip.Distance) + c.PerDriving*float64(trip.Driving) + c.PerWork*float64(trip.Work)
	if v.Payload > 0 && trip.Weight > v.Payload {
		return trip, fmt.Errorf("weight %d is over the payload of %d", trip.Weight, v.Payload)
	}
	if len(v.Deck) > 0 && (trip.Large >= len(v.Deck) || trip.Small > v.Deck[trip.Large]) {
		return trip, fmt.Errorf("%d large and %d small items do not fit the deck", trip.Large, trip.Small)
	}
	return trip, nil
}

func (p *Problem) serviceTime(v Visit) int {
	if v.SharedParking {
		return p.Stops[v.Stop].Service - p.Stops[v.Stop].Setup
	}
	return p.Stops[v.Stop].Service
}
