package routing

import (
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/civil"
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
	if from != Yard && d.ShareParkingM > 0 && retailer.WithinWalk(in.Visits[from].Customer, c, d.ShareParkingM) {
		return civil.Seconds(max(c.ServiceMin-d.StopMin, 0)), true
	}
	return civil.Seconds(c.ServiceMin), false
}

// activity is a drive, a service or a reload. It is never interrupted.
type activity struct {
	seconds       int
	opens, closes int           // it starts and ends between these
	gaps          civil.Windows // and overlaps none of these
}

func anyTime(seconds int) activity { return activity{seconds: seconds, closes: never} }

// end returns when the activity ends for a driver who is free at the given time.
func (a activity) end(free int) int {
	start := max(free, a.opens)
	for _, gap := range a.gaps {
		if start < int(gap.End) && start+a.seconds > int(gap.Start) {
			start = int(gap.End)
		}
	}
	if end := start + a.seconds; end <= a.closes {
		return end
	}
	return never
}

// serve returns the service of a visit that follows another, or Yard.
func (in *Input) serve(from, to int) activity {
	c := in.Visits[to].Customer
	seconds, _ := in.Service(from, to)
	span, gaps := c.Window, c.WindowGaps
	if len(c.PartClosures) > 0 && !c.HasOneWindow(in.Date) {
		windows := c.WindowsOn(in.Date)
		span, gaps = windows.Span(), windows.Gaps()
	}
	return activity{seconds, int(span.Start), int(span.End), gaps}
}

// Served returns when the service of a visit ends at the soonest, for a truck
// that leaves another visit, or Yard, at a time. It reports false if every window has closed.
func (in *Input) Served(from, to, leaves int) (int, bool) {
	end := in.serve(from, to).end(leaves + in.Drive(from, to))
	return end, end != never
}

// walk passes each activity of a tour to do, in order. Trip k lies inside
// within[k], unless within is nil.
func (in *Input) walk(tour Tour, within []civil.Window, do func(activity)) {
	for k, trip := range tour {
		if k > 0 {
			do(anyTime(civil.Seconds(in.Depot.ReloadMin)))
		}
		at, drive := Yard, anyTime(0)
		if within != nil {
			drive.opens, drive.closes = int(within[k].Start), int(within[k].End)
		}
		for _, v := range trip {
			drive.seconds = in.Drive(at, v)
			do(drive)
			do(in.serve(at, v))
			at = v
		}
		drive.seconds = in.Drive(at, Yard)
		do(drive)
	}
}

// rest is the driver's break as an activity.
func rest(truck *retailer.Truck) activity {
	return activity{seconds: civil.Seconds(truck.BreakMin), opens: int(truck.BreakWindow.Start), closes: int(truck.BreakWindow.End)}
}

// Timing is the earliest way to drive a tour.
type Timing struct {
	Return  int // to the depot for the last time, in seconds after midnight
	WorkSec int // driving, service and reloading

	start      int            // of the day's work
	restBefore int            // the activity that follows the break; 0 when there is no break
	within     []civil.Window // the part of the shift that holds each trip; nil when the shift is whole
}

// Time returns the timing of a tour, and whether the truck can drive it: its
// trips, payload, deck, hours and break, and the customers' windows and limits on trucks.
func (in *Input) Time(truck *retailer.Truck, tour Tour) (Timing, bool) {
	if len(tour) > truck.MaxTrips {
		return Timing{}, false
	}
	for _, trip := range tour {
		barred := func(v int) bool { return !in.Visits[v].Customer.Admits(truck.ID, in.Date) }
		if !truck.Holds(in.Load(trip)) || slices.ContainsFunc(trip, barred) {
			return Timing{}, false
		}
	}
	var best Timing
	if len(truck.Off) == 0 {
		best = in.earliest(truck, tour, nil)
	} else {
		best = in.earliestWithin(truck, tour, nil, truck.Hours())
	}
	return best, best.Return <= int(truck.Shift.End)
}

// earliestWithin tries each way to spread trips over the parts of a shift.
// The first trips are placed already, and hours are the parts left for the others.
func (in *Input) earliestWithin(truck *retailer.Truck, tour Tour, placed []civil.Window, hours civil.Windows) Timing {
	if len(placed) == len(tour) {
		return in.earliest(truck, tour, placed)
	}
	best := Timing{Return: never}
	for n, part := range hours {
		if t := in.earliestWithin(truck, tour, append(slices.Clip(placed), part), hours[n:]); t.Return < best.Return {
			best = t
		}
	}
	return best
}

// earliest returns the timing of a tour whose trips lie within the given parts of the shift.
func (in *Input) earliest(truck *retailer.Truck, tour Tour, within []civil.Window) Timing {
	// Being early never hurts, so it is enough to follow two drivers: the
	// earliest who has not rested, and the earliest who need not rest again.
	// At first that is one who starts when the break's window has opened.
	pause, start := rest(truck), int(truck.Shift.Start)
	owed := pause.seconds > 0 && start < pause.opens
	tired, rested := Timing{Return: start, start: start}, Timing{Return: pause.opens, start: pause.opens}
	count, work := 0, 0
	in.walk(tour, within, func(a activity) {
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
	best.WorkSec, best.within = work, within
	return best
}

// Fits reports whether the truck can drive the tour.
func (in *Input) Fits(truck *retailer.Truck, tour Tour) bool {
	_, ok := in.Time(truck, tour)
	return ok
}
