package vrp

import "slices"

// This file handles stops with several windows and vehicles that are away for a
// while. Each visit takes the first window that it can meet, and each trip the
// first period in which it can be back. With those choices made, a route has one
// window at each visit, like any other.

// interval is a window with a definite end.
type interval struct{ open, close int }

// windowsOn lists a stop's windows on a day. There is at least one, which may be impossible to meet.
func (s *Stop) windowsOn(day int) []interval {
	outer, windows := interval{s.Open, Window{Close: s.Close}.end()}, s.Windows
	if i := slices.IndexFunc(s.Days, func(d DayCost) bool { return d.Day == day }); i >= 0 && len(s.Days[i].Windows) > 0 {
		windows = s.Days[i].Windows
	}
	if len(windows) == 0 {
		return []interval{outer}
	}
	all := make([]interval, len(windows))
	for i, w := range windows {
		all[i] = interval{max(w.Open, outer.open), min(w.end(), outer.close)}
	}
	return all
}

// hasTimeOn says whether some window leaves time for the service within a vehicle's shift.
func (s *Stop) hasTimeOn(v *Vehicle) bool {
	fits := func(w interval) bool { return max(w.open, v.Start, s.Release)+s.Service-s.Setup <= min(w.close, v.End) }
	return slices.ContainsFunc(s.windowsOn(v.Day), fits)
}

func (s *Stop) hasWindows() bool {
	return len(s.Windows) > 0 || slices.ContainsFunc(s.Days, func(d DayCost) bool { return len(d.Windows) > 0 })
}

// periods lists the stretches before, between and after a vehicle's absences.
func (v *Vehicle) periods() []interval {
	all := []interval{{0, MaxTime}}
	for _, away := range v.Away {
		all[len(all)-1].close = away.Open
		all = append(all, interval{away.end(), MaxTime})
	}
	return all
}

// addWindows gives each vehicle the windows of its day, for the stops that list any.
func (m *model) addWindows(p *Problem) {
	byDay := map[int][][]interval{}
	for k := range p.Vehicles {
		day := p.Vehicles[k].Day
		if byDay[day] == nil {
			byDay[day] = make([][]interval, len(p.Stops))
			for i := range p.Stops {
				if m.stops[i].windowed {
					byDay[day][i], m.hasChoices = p.Stops[i].windowsOn(day), true
				}
			}
		}
		m.vehicles[k].windows = byDay[day]
		m.hasChoices = m.hasChoices || m.vehicles[k].absent
	}
}

// canGoOn says whether a driver at this clock has had the break, or can still take it.
func (v *vehicle) canGoOn(c clock) bool { return c.rested < never || c.owed <= v.restBy }

// chooseWindow gives the leg to a stop the first window that a vehicle free at c
// can meet, or else the last, and returns when the stop then ends.
func (m *model) chooseWindow(v *vehicle, node int32, c clock, l *leg) (end clock) {
	s := &m.stops[node]
	if !s.windowed {
		l.close = s.close
		return v.forward(c, l)
	}
	for _, w := range v.windows[node] {
		l.open, l.close = max(int32(w.open), s.release), int32(w.close)
		if end = v.forward(c, l); v.canGoOn(end) {
			break
		}
	}
	return end
}

// keepsWindows says whether every visit from a position on has the window that it would choose.
func (m *model) keepsWindows(r *route, from int) bool {
	for i := from; i < len(r.visits); i++ {
		if v := &r.visits[i]; m.isStop(v.node) && m.stops[v.node].windowed {
			chosen := v.leg
			if m.chooseWindow(r.vehicle, v.node, r.visits[i-1].early, &chosen); chosen != v.leg {
				return false
			}
		}
	}
	return true
}

// sweepChoices is sweepForward for a whole route that has windows or periods to choose.
func (m *model) sweepChoices(r *route) {
	c, period := r.dawn(), 0
	for t := range r.trips {
		back := m.sweepTrip(r, &r.trips[t], c, r.periods[period])
		for ; !r.canGoOn(back) && period+1 < len(r.periods); period++ {
			back = m.sweepTrip(r, &r.trips[t], c, r.periods[period+1])
			if t > 0 {
				r.unpaid += r.periods[period+1].open - r.periods[period].close
			}
		}
		c = back
	}
	r.visits[len(r.visits)-1].early = r.forward(c, &leg{close: r.end})
}

// sweepTrip drives a trip within a period, for a vehicle that is at the depot at c. It returns when it is back.
func (m *model) sweepTrip(r *route, t *trip, c clock, period interval) clock {
	depot := &r.visits[t.first]
	loading := r.depotLeg(0, depot.service, max(t.release, int32(period.open)))
	c = r.forward(c, &loading)
	depot.open, depot.early = loading.open, c
	for i := t.first + 1; i < t.last; i++ {
		v := &r.visits[i]
		c = m.chooseWindow(r.vehicle, v.node, c, &v.leg)
		v.early = c
	}
	last, home := &r.visits[t.last-1], leg{travel: r.visits[t.last].travel, close: int32(period.close)}
	if r.absent {
		last.close = min(last.close, home.close-home.travel)
	}
	return r.forward(c, &home)
}

// hasChoices says whether the route's times depend on a choice of window or period.
func (r *route) hasChoices() bool { return r.windowed || r.absent }
