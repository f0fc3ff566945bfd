// Package routetest makes small list and routing problems for tests, and holds
// routes to the independent checker.
package routetest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/routing"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline/check"
)

// Monday is the delivery date of every problem.
var Monday = civil.NewDate(2024, 11, 18)

// Hours returns the window between two whole hours.
func Hours(from, to int) civil.Window {
	return civil.Window{Start: civil.NewClock(from, 0), End: civil.NewClock(to, 0)}
}

// Depot returns a depot whose trucks, t1 and on, work from 8 to 17 and drive
// two trips of four large cylinders.
func Depot(trucks int) retailer.Depot {
	d := retailer.Depot{ID: "main", At: geo.Point{Lat: 35, Lon: 140}, ReloadMin: 20, StopMin: 6}
	d.Calendar.Workdays = civil.MondayToFriday
	for k := range trucks {
		d.Trucks = append(d.Trucks, retailer.Truck{
			ID: fmt.Sprint("t", k+1), Shift: Hours(8, 17), PayloadKg: 400, MaxTrips: 2, Deck: []int{7, 5, 4, 2, 0},
		})
	}
	return d
}

// Customers returns customers, c0 and on, with one large cylinder each, within about 10 km of a point.
func Customers(r *rand.Rand, near geo.Point, n int) []retailer.Customer {
	customers := make([]retailer.Customer, n)
	for i := range customers {
		customers[i] = retailer.Customer{
			ID: fmt.Sprint("c", i), At: geo.Point{Lat: near.Lat + r.Float64()*0.16 - 0.08, Lon: near.Lon + r.Float64()*0.16 - 0.08},
			CylinderKg: 50, GrossKg: 88, Large: true, Cylinders: 1, ServiceMin: 10, Window: civil.AllDay,
		}
	}
	return customers
}

func roads(depot *retailer.Depot, customers []retailer.Customer) geo.Matrix {
	points := []geo.Point{depot.At}
	for _, c := range customers {
		points = append(points, c.At)
	}
	return geo.Straight{SpeedKmh: 30, Detour: 1.3}.Matrix(points)
}

// List returns a list problem in which each customer's gas runs out, for
// certain, in the middle of the given day after Monday.
func List(depot retailer.Depot, customers []retailer.Customer, emptyAfter []int) *list.Input {
	const days, dailyShare = 14, 0.06
	outlooks := make([]stock.Outlook, len(customers))
	for i, c := range customers {
		outlooks[i] = stock.Outlook{CustomerID: c.ID, First: Monday}
		for day := range days {
			outlooks[i].AppendNormal((float64(emptyAfter[i]-day)+0.5)*dailyShare*c.CapacityKg(), 0)
		}
	}
	ratings := risk.Rate(&depot, customers, outlooks, risk.PaperParams())
	in := &list.Input{Depot: depot, Date: Monday, Roads: roads(&depot, customers)}
	for i := range customers {
		in.Candidates = append(in.Candidates, list.Candidate{Customer: &customers[i], Outlook: &outlooks[i], Rating: &ratings[i]})
	}
	in.All = in.Candidates
	return in
}

// Day returns a routing problem in which every visit is urgent, the first most.
func Day(depot retailer.Depot, customers []retailer.Customer) *routing.Input {
	in := &routing.Input{Depot: depot, Date: Monday, Roads: roads(&depot, customers)}
	for i := range customers {
		pick := plan.Pick{CustomerID: customers[i].ID, Date: Monday, Urgent: true, Priority: -float64(i)}
		in.Visits = append(in.Visits, routing.Visit{Customer: &customers[i], Pick: pick})
	}
	return in
}

// Hard returns a routing problem with a bit of everything: windows, breaks, short
// shifts, both cylinder sizes, shared parking and roads that differ by direction.
func Hard(seed uint64, trucks, visits int) *routing.Input {
	r := rand.New(rand.NewPCG(seed, 0))
	depot := Depot(trucks)
	depot.ShareParkingM = float64(r.IntN(2) * 4000)
	for k := range depot.Trucks {
		truck := &depot.Trucks[k]
		truck.Shift, truck.MaxTrips = Hours(8, 12+r.IntN(5)), 2+r.IntN(2)
		truck.BreakMin, truck.BreakWindow = float64(r.IntN(2)*40), Hours(9+r.IntN(2), 11)
	}
	customers := Customers(r, depot.At, visits)
	for i := range customers {
		c := &customers[i]
		if c.ServiceMin = 7 + 20*r.Float64(); r.IntN(2) == 0 {
			c.CylinderKg, c.GrossKg, c.Large, c.Cylinders = 20, 40, false, 1+r.IntN(3)
		}
		if opens := 8 + r.IntN(5); r.IntN(5) < 2 {
			c.Window = Hours(opens, opens+1+r.IntN(3))
		}
	}
	in := Day(depot, customers)
	for i := range in.Roads.Seconds {
		in.Roads.Seconds[i] += in.Roads.Seconds[i] * r.Int32N(40) / 100
	}
	for i := range in.Visits {
		pick := &in.Visits[i].Pick
		pick.Urgent, pick.Truck, pick.Trip = r.IntN(2) == 0, depot.Trucks[r.IntN(trucks)].ID, 1+r.IntN(2)
	}
	return in
}

// Check fails the test if routes break a rule, lose a visit, or leave out an
// urgent one that could simply be inserted.
func Check(t testing.TB, in *routing.Input, r routing.Result) {
	t.Helper()
	rules := check.Rules{Depot: in.Depot, Roads: in.Roads}
	for _, v := range in.Visits {
		rules.Customers, rules.Places = append(rules.Customers, *v.Customer), append(rules.Places, v.Customer.ID)
	}
	rules.Due = rules.Places
	for _, broken := range check.Plan(rules, &plan.Plan{Date: in.Date, Trips: r.Trips, Breaks: r.Breaks, Unplanned: r.Left}) {
		t.Error(broken)
	}
	tours := in.Tours(r.Trips)
	for _, v := range in.Missing(tours) {
		visit := in.Visits[v]
		for k, truck := range in.Trucks() {
			rest := tours[k].Without(func(o int) bool { return !in.Visits[o].Pick.Urgent })
			if tour, _ := in.Insert(&truck, rest, v); tour != nil && visit.Pick.Urgent && visit.Customer.Open(in.Date) {
				t.Errorf("%s is left out though %s could take it", visit.Customer.ID, truck.ID)
			}
		}
	}
}
