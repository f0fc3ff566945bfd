package routing_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// halfHours returns a day on which every drive takes 30 minutes and is 15 km, and every service 10.
func halfHours(visits int) *routing.Input {
	depot := routetest.Depot(1)
	in := routetest.Day(depot, routetest.Customers(rand.New(rand.NewPCG(1, 1)), depot.At, visits))
	for from := range in.Roads.N {
		for to := range in.Roads.N {
			in.Roads.Set(from, to, 1800, 15_000)
		}
	}
	return in
}

func times(trips []plan.Trip, breaks []plan.Break) (text string) {
	for _, trip := range trips {
		text += "(" + trip.Depart.String()
		for _, stop := range trip.Stops {
			text += " " + civil.Window{Start: stop.Arrival, End: stop.Departure}.String()
		}
		text += " " + trip.Return.String() + ")"
	}
	for _, b := range breaks {
		text += " rest " + b.Start.String()
	}
	return text
}

func TestScheduleByHand(t *testing.T) {
	rest := func(in *routing.Input, from, to int) {
		in.Depot.Trucks[0].BreakMin, in.Depot.Trucks[0].BreakWindow = 30, routetest.Hours(from, to)
	}
	for want, change := range map[string]func(*routing.Input){
		"(08:00 08:30-08:40 09:10-09:20 09:50)(10:10 10:40-10:50 11:20)":            func(*routing.Input) {},
		"(08:00 08:30-08:40 09:10-09:20 09:50)(12:30 13:00-13:10 13:40)":            func(in *routing.Input) { in.Visits[2].Customer.Window = routetest.Hours(13, 14) },
		"(08:00 08:30-08:40 09:10-09:14 09:44)(10:04 10:34-10:44 11:14)":            func(in *routing.Input) { in.Depot.ShareParkingM = 1e6 },
		"(08:00 08:30-08:40 09:40-09:50 10:20)(10:40 11:10-11:20 11:50) rest 09:10": func(in *routing.Input) { rest(in, 9, 10) },
		// The break is taken while waiting for a window.
		"(08:00 08:30-08:40 11:00-11:10 11:40)(12:00 12:30-12:40 13:10) rest 09:10": func(in *routing.Input) {
			rest(in, 9, 12)
			in.Visits[1].Customer.Window = routetest.Hours(11, 12)
		},
		// Work that starts after the break's window opens owes none.
		"(09:30 10:00-10:10 10:40-10:50 11:20)(11:40 12:10-12:20 12:50)": func(in *routing.Input) {
			rest(in, 9, 10)
			in.Visits[0].Customer.Window = routetest.Hours(10, 12)
		},
	} {
		in := halfHours(3)
		change(in)
		r := in.Result([]routing.Tour{{{0, 1}, {2}}})
		if got := times(r.Trips, r.Breaks); got != want || r.Trips[0].Km != 45 || r.Trips[1].WorkMin != 90 {
			t.Errorf("got  %s, %+v\nwant %s", got, r.Trips, want)
		}
		routetest.Check(t, in, r)
	}
}

func TestExplainGivesTheTrueCause(t *testing.T) {
	day := []civil.Date{routetest.Monday}
	for _, c := range []struct {
		want   plan.Cause
		change func(*routing.Input, *retailer.Customer)
	}{
		{plan.CauseFleetFull, func(*routing.Input, *retailer.Customer) {}},
		{plan.CauseHeld, func(_ *routing.Input, c *retailer.Customer) { c.Held = day }},
		{plan.CauseClosed, func(_ *routing.Input, c *retailer.Customer) { c.Closures = day }},
		{plan.CauseClosed, func(_ *routing.Input, c *retailer.Customer) { c.ActiveTo = day[0] - 1 }},
		{plan.CauseNoTruck, func(in *routing.Input, _ *retailer.Customer) { in.Depot.Trucks[0].Closures = day }},
		{plan.CauseTooLarge, func(_ *routing.Input, c *retailer.Customer) { c.Cylinders = 5 }},
		{plan.CauseWindow, func(_ *routing.Input, c *retailer.Customer) { c.Window = routetest.Hours(6, 8) }},
		{plan.CauseUnreachable, func(in *routing.Input, _ *retailer.Customer) { in.Roads.Set(1, 0, geo.Unreachable, 0) }},
		{plan.CauseUnreachable, func(_ *routing.Input, c *retailer.Customer) { c.ServiceMin = 500 }},
	} {
		in := halfHours(1)
		c.change(in, in.Visits[0].Customer)
		if u := in.Explain(0); u.Cause != c.want || u.Reason == "" || u.CustomerID != "c0" || !u.Urgent {
			t.Errorf("got %+v, want %s", u, c.want)
		}
		if left := in.Missing(in.Complete(nil)); (len(left) == 0) != (c.want == plan.CauseFleetFull) {
			t.Errorf("%s: left out %v", c.want, left)
		}
	}
}

func TestUrgentVisitsDisplaceTheLeastUrgent(t *testing.T) {
	in := halfHours(10) // the truck holds eight
	in.Visits[9].Pick.Urgent = false
	if left := in.Missing(in.Complete([]routing.Tour{{{9, 8, 7, 6}, {5, 4, 3, 2}}})); !slices.Equal(left, []int{8, 9}) {
		t.Errorf("left out %v", left)
	}
}

func TestResultMendsATourThatCannotBeDriven(t *testing.T) {
	in := halfHours(5)
	r := in.Result([]routing.Tour{{{0, 1, 2, 3, 4}}})
	if routetest.Check(t, in, r); len(r.Trips) != 2 || len(r.Left) != 0 {
		t.Errorf("got %+v", r)
	}
}

func TestCompletedToursPassTheChecker(t *testing.T) {
	breaks, left := 0, 0
	for seed := range uint64(200) {
		in := routetest.Hard(seed, 2, 18)
		r := in.Result(in.Complete(nil))
		routetest.Check(t, in, r)
		breaks, left = breaks+len(r.Breaks), left+len(r.Left)
	}
	if breaks == 0 || left == 0 {
		t.Errorf("the cases are too easy: %d breaks, %d left out", breaks, left)
	}
}
