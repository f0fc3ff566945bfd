package vrp

import (
	"math"
	"sort"
)

// Pay prices a driver's day beyond its work. With the zero value, waiting is
// free and a stop may end at the very close of its window.
//
// Lateness is measured on a slow day, when every drive, service and reload
// takes Problem.Delay longer. The slack that this keeps grows with the time
// since the vehicle left or last waited, as the doubt in an arrival does. A
// stop that would then end after it is due adds the excess, and the day goes on
// from the due time, so that one delay is not counted at every later stop.
//
// The driver leaves late enough to wait least, but never so late that a slow
// day's lateness grows. A break is taken out of the waiting, and brings forward
// by its length every due time after its latest start.
type Pay struct {
	// PerWait is paid between leaving and coming back. It is at most Costs.PerWork.
	PerWait float64
	// PerOvertime is paid on top, for work and waiting beyond Regular.
	Regular     int
	PerOvertime float64
	PerLate     float64
}

func (p *Pay) cost(work, wait, late int) float64 {
	overtime := max(work+wait-p.Regular, 0)
	return p.PerWait*float64(wait) + p.PerOvertime*float64(overtime) + p.PerLate*float64(late)
}

// slowed is how long something takes on a slow day.
func slowed(duration int, delay float64) int { return duration + int(float64(duration)*delay) }

// due is the time by which the stop should end on a slow day, break aside.
func (s *Stop) due() int {
	due := MaxTime
	for _, limit := range []int{s.Due, s.Close} {
		if limit > 0 {
			due = min(due, limit)
		}
	}
	return due
}

// addPay finds when a feasible route's driver leaves, and prices the day.
func (p *Problem) addPay(route *Route, times timetable) {
	v := &p.Vehicles[route.Vehicle]
	route.Leave = route.Trips[0].Depart
	if v.Pay == (Pay{}) {
		return
	}
	home, _ := p.replayUnrested(route, times, v.Start, 0, false)
	_, route.Late = p.replayUnrested(route, times, v.Start, p.Delay, true)
	route.Leave = v.Start + sort.Search(home-route.Work-v.Start, func(later int) bool {
		_, late := p.replayUnrested(route, times, v.Start+later+1, p.Delay, true)
		return late > route.Late
	})
	unpaid := v.Break.Duration + times[len(times)-1].away - times[0].away
	route.Wait = max(home-route.Leave-route.Work-unpaid, 0)
	route.Cost += v.Pay.cost(route.Work, route.Wait, route.Late)
}

// replayUnrested drives a route with no break, and returns when it ends. If it
// heeds the due times, it also returns the sum by which they are exceeded.
func (p *Problem) replayUnrested(route *Route, times timetable, leave int, delay float64, heedDue bool) (home, late int) {
	v, now := &p.Vehicles[route.Vehicle], leave
	for t, trip := range route.Trips {
		reload := v.Reload * min(t, 1)
		now = max(now, times[t].period.open-reload)
		for _, visit := range trip.Visits {
			now = max(now, p.Stops[visit.Stop].Release-reload)
		}
		now += slowed(reload, delay)
		place := v.Depot
		for i, visit := range trip.Visits {
			s, window := &p.Stops[visit.Stop], times[t].windows[i]
			if len(v.Away) > 0 && i == len(trip.Visits)-1 {
				window.close = min(window.close, times[t].period.close-int(p.Travel[s.Place][v.Depot]))
			}
			open, service, due := max(window.open, s.Release), p.serviceTime(visit), math.MaxInt
			if heedDue {
				due = dueAfterBreak(min(s.due(), window.close), v.Break.Latest, v.Break.Duration, open+service)
			}
			now += slowed(int(p.Travel[place][s.Place]), delay)
			now = max(now, open) + min(slowed(service, delay), due-open)
			late += max(now-due, 0)
			now, place = min(now, due), s.Place
		}
		now += slowed(int(p.Travel[place][v.Depot]), delay)
	}
	return now, late
}

// dueAfterBreak allows for a break before a due time, which is never sooner than the stop can end.
func dueAfterBreak(due, restBy, rest, soonest int) int {
	if due > restBy {
		due -= rest
	}
	return max(due, soonest)
}
