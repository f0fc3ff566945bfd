package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var (
	tuesday = civil.NewDate(2024, 11, 5)
	yard    = geo.Point{Lat: 35.7, Lon: 140.1}
)

// Text that would run, or be altered, if it were not kept as text.
const (
	markup  = `</script></template><img src=x onerror="window.ran=1"><script>window.ran=1</script>`
	formula = `=HYPERLINK("x","y")`
)

func at(hour, minute int) civil.Clock { return civil.NewClock(hour, minute) }

func window(from, to int) civil.Window { return civil.Window{Start: at(from, 0), End: at(to, 0)} }

// add gives the day a customer with a bank of two 50 kg cylinders and one meter.
func (d *Day) add(id string, eastKm, northKm, remainingKg float64, class stock.Class) (*retailer.Customer, *plan.Status) {
	d.Customers = append(d.Customers, retailer.Customer{
		ID: id, At: geo.Point{Lat: yard.Lat + northKm/111.2, Lon: yard.Lon + eastKm/90.3},
		CylinderKg: 50, GrossKg: 88, Cylinders: 2, Window: civil.AllDay,
	})
	d.Statuses = append(d.Statuses, plan.Status{
		CustomerID: id, RemainingKg: remainingKg, RemainingP05Kg: remainingKg - 4, RemainingP95Kg: remainingKg + 3,
		Risk: map[stock.Class]float64{stock.High: 0.8, stock.Moderate: 0.2}[class], Class: class,
		EmptyOn: tuesday.Add(max(int(remainingKg/2), 0)), LastRead: tuesday - 4,
	})
	d.Meters = append(d.Meters, Meter{ID: "M" + id, CustomerID: id})
	return &d.Customers[len(d.Customers)-1], &d.Statuses[len(d.Statuses)-1]
}

func emptyDay(trucks int) Day {
	depot := retailer.Depot{ID: "main", At: yard, ReloadMin: 20, Calendar: retailer.Calendar{Workdays: civil.MondayToFriday}}
	for i := range trucks {
		depot.Trucks = append(depot.Trucks, retailer.Truck{ID: fmt.Sprint("t", i+1), Shift: window(7, 19), PayloadKg: 2900})
	}
	return Day{Plan: plan.Plan{Date: tuesday, AsOf: tuesday - 4, Policy: "default"}, Depots: []retailer.Depot{depot}}
}

// smallDay has four stops on three trips, one urgent customer left out, and two that are not due.
func smallDay() Day {
	d := emptyDay(3)
	c, _ := d.add("007", 2, 1, -1, stock.High)
	c.Name, c.Address, c.Note, c.Window = "サクラ食堂", "佐倉市鍋山町1-2", "Side gate", window(9, 12)
	d.Meters = append(d.Meters, Meter{ID: "0071", CustomerID: "007", Smart: true})
	c, _ = d.add("7", 3, -2, 9, stock.Moderate)
	c.Name, c.Address, c.Note, c.CylinderKg = markup, "@"+markup, formula, 20
	c, _ = d.add("forced", -4, 3, 70, stock.Low)
	c.Forced = []civil.Date{tuesday}
	d.add("unmetered", -1, -3, 3, stock.High)
	d.Meters = d.Meters[:len(d.Meters)-1]
	c, _ = d.add("closed", 0, 4, 1, stock.High)
	c.Name = markup
	_, s := d.add("tomorrow", 5, 4, 12, stock.Moderate)
	s.ListedFor = tuesday + 1
	d.add("full", -5, -4, 95, stock.Low)

	stop := func(id string, arrival civil.Clock, kg float64) plan.Stop {
		return plan.Stop{CustomerID: id, Arrival: arrival, Departure: arrival + at(0, 10), Cylinders: 2, CylinderKg: kg}
	}
	d.Plan.Trips = []plan.Trip{
		{Depot: "main", Truck: "t1", Number: 1, Depart: at(8, 50), Return: at(10, 0), Km: 12, WorkMin: 70, LoadKg: 256,
			Stops: []plan.Stop{stop("007", at(9, 0), 50), stop("7", at(9, 30), 20)}},
		{Depot: "main", Truck: "t1", Number: 2, Depart: at(13, 0), Return: at(13, 50), Km: 13, WorkMin: 70, LoadKg: 176,
			Stops: []plan.Stop{stop("forced", at(13, 20), 50)}},
		{Depot: "main", Truck: "t2", Number: 1, Depart: at(7, 0), Return: at(7, 30), Km: 8, WorkMin: 30, LoadKg: 176,
			Stops: []plan.Stop{stop("unmetered", at(7, 10), 50)},
			Path:  []geo.Point{yard, {Lat: yard.Lat, Lon: d.Customers[3].At.Lon}, d.Customers[3].At, yard}},
	}
	d.Plan.Breaks = []plan.Break{{Truck: "t1", Start: at(12, 0), End: at(13, 0)}}
	d.Plan.Unplanned = []plan.Unplanned{{CustomerID: "closed", Cause: plan.CauseClosed, Reason: "It is closed.", Urgent: true, Risk: 0.8}}
	d.Plan.Warnings = []string{"A warning about " + markup}
	d.Plan.Flags = []plan.Flag{
		plan.NewFlag(plan.FlagSilentMeter, "full", "Mfull", notice.Kind("meter_silent").With(notice.Fields{"meter": "Mfull", "customer": "full", "days": "9", "date": "2024-10-26"})),
		plan.NewFlag(plan.FlagLeak, "7", "M7", notice.Verbatim("M7")),
	}
	d.Plan.Coming = []plan.Workload{{Date: tuesday + 1, Stops: 1, Cylinders: 2, LoadKg: 176}}
	return d
}

// largeDay has n customers, and a truck with two trips of 15 stops for every 700 of them.
func largeDay(n int) Day {
	d := emptyDay(n / 700)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range n {
		angle, km := 2*math.Pi*float64(i)/float64(n), 2+18*random.Float64()
		c, _ := d.add(fmt.Sprintf("C%05d", i), km*math.Cos(angle), km*math.Sin(angle), 100*random.Float64(), stock.Low)
		c.Name, c.Address = fmt.Sprint("Site ", i), fmt.Sprintf("%d Long Lane, Town %c", i, 'A'+i*20/n)
	}
	next := 0
	for _, truck := range d.Depots[0].Trucks {
		for number := 1; number <= 2; number++ {
			trip := plan.Trip{Depot: "main", Truck: truck.ID, Number: number, Depart: at(2+5*number, 0), Return: at(6+5*number, 30), LoadKg: 2640}
			for i := range 15 {
				arrival := trip.Depart + at(0, 20+15*i)
				trip.Stops = append(trip.Stops, plan.Stop{CustomerID: d.Customers[next].ID, Arrival: arrival, Departure: arrival + at(0, 10), Cylinders: 2, CylinderKg: 50})
				next += 23
			}
			d.Plan.Trips = append(d.Plan.Trips, trip)
		}
	}
	return d
}

// file returns one file of a day's report.
func file(t testing.TB, day Day, name string) []byte {
	t.Helper()
	files, err := Files(day)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range files {
		if f.Name == name {
			return f.Data
		}
	}
	t.Fatalf("the report has no %s", name)
	return nil
}
