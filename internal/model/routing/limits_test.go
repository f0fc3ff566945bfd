package routing_test

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

func TestScheduleWithLimitsByHand(t *testing.T) {
	off := func(from, to int) func(*routing.Input) {
		return func(in *routing.Input) { in.Depot.Trucks[0].PartClosures = routetest.Off(from, to) }
	}
	for want, change := range map[string]func(*routing.Input){
		"(12:00 12:30-12:40 13:10-13:20 13:50)(14:10 14:40-14:50 15:20)": off(0, 12),
		"(08:00 08:30-08:40 09:10-09:20 09:50)(10:10 10:40-10:50 11:20)": off(12, 24),
		"(08:00 08:30-08:40 09:10-09:20 09:50)(14:00 14:30-14:40 15:10)": off(11, 14),
		"(10:00 10:30-10:40 11:10-11:20 11:50)(12:10 12:40-12:50 13:20)": off(9, 10),
		// The break is taken while the truck is off.
		"(08:00 08:30-08:40 09:10-09:20 09:50)(13:00 13:30-13:40 14:10) rest 11:00": func(in *routing.Input) {
			off(10, 13)(in)
			in.Depot.Trucks[0].BreakMin, in.Depot.Trucks[0].BreakWindow = 60, routetest.Hours(11, 13)
		},
		// A service that would run past the end of a window waits for the next.
		"(08:00 08:30-08:40 11:00-11:10 11:40)(12:00 12:30-12:40 13:10)": func(in *routing.Input) {
			in.Visits[1].Customer.SetWindows(civil.Windows{{End: civil.NewClock(9, 15)}, routetest.Hours(11, 12)})
		},
		"(08:00 08:30-08:40 10:00-10:10 10:40)(11:00 11:30-11:40 12:10)": func(in *routing.Input) {
			tomorrow := retailer.PartClosure{Date: routetest.Monday + 1, Hours: routetest.Hours(8, 17)}
			in.Visits[1].Customer.PartClosures = append(routetest.Off(9, 10), tomorrow)
		},
	} {
		in := halfHours(3)
		change(in)
		r := in.Result([]routing.Tour{{{0, 1}, {2}}})
		if got := times(r.Trips, r.Breaks); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		routetest.Check(t, in, r)
	}
}

func TestExplainNamesTheLimit(t *testing.T) {
	today := []civil.Date{routetest.Monday}
	pin := []retailer.Pin{{Date: routetest.Monday, TruckID: "t2"}}
	type customer = *retailer.Customer
	type fleet = []retailer.Truck
	for _, c := range []struct {
		cause  plan.Cause
		says   string
		change func(customer, fleet)
	}{
		{plan.CauseTrucks, "may come: t2. No such truck works", func(c customer, f fleet) { c.Trucks, f[1].Closures = []string{"t2"}, today }},
		{plan.CauseTrucks, "may come: t2. The visit does not fit", func(c customer, f fleet) { c.Trucks, f[1].PayloadKg = []string{"t2"}, 50 }},
		{plan.CausePinned, "to truck t2. No such truck works", func(c customer, f fleet) { c.Pins, f[1].PartClosures = pin, routetest.Off(7, 18) }},
		{plan.CausePinned, "to truck t2. The visit does not fit", func(c customer, f fleet) { c.Pins, f[1].Shift = pin, routetest.Hours(8, 9) }},
		{plan.CausePinned, "t2, but only these trucks may come: t1", func(c customer, _ fleet) { c.Pins, c.Trucks = pin, []string{"t1"} }},
		{plan.CauseTruckOff, "t2 09:00-17:00", func(c customer, f fleet) { c.Pins, f[1].PartClosures = pin, routetest.Off(9, 24) }},
		{plan.CauseTruckOff, "t1 12:00-15:00, t2 13:00-17:00", func(c customer, f fleet) {
			c.Window, f[0].PartClosures, f[1].PartClosures = routetest.Hours(13, 15), routetest.Off(12, 15), routetest.Off(13, 24)
		}},
		{plan.CauseClosed, "closed 08:00-18:00", func(c customer, _ fleet) { c.PartClosures = routetest.Off(8, 18) }},
		{plan.CauseClosed, "closed 00:00-12:00", func(c customer, _ fleet) { c.Window, c.PartClosures = routetest.Hours(9, 12), routetest.Off(0, 12) }},
		{plan.CauseWindow, "06:00-08:00;17:00-19:00", func(c customer, _ fleet) { c.SetWindows(civil.Windows{routetest.Hours(6, 8), routetest.Hours(17, 19)}) }},
		{plan.CauseFleetFull, "may come: t2. The trucks' room", func(c customer, _ fleet) { c.Trucks = []string{"t2"} }},
		{plan.CauseFleetFull, "t1 13:00-17:00. The trucks' room", func(_ customer, f fleet) { f[0].PartClosures = routetest.Off(13, 24) }},
	} {
		in := halfHours(1)
		in.Depot = routetest.Depot(2)
		c.change(in.Visits[0].Customer, in.Depot.Trucks)
		if u := in.Explain(0); u.Cause != c.cause || !strings.Contains(u.Reason, c.says) {
			t.Errorf("got %s %q, want %s %q", u.Cause, u.Reason, c.cause, c.says)
		}
		if left := in.Missing(in.Complete(nil)); (len(left) == 0) != (c.cause == plan.CauseFleetFull) {
			t.Errorf("%s: left out %v", c.says, left)
		}
	}
}
