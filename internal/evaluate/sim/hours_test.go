package sim_test

import (
	"fmt"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestCustomersRefuseAndDriversKeepTheirHoursOff(t *testing.T) {
	at := civil.NewClock
	off := func(from, to civil.Clock) []retailer.PartClosure {
		return []retailer.PartClosure{{Date: monday, Hours: civil.Window{Start: from, End: to}}}
	}
	for want, change := range map[string]func(*shop, *plan.Plan){
		// Customer c is due at 12:00, and its window closes at 12:10.
		"c refused, 0 late, paid 270, overtime 0": func(s *shop, _ *plan.Plan) { s.Customers[2].Trucks = []string{"small"} },
		"c refused, 1 late, paid 270, overtime 0": func(s *shop, _ *plan.Plan) { s.Customers[2].PartClosures = off(at(11, 55), civil.EndOfDay) },
		"c at 12:00, 1 late, paid 280, overtime 10": func(s *shop, _ *plan.Plan) {
			s.Customers[2].SetWindows(civil.Windows{{End: at(12, 5)}, {Start: at(14, 0), End: at(17, 0)}})
		},
		"c at 12:15, 0 late, paid 295, overtime 25": func(s *shop, _ *plan.Plan) {
			s.Customers[2].SetWindows(civil.Windows{{End: at(11, 55)}, {Start: at(12, 15), End: at(17, 0)}})
		},
		// The first trip is back at 11:10, ten minutes into the hours off, and the second waits for their end.
		"c at 14:30, 0 late, paid 260, overtime 10": func(s *shop, p *plan.Plan) {
			s.Customers[2].Window = civil.AllDay
			s.Depot.Trucks[0].Shift.End, s.Depot.Trucks[0].PartClosures = at(17, 0), off(at(11, 0), at(14, 0))
			trip := &p.Trips[1]
			trip.Depart, trip.Stops[0].Arrival, trip.Stops[0].Departure, trip.Return = at(14, 0), at(14, 30), at(14, 40), at(15, 10)
		},
	} {
		s := newShop()
		s.frictions.PaceSD = 1e-9
		p := timetable(s)
		change(s, &p)
		run := play(t, s.world(t, 1, 1), p)
		day, c := run.Days[0], "refused"
		if day.NotMade == 0 {
			c = "at " + run.Visits[2].Arrival
		}
		if got := fmt.Sprintf("c %s, %d late, paid %.0f, overtime %.0f", c, day.LateStops, day.PaidMin, day.OvertimeMin); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
