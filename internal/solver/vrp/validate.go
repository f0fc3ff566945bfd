package vrp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// maxLoad bounds one stop's weight and item counts, so that sums cannot overflow.
const maxLoad = math.MaxInt32

// mostDelay bounds Problem.Delay.
const mostDelay = 10

// Validate reports everything that makes the problem meaningless. A stop that no
// vehicle can serve is not an error: Solve leaves it out.
func (p *Problem) Validate() error {
	errs := []error{checkMatrix("Travel", p.Travel, len(p.Travel), MaxTime)}
	if p.Distance != nil {
		errs = append(errs, checkMatrix("Distance", p.Distance, len(p.Travel), math.MaxInt32))
	}
	if c := p.Costs; !nonNegative(c.PerDistance, c.PerDriving, c.PerWork, c.Balance) {
		errs = append(errs, fmt.Errorf("costs %+v must be finite and not negative", c))
	}
	if !nonNegative(p.Delay) || p.Delay > mostDelay {
		errs = append(errs, fmt.Errorf("delay %v must lie in 0 to %d", p.Delay, mostDelay))
	}
	errs = append(errs, checkLevels(p.Levels))
	for i := range p.Stops {
		if err := p.Stops[i].validate(len(p.Travel)); err != nil {
			errs = append(errs, fmt.Errorf("stop %d: %w", i, err))
		}
	}
	for i := range p.Vehicles {
		if err := p.Vehicles[i].validate(len(p.Travel), p.Costs.PerWork); err != nil {
			errs = append(errs, fmt.Errorf("vehicle %d: %w", i, err))
		}
	}
	return errors.Join(errs...)
}

func checkLevels(levels []Level) error {
	seen := map[int]bool{}
	for _, l := range levels {
		switch {
		case seen[l.Day]:
			return fmt.Errorf("day %d has two levels", l.Day)
		case l.Target < 0 || l.Band < 0 || !nonNegative(l.Weight):
			return fmt.Errorf("level %+v must be finite and not negative", l)
		}
		seen[l.Day] = true
	}
	return nil
}

func checkMatrix(name string, m [][]int32, places int, most int32) error {
	if len(m) != places {
		return fmt.Errorf("%s has %d rows, want %d", name, len(m), places)
	}
	for a, row := range m {
		if len(row) != places {
			return fmt.Errorf("%s row %d has %d entries, want %d", name, a, len(row), places)
		}
		for b, x := range row {
			if x < Unreachable || x > most {
				return fmt.Errorf("%s[%d][%d] is %d, want 0 to %d or Unreachable", name, a, b, x, most)
			}
		}
	}
	return nil
}

func (s *Stop) validate(places int) error {
	switch {
	case !within(places-1, s.Place):
		return fmt.Errorf("place %d is not among the %d places", s.Place, places)
	case !within(MaxTime, s.Service, s.Open, s.Close, s.Release):
		return fmt.Errorf("service %d, window %d to %d and release %d must lie in 0 to %d",
			s.Service, s.Open, s.Close, s.Release, MaxTime)
	case !within(MaxTime, s.Due, s.Effort):
		return fmt.Errorf("due time %d and effort %d must lie in 0 to %d", s.Due, s.Effort, MaxTime)
	case !within(s.Service, s.Setup):
		return fmt.Errorf("set-up %d must lie in 0 to the service time, %d", s.Setup, s.Service)
	case !within(maxLoad, s.Weight, s.Large, s.Small):
		return fmt.Errorf("weight %d and items %d and %d must lie in 0 to %d", s.Weight, s.Large, s.Small, maxLoad)
	case !nonNegative(s.Priority, math.Abs(s.Prize)):
		return fmt.Errorf("priority %v and prize %v must be finite, and the priority not negative", s.Priority, s.Prize)
	}
	for _, d := range s.Days {
		if !nonNegative(math.Abs(d.Cost)) {
			return fmt.Errorf("day %d costs %v; leave out a day to forbid it", d.Day, d.Cost)
		}
		if err := checkWindows(d.Windows); err != nil {
			return fmt.Errorf("day %d: %w", d.Day, err)
		}
	}
	for _, t := range s.Trucks {
		if !nonNegative(math.Abs(t.Cost)) {
			return fmt.Errorf("truck %d costs %v; leave out a truck to forbid it", t.Truck, t.Cost)
		}
	}
	return checkWindows(s.Windows)
}

func checkWindows(windows []Window) error {
	earliest := 0
	for _, w := range windows {
		if !within(MaxTime, w.Open, w.Close) || w.Open < earliest || w.end() < w.Open {
			return fmt.Errorf("windows %v must lie in 0 to %d, in order and without overlap", windows, MaxTime)
		}
		earliest = w.end()
	}
	return nil
}

func (v *Vehicle) validate(places int, perWork float64) error {
	switch b := v.Break; {
	case !within(places-1, v.Depot):
		return fmt.Errorf("depot %d is not among the %d places", v.Depot, places)
	case !within(MaxTime, v.Start, v.End, v.Reload) || v.End < v.Start:
		return fmt.Errorf("shift %d to %d and reload %d must lie in 0 to %d, start before end", v.Start, v.End, v.Reload, MaxTime)
	case !within(MaxTime, b.Earliest, b.Latest, b.Duration) || b.Latest < b.Earliest:
		return fmt.Errorf("break %+v must lie in 0 to %d, earliest before latest", b, MaxTime)
	case v.Payload < 0 || v.MaxTrips < 0:
		return fmt.Errorf("payload %d and trip limit %d must not be negative", v.Payload, v.MaxTrips)
	case !within(maxLoad, v.Deck...):
		return fmt.Errorf("deck %v must hold counts from 0 to %d", v.Deck, maxLoad)
	case !nonNegative(v.FixedCost, v.TripCost):
		return fmt.Errorf("fixed cost %v and trip cost %v must be finite and not negative", v.FixedCost, v.TripCost)
	case !within(MaxTime, v.Pay.Regular) || !nonNegative(v.Pay.PerWait, v.Pay.PerOvertime, v.Pay.PerLate):
		return fmt.Errorf("pay %+v must be finite and not negative", v.Pay)
	case v.Pay.PerWait > perWork:
		return fmt.Errorf("waiting costs %v, more than work at %v", v.Pay.PerWait, perWork)
	}
	return checkWindows(v.Away)
}

// checkIndexes makes sure that an assignment names a real vehicle and real stops.
func (p *Problem) checkIndexes(a Assignment) error {
	if !within(len(p.Vehicles)-1, a.Vehicle) {
		return fmt.Errorf("vehicle %d is not among the %d vehicles", a.Vehicle, len(p.Vehicles))
	}
	for _, trip := range a.Trips {
		if !within(len(p.Stops)-1, trip...) {
			return fmt.Errorf("trip %v names a stop that is not among the %d stops", trip, len(p.Stops))
		}
	}
	return nil
}

func within(most int, values ...int) bool {
	return !slices.ContainsFunc(values, func(x int) bool { return x < 0 || x > most })
}

func nonNegative(values ...float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x < 0 || math.IsNaN(x) || math.IsInf(x, 0) })
}
