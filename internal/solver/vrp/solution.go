package vrp

// Assignment gives one vehicle its trips, each a list of indexes into Problem.Stops.
type Assignment struct {
	Vehicle int
	Trips   [][]int
}

// Solution is a feasible plan.
type Solution struct {
	// Routes holds the used vehicles, in the problem's order.
	Routes []Route
	// Missed lists the required stops left out, Skipped the optional ones.
	Missed, Skipped []int
	// Cost is that of the routes and the levels, plus the prizes of the skipped stops.
	Cost float64
	// Iterations counts the search's steps, over all workers.
	Iterations int
	// OutOfTime says that the time limit ended the search, and not the count of steps.
	OutOfTime bool
	// Pool holds the routes asked for by Options.PoolSize. It starts with Routes;
	// no two others give the same set of stops to vehicles that are alike.
	Pool []Route
}

// Route is one vehicle's day with its schedule.
type Route struct {
	Vehicle int
	Trips   []Trip
	// Break is nil for a vehicle that has none.
	Break *Rest
	// Work is driving, service and reloading.
	Distance, Driving, Work int
	// Leave is when the driver should set out, Wait the waiting that remains, and
	// Late the lateness of a slow day, all as Pay defines them. The trips' times
	// are the earliest possible, whatever Leave is.
	Leave, Wait, Late int
	// Effort is the sum of the stops'.
	Effort int
	// Cost is that of the trips plus reloading, the fixed cost, the balance term and the Pay.
	Cost float64
}

// Trip is one round from the depot and back.
type Trip struct {
	Depart, Return       int
	Visits               []Visit
	Weight, Large, Small int
	// Work is driving and service.
	Distance, Driving, Work int
	// Cost covers distance, driving, work, the trip's fixed cost and its stops'
	// day costs. Prizes are no part of it.
	Cost float64
}

// Visit is one served stop. Any wait or break lies between Arrive and Start.
type Visit struct {
	Stop               int
	Arrive, Start, End int
	// SharedParking says that the stop saved its Setup.
	SharedParking bool
}

// Rest is when a break is taken.
type Rest struct {
	Start, End int
}

// Assignment strips the route of its schedule.
func (r Route) Assignment() Assignment {
	a := Assignment{Vehicle: r.Vehicle, Trips: make([][]int, len(r.Trips))}
	for t, trip := range r.Trips {
		for _, v := range trip.Visits {
			a.Trips[t] = append(a.Trips[t], v.Stop)
		}
	}
	return a
}

// Assignments gives the solution in the form of a warm start.
func (s Solution) Assignments() []Assignment {
	all := make([]Assignment, len(s.Routes))
	for i, r := range s.Routes {
		all[i] = r.Assignment()
	}
	return all
}
