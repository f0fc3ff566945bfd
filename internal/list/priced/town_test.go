package priced_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/list/priced"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var (
	tuesday = civil.NewDate(2024, 11, 5)
	friday  = tuesday + 3
	brief   = plan.Budget{Iterations: 2000}
)

// town is a depot with one truck, and homes whose 50 kg lose 2 kg a day.
type town struct {
	depot     retailer.Depot
	date      civil.Date
	customers []retailer.Customer
	outlooks  []stock.Outlook
	params    priced.Params
}

func newTown(date civil.Date, cylinders, trips int) *town {
	truck := retailer.Truck{ID: "t1", Shift: civil.Window{Start: civil.NewClock(8, 0), End: civil.NewClock(18, 0)},
		PayloadKg: 3000, MaxTrips: trips, Deck: make([]int, cylinders+1)}
	depot := retailer.Depot{ID: "main", ReloadMin: 20, Trucks: []retailer.Truck{truck}}
	depot.Calendar.Workdays = civil.MondayToFriday
	return &town{depot: depot, date: date, params: priced.DefaultParams(), customers: make([]retailer.Customer, 0, 200)}
}

// add adds a home so many kilometres north and east of the depot.
func (w *town) add(id string, northKm, eastKm, leftKg float64) *retailer.Customer {
	const kmPerDegree = 111.2
	o := stock.Outlook{CustomerID: id, First: w.date, Smart: true}
	for d := range 29 {
		o.AppendNormal(leftKg-2*float64(d), 0.5*math.Sqrt(float64(d+1)))
	}
	w.outlooks = append(w.outlooks, o)
	w.customers = append(w.customers, retailer.Customer{ID: id, At: geo.Point{Lat: northKm / kmPerDegree, Lon: eastKm / kmPerDegree},
		CylinderKg: 50, GrossKg: 88, Large: true, Cylinders: 1, ServiceMin: 8, Window: civil.AllDay})
	return &w.customers[len(w.customers)-1]
}

// addTwoBanks adds a home with a standby bank, and so much gas in both.
func (w *town) addTwoBanks(id string, northKm, eastKm, gasKg float64) *retailer.Customer {
	c := w.add(id, northKm, eastKm, gasKg-50)
	c.ReserveCylinders, c.SecondBankMin = 1, 2
	w.outlooks[len(w.outlooks)-1].ReserveKg = 50
	return c
}

// scatter adds homes at random places and stocks.
func (w *town) scatter(seed uint64, homes int) *town {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range homes {
		w.add(fmt.Sprint("h", i), 8*rng.Float64(), 8*rng.Float64(), 50*rng.Float64())
	}
	return w
}

func (w *town) input() *list.Input {
	in := &list.Input{Depot: w.depot, Date: w.date}
	ratings := risk.Rate(&w.depot, w.customers, w.outlooks, risk.DefaultParams())
	for i := range w.customers {
		in.All = append(in.All, list.Candidate{Customer: &w.customers[i], Outlook: &w.outlooks[i], Rating: &ratings[i]})
	}
	in.Candidates = priced.Shortlist(&w.depot, w.date, in.All, w.params)
	points := []geo.Point{w.depot.At}
	for _, c := range in.Candidates {
		points = append(points, c.Customer.At)
	}
	in.Roads = geo.Straight{SpeedKmh: 30, Detour: 1.3}.Sparse(points)
	return in
}

func (w *town) search(t *testing.T) list.Result {
	t.Helper()
	r, err := priced.Heuristic(t.Context(), w.input(), w.params, brief)
	if err != nil || r.Failure != "" {
		t.Fatal(err, r.Failure)
	}
	return r
}

func (w *town) solve(t *testing.T, lowerBound int) list.Result {
	t.Helper()
	r, err := priced.Solve(t.Context(), w.input(), w.params, list.Try{LowerBound: lowerBound}, brief)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func datesOf(r list.Result) map[string]civil.Date {
	dates := map[string]civil.Date{}
	for _, p := range r.Picks {
		dates[p.CustomerID] = p.Date
	}
	return dates
}
