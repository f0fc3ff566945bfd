package vrp

// timetable holds the window that each visit of a route takes, and the period
// that each trip takes. It is Evaluate's, and shares no logic with the search.
type timetable []tripTimes

type tripTimes struct {
	period  interval
	windows []interval
	// away is how long the vehicle has been unavailable when the period opens.
	away int
}

// chooseTimes gives each trip the first period in which it can be back, and each
// visit the first window that it can meet. Where none will do it gives the last.
func (p *Problem) chooseTimes(route *Route) timetable {
	times := make(timetable, len(route.Trips))
	for t, trip := range route.Trips {
		times[t].windows = make([]interval, len(trip.Visits))
	}
	periods, away, gap := p.Vehicles[route.Vehicle].periods(), 0, 0
	for t, trip := range route.Trips {
		departure := gap + 1
		gap = departure + 2*len(trip.Visits) + 1
		for {
			times[t].period, times[t].away = periods[0], away
			p.chooseWindows(route, times, t, departure)
			if len(periods) == 1 || p.reaches(route, times, gap) {
				break
			}
			away += periods[1].open - periods[0].close
			periods = periods[1:]
		}
	}
	return times
}

// chooseWindows chooses for the visits of trip t, which departs after the given gap.
func (p *Problem) chooseWindows(route *Route, times timetable, t, departure int) {
	for i, visit := range route.Trips[t].Visits {
		windows := p.Stops[visit.Stop].windowsOn(p.Vehicles[route.Vehicle].Day)
		for k, w := range windows {
			times[t].windows[i] = w
			if k == len(windows)-1 || p.reaches(route, times, departure+2*(i+1)) {
				break
			}
		}
	}
}

// reaches says whether the vehicle can keep the timetable as far as a gap, and start its break by then.
func (p *Problem) reaches(route *Route, times timetable, gap int) bool {
	rest := p.Vehicles[route.Vehicle].Break
	passes := func(breakGap int) bool {
		try := replay{p: p, route: route, times: times, breakGap: breakGap}
		_ = try.run() // how far it got is all that matters
		return try.gap > gap && try.rest.Start <= rest.Latest
	}
	if unrested := passes(noGap); !unrested || rest.Duration == 0 {
		return unrested
	}
	for breakGap := gap; breakGap >= 0; breakGap-- {
		if passes(breakGap) {
			return true
		}
	}
	return false
}
