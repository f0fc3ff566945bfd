package check

import (
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

var (
	tuesday = civil.NewDate(2024, 11, 5)
	at      = civil.NewClock
)

// tight is a plan with no slack: every leg is ten minutes and 5 km, as is every service.
func tight() (Rules, *plan.Plan) {
	roads := geo.NewMatrix(4)
	for i := range 16 {
		roads.Set(i/4, i%4, 600, 5000)
	}
	customer := func(id string, lat float64) retailer.Customer {
		return retailer.Customer{ID: id, At: geo.Point{Lat: lat}, CylinderKg: 50, GrossKg: 88, Large: true, Cylinders: 1, ServiceMin: 10, Window: civil.AllDay}
	}
	stop := func(id string, from civil.Clock) plan.Stop {
		return plan.Stop{CustomerID: id, Arrival: from, Departure: from + 600, Cylinders: 1, CylinderKg: 50}
	}
	rules := Rules{
		Depot: retailer.Depot{ID: "main", ReloadMin: 20, StopMin: 6, ShareParkingM: 50, Calendar: retailer.Calendar{Workdays: civil.MondayToFriday},
			Trucks: []retailer.Truck{{ID: "t1", Shift: civil.Window{Start: at(8, 0), End: at(10, 10)}, PayloadKg: 176, MaxTrips: 2, Deck: []int{2, 1, 0},
				BreakMin: 30, BreakWindow: civil.Window{Start: at(8, 30), End: at(9, 40)}}}},
		Customers: []retailer.Customer{customer("a", 1), customer("b", 2), customer("c", 3), customer("d", 4)},
		Due:       []string{"a", "d"}, Places: []string{"a", "b", "c"}, Roads: roads,
	}
	return rules, &plan.Plan{
		Date: tuesday,
		Trips: []plan.Trip{
			{Truck: "t1", Number: 1, Depart: at(8, 0), Return: at(8, 50), Km: 15, DriveMin: 30, WorkMin: 50, LoadKg: 176, Large: 2, Stops: []plan.Stop{stop("a", at(8, 10)), stop("b", at(8, 30))}},
			{Truck: "t1", Number: 2, Depart: at(9, 40), Return: at(10, 10), Km: 10, DriveMin: 20, WorkMin: 50, LoadKg: 88, Large: 1, Stops: []plan.Stop{stop("c", at(9, 50))}},
		},
		Breaks:    []plan.Break{{Truck: "t1", Start: at(8, 50), End: at(9, 20)}},
		Unplanned: []plan.Unplanned{{CustomerID: "d", Reason: "no room"}},
	}
}

// bothBanks makes the second trip swap both banks of its customer.
func bothBanks(r *Rules, p *plan.Plan) {
	c, trip := &r.Customers[2], &p.Trips[1]
	c.ReserveCylinders, c.ServiceMin, c.SecondBankMin = 1, 8, 2
	trip.Stops[0].BothBanks, trip.Stops[0].Cylinders = true, 2
	trip.LoadKg, trip.Large = 176, 2
}

// mixedBank gives the second trip's customer two sizes.
func mixedBank(r *Rules, p *plan.Plan) {
	r.Customers[2].SetBank(retailer.Bank{{Kg: 50, GrossKg: 88, Large: true, Count: 1}, {Kg: 20, GrossKg: 40, Count: 1}})
	trip := &p.Trips[1]
	trip.Stops[0].Cylinders, trip.Stops[0].CylinderKg, trip.Stops[0].Bank = 2, 35, "50x1+20x1"
	trip.LoadKg, trip.Small = 128, 1
}

func TestTightPlanPasses(t *testing.T) {
	for name, vary := range map[string]func(*Rules, *plan.Plan){"plain": func(*Rules, *plan.Plan) {}, "both banks": bothBanks, "mixed": mixedBank} {
		rules, p := tight()
		vary(&rules, p)
		if broken := Plan(rules, p); broken != nil {
			t.Errorf("%s: %q", name, broken)
		}
	}
}

func TestEachRuleIsCaught(t *testing.T) {
	today := []civil.Date{tuesday}
	for _, c := range []struct {
		want  string
		spoil func(*Rules, *plan.Plan)
	}{
		{"over the payload", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].PayloadKg-- }},
		{"deck", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].Deck = []int{9, 9} }},
		{"deck", func(r *Rules, _ *plan.Plan) { r.Customers[0].Large, r.Depot.Trucks[0].Deck[1] = false, 0 }},
		{"over its limit", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].MaxTrips-- }},
		{"outside its shift", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].Shift.End-- }},
		{"outside its shift", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].Shift.Start++ }},
		{"does not work", func(r *Rules, _ *plan.Plan) { r.Depot.Trucks[0].Closures = today }},
		{"does not work", func(r *Rules, _ *plan.Plan) { r.Depot.Calendar.Holidays = today }},
		{"is closed", func(r *Rules, _ *plan.Plan) { r.Customers[1].ClosedDays = civil.NewWeekdays(time.Tuesday) }},
		{"is closed", func(r *Rules, _ *plan.Plan) { r.Customers[1].Closures = today }},
		{"is held", func(r *Rules, _ *plan.Plan) { r.Customers[1].Held = today }},
		{"not supplied", func(r *Rules, _ *plan.Plan) { r.Customers[1].ActiveTo = tuesday - 1 }},
		{"outside the window", func(r *Rules, _ *plan.Plan) { r.Customers[0].Window.End = at(8, 20) - 1 }},
		{"outside the window", func(r *Rules, _ *plan.Plan) { r.Customers[0].Window.Start = at(8, 11) }},
		{"cannot make its departure", func(r *Rules, _ *plan.Plan) { r.Depot.ReloadMin++ }},
		{"cannot make customer b", func(r *Rules, _ *plan.Plan) { r.Roads.Set(1, 2, 601, 5000) }},
		{"cannot make the depot", func(r *Rules, _ *plan.Plan) { r.Roads.Set(3, 0, 601, 5000) }},
		{"minutes of service", func(r *Rules, _ *plan.Plan) { r.Customers[2].ServiceMin = 10.5 }},
		{"within a walk", func(_ *Rules, p *plan.Plan) { p.Trips[0].Stops[1].SharedParking = true }},
		{"visited twice", func(_ *Rules, p *plan.Plan) { p.Trips[1].Stops[0].CustomerID = "a" }},
		{"unknown customer", func(_ *Rules, p *plan.Plan) { p.Trips[1].Stops[0].CustomerID = "z" }},
		{"not of depot", func(_ *Rules, p *plan.Plan) { p.Trips[1].Truck = "t9" }},
		{"wrong cylinders", func(_ *Rules, p *plan.Plan) { p.Trips[1].Stops[0].Cylinders++ }},
		{"states 11 km", func(_ *Rules, p *plan.Plan) { p.Trips[1].Km++ }},
		{"states 51 minutes of work", func(_ *Rules, p *plan.Plan) { p.Trips[0].WorkMin++ }},
		{"states 30 minutes of work", func(_ *Rules, p *plan.Plan) { p.Trips[1].WorkMin -= 20 }},
		{"states 21 minutes of driving", func(_ *Rules, p *plan.Plan) { p.Trips[1].DriveMin++ }},
		{"no standby bank", func(r *Rules, p *plan.Plan) { bothBanks(r, p); r.Customers[2].ReserveCylinders = 0 }},
		{"wrong cylinders", func(r *Rules, p *plan.Plan) { bothBanks(r, p); p.Trips[1].Stops[0].Cylinders = 1 }},
		{"minutes of service", func(r *Rules, p *plan.Plan) { bothBanks(r, p); r.Customers[2].SecondBankMin++ }},
		{"over the payload", func(r *Rules, p *plan.Plan) { bothBanks(r, p); r.Customers[2].GrossKg++ }},
		{"wrong cylinders", func(r *Rules, p *plan.Plan) { mixedBank(r, p); p.Trips[1].Stops[0].Bank = "" }},
		{"1 large and 1 small", func(r *Rules, p *plan.Plan) { mixedBank(r, p); r.Depot.Trucks[0].Deck[1] = 0 }},
		{"states a load", func(_ *Rules, p *plan.Plan) { p.Trips[1].Large++ }},
		{"no break", func(_ *Rules, p *plan.Plan) { p.Breaks = nil }},
		{"is not 30 minutes", func(_ *Rules, p *plan.Plan) { p.Breaks[0].End-- }},
		{"overlaps", func(_ *Rules, p *plan.Plan) { p.Breaks[0].Start = at(8, 35) }},
		{"neither visited nor named", func(_ *Rules, p *plan.Plan) { p.Unplanned = nil }},
		{"no reason", func(_ *Rules, p *plan.Plan) { p.Unplanned[0].Reason = "" }},
		{"visited or named already", func(_ *Rules, p *plan.Plan) { p.Unplanned[0].CustomerID = "a" }},
	} {
		rules, p := tight()
		c.spoil(&rules, p)
		if got := strings.Join(Plan(rules, p), "\n"); !strings.Contains(got, c.want) {
			t.Errorf("want %q, got %q", c.want, got)
		}
	}
}
