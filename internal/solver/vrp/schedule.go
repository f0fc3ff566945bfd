package vrp

import (
	"errors"
	"fmt"
)

// noGap is the break's place in a replay that takes none.
const noGap = -1

// schedule fills in a priced route's times, trying the break in every gap between
// two activities.
func (p *Problem) schedule(route *Route, times timetable) error {
	plain := replay{p: p, route: route, times: times, breakGap: noGap}
	if err := plain.run(); err != nil || p.Vehicles[route.Vehicle].Break.Duration == 0 {
		return err
	}
	bestGap, bestHome, bestStart := noGap, 0, 0
	for gap := range plain.gap {
		try := replay{p: p, route: route, times: times, breakGap: gap}
		if try.run() != nil {
			continue
		}
		// Among equals the break starts first, and then the vehicle waits least for it.
		home := route.Trips[len(route.Trips)-1].Return
		if bestGap == noGap || home < bestHome || home == bestHome && try.rest.Start <= bestStart {
			bestGap, bestHome, bestStart = gap, home, try.rest.Start
		}
	}
	if bestGap == noGap {
		return errors.New("the break fits nowhere")
	}
	final := replay{p: p, route: route, times: times, breakGap: bestGap}
	route.Break = &final.rest
	return final.run()
}

// replay drives a route once, doing everything as early as it can.
type replay struct {
	p        *Problem
	route    *Route
	times    timetable
	breakGap int // the gap that holds the break
	gap      int // gaps passed so far
	now      int
	rest     Rest
}

func (r *replay) run() error {
	v := &r.p.Vehicles[r.route.Vehicle]
	r.now = v.Start
	r.pause(v)
	for t := range r.route.Trips {
		if t > 0 {
			r.now += v.Reload
		}
		if err := r.drive(v, &r.route.Trips[t], &r.times[t]); err != nil {
			return err
		}
	}
	if home := r.route.Trips[len(r.route.Trips)-1].Return; home > v.End {
		return fmt.Errorf("back at %d, after the shift's end at %d", home, v.End)
	}
	if r.rest.Start > v.Break.Latest {
		return errors.New("the break starts too late")
	}
	return nil
}

// pause passes one gap between activities, and says whether the break was in it.
func (r *replay) pause(v *Vehicle) bool {
	r.gap++
	if r.gap-1 != r.breakGap {
		return false
	}
	r.rest.Start = max(r.now, v.Break.Earliest)
	r.rest.End = r.rest.Start + v.Break.Duration
	r.now = r.rest.End
	return true
}

func (r *replay) drive(v *Vehicle, trip *Trip, times *tripTimes) error {
	r.now = max(r.now, times.period.open)
	for _, visit := range trip.Visits {
		r.now = max(r.now, r.p.Stops[visit.Stop].Release)
	}
	r.pause(v)
	trip.Depart = r.now
	place := v.Depot
	for i := range trip.Visits {
		visit := &trip.Visits[i]
		s := &r.p.Stops[visit.Stop]
		r.now += int(r.p.Travel[place][s.Place])
		visit.Arrive = r.now
		rested := r.pause(v)
		visit.Start = max(r.now, times.windows[i].open)
		if i == 0 && !rested { // wait at the depot rather than at the first door
			trip.Depart += visit.Start - visit.Arrive
			visit.Arrive = visit.Start
		}
		visit.End = visit.Start + r.p.serviceTime(*visit)
		if closes := times.windows[i].close; visit.End > closes {
			return fmt.Errorf("stop %d ends at %d, after its window closes at %d", visit.Stop, visit.End, closes)
		}
		r.now, place = visit.End, s.Place
		r.pause(v)
	}
	r.now += int(r.p.Travel[place][v.Depot])
	trip.Return = r.now
	if r.now > times.period.close {
		return fmt.Errorf("back at %d, after the vehicle is due away at %d", r.now, times.period.close)
	}
	r.pause(v)
	return nil
}
