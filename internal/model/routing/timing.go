package routing

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// never is the time of something that cannot be done.
const never = math.MaxInt32

// Yard stands for the depot where a visit's index is expected.
const Yard = -1

// Drive returns the seconds of driving between two visits, or Yard.
func (in *Input) Drive(from, to int) int { return in.Roads.Time(from+1, to+1) }

// Service returns the seconds of work at a visit that follows another, or
// Yard, and whether the two share a parking place.
func (in *Input) Service(from, to int) (seconds int, shared bool) {
	c, d := in.Visits[to].Customer, &in.Depot
	if from != Yard && d.ShareParkingM > 0 && geo.Km(in.Visits[from].Customer.At, c.At)*1000 <= d.ShareParkingM {
		return civil.Seconds(max(c.ServiceMin-d.StopMin, 0)), true
	}
	return civil.Seconds(c.ServiceMin), false
}

// activity is a drive, a service or a reload. It is never interrupted.
type activity struct {
	seconds       int
	opens, closes int // it starts and ends between these
}

func anyTime(seconds int) activity { return activity{seconds, 0, never} }

// end returns when the activity ends for a driver who is free at the given time.
func (a activity) end(free int) int {
	if end := max(free, a.opens) + a.seconds; end <= a.closes {
		return end
	}
	return never
}

// walk passes each activity of a tour to do, in order.
func (in *Input) walk(tour Tour, do func(activity)) {
	for k, trip := range tour {
		if k > 0 {
			do(anyTime(civil.Seconds(in.Depot.ReloadMin)))
		}
		at := Yard
		for _, v := range trip {
			service, _ := in.Service(at, v)
			window := in.Visits[v].Customer.Window
			do(anyTime(in.Drive(at, v)))
			do(activity{service, int(window.Start), int(window.End)})
			at = v
		}
		do(anyTime(in.Drive(at, Yard)))
	}
}

// rest is the driver's break as an activity.
func rest(truck *retailer.Truck) activity {
	return activity{civil.Seconds(truck.BreakMin), int(truck.BreakWindow.Start), int(truck.BreakWindow.End)}
}

// Timing is the earliest way to drive a tour.
type Timing struct {
	Return  int // to the depot for the last time, in seconds after midnight
	WorkSec int // driving, service and reloading

	start      int // of the day's work
	restBefore int // the activity that follows the break; 0 when there is no break
}

// Time returns the timing of a tour, and whether the truck can drive it: its
// trips, payload, deck, shift and break, and the customers' windows.
func (in *Input) Time(truck *retailer.Truck, tour Tour) (Timing, bool) {
	if len(tour) > truck.MaxTrips {
		return Timing{}, false
	}
	for _, trip := range tour {
		if !truck.Holds(in.Load(trip)) {
			return Timing{}, false
		}
	}
	// Being early never hurts, so it is enough to follow two drivers: the
	// earliest who has not rested, and the earliest who need not rest again.
	// At first that is one who starts when the break's window has opened.
	pause, start := rest(truck), int(truck.Shift.Start)
	owed := pause.seconds > 0 && start < pause.opens
	tired, rested := Timing{Return: start, start: start}, Timing{Return: pause.opens, start: pause.opens}
	count, work := 0, 0
	in.walk(tour, func(a activity) {
		if owed {
			if after := pause.end(tired.Return); count > 0 && after < rested.Return {
				rested = Timing{Return: after, start: start, restBefore: count}
			}
			rested.Return = a.end(rested.Return)
		}
		tired.Return = a.end(tired.Return)
		count, work = count+1, work+a.seconds
	})
	best := tired
	if owed && tired.Return > pause.closes {
		best = rested
	}
	best.WorkSec = work
	return best, best.Return <= int(truck.Shift.End)
}

// Fits reports whether the truck can drive the tour.
func (in *Input) Fits(truck *retailer.Truck, tour Tour) bool {
	_, ok := in.Time(truck, tour)
	return ok
}
