package replan

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
)

var (
	today    = civil.NewDate(2024, 11, 19)
	straight = geo.Straight{SpeedKmh: 30, Detour: 1.3}
	large    = retailer.Lot{Kg: 50, GrossKg: 88, Large: true, Count: 1}
	small    = retailer.Lot{Kg: 20, GrossKg: 40, Count: 1}
)

func clock(text string) civil.Clock {
	c, err := civil.ParseClock(text)
	if err != nil {
		panic(err)
	}
	return c
}

// town is a depot's day that a test can add news to.
type town struct {
	*pipeline.Day
	t *testing.T
}

func newTown(t *testing.T, trucks int) town {
	t.Helper()
	p, err := policy.Resolve("", plan.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	depot := retailer.Depot{ID: "main", At: geo.Point{Lat: 35, Lon: 140}, ReloadMin: 20, StopMin: 6, Calendar: retailer.Calendar{Workdays: 0x7f}}
	for k := range trucks {
		depot.Trucks = append(depot.Trucks, retailer.Truck{
			ID: fmt.Sprint("t", k+1), Shift: civil.Window{Start: clock("08:00"), End: clock("17:00")},
			PayloadKg: 800, MaxTrips: 3, Deck: []int{16, 14, 12, 10, 8, 6, 4, 2, 1},
		})
	}
	return town{&pipeline.Day{Policy: p, Depot: depot, Date: today, AsOf: today}, t}
}

// add puts a customer so many kilometres east and north of the depot. IDs must come in order.
func (w town) add(id string, eastKm, northKm, risk float64, bank ...retailer.Lot) *retailer.Customer {
	c := retailer.Customer{ID: id, At: geo.Point{Lat: 35 + northKm/111, Lon: 140 + eastKm/91}, ServiceMin: 15, SecondBankMin: 2, Window: civil.AllDay}
	c.SetBank(bank)
	outlook := stock.Outlook{CustomerID: id, First: today}
	outlook.AppendNormal(10, 2)
	outlook.AppendNormal(9, 2)
	w.Customers, w.Outlooks, w.Ratings = append(w.Customers, c), append(w.Outlooks, outlook), append(w.Ratings, stock.Rating{})
	w.setRisk(id, risk)
	return w.customer(id)
}

func (w town) index(id string) int {
	return slices.IndexFunc(w.Customers, func(c retailer.Customer) bool { return c.ID == id })
}

func (w town) customer(id string) *retailer.Customer { return &w.Customers[w.index(id)] }

func (w town) setRisk(id string, risk float64) {
	class := stock.Low
	if risk >= 0.1 {
		class = stock.High
	}
	w.Ratings[w.index(id)] = stock.Rating{CustomerID: id, First: today, Risk: []float64{risk}, Class: []stock.Class{class}}
}

func (w town) call(id string) {
	c := w.customer(id)
	c.Sightings = append(c.Sightings, retailer.Sighting{Date: today, Seen: retailer.NoGas})
}

func (w town) closeTruck(k int, from, to civil.Clock) {
	truck := &w.Depot.Trucks[k]
	truck.PartClosures = append(truck.PartClosures, retailer.PartClosure{Date: today, Hours: civil.Window{Start: from, End: to}})
}

func (w town) roads(ids []string) pipeline.Roads {
	return pipeline.Roads{Places: ids, Matrix: straight.Matrix(w.Points(ids))}
}

func (w town) findings() (found pipeline.Findings) {
	for i := range w.Customers {
		if c := &w.Customers[i]; c.Owed(today) {
			found.Flags = append(found.Flags, plan.Flag{Kind: plan.FlagNoGas, CustomerID: c.ID})
		}
	}
	return found
}

// published returns a plan as it is read back, with its times in whole minutes.
func (w town) published(p plan.Plan, err error) *plan.Plan {
	w.t.Helper()
	data, _ := json.Marshal(p)
	if err != nil {
		w.t.Fatalf("%v\n%s", err, describe(&p))
	}
	var read plan.Plan
	if err := json.Unmarshal(data, &read); err != nil {
		w.t.Fatal(err)
	}
	return &read
}

// plan routes the given picks, in the given tours if there are any.
func (w town) plan(picks []plan.Pick, tours ...[][]int) *plan.Plan {
	w.t.Helper()
	roads := w.roads(w.Picked(picks))
	in := w.RouteInput(picks, roads)
	fleet := in.Complete(nil)
	for k, tour := range tours {
		fleet[k] = tour
	}
	return w.published(w.CheckStep(pipeline.Answers{Findings: w.findings(), RouteRoads: roads, Route: in.Result(fleet)}))
}

func picksOf(ids ...string) (picks []plan.Pick) {
	for _, id := range ids {
		picks = append(picks, plan.Pick{CustomerID: id, Date: today, Reason: "Listed."})
	}
	return picks
}

// replan replans, and has both the checker and the tests' own replay look at the answer.
func (w town) replan(before *plan.Plan, order Order) *plan.Plan {
	w.t.Helper()
	day := New(w.Day, before, order)
	roads := w.roads(day.Places())
	p, err := day.Check(w.findings(), roads, day.Repair(context.Background(), roads, plan.Budget{Iterations: 25}))
	if err != nil {
		err = fmt.Errorf("at %s: %w\n%s\nbefore:\n%s", order.At, err, w.closures(), describe(before))
	}
	after := w.published(p, err)
	if faults := w.replay(before, after, order); len(faults) > 0 {
		w.t.Fatalf("at %s: %q\nbefore:\n%s\nafter:\n%s%s", order.At, faults, describe(before), describe(after), w.closures())
	}
	return after
}

func (w town) closures() (text string) {
	for _, truck := range w.Depot.Trucks {
		text += fmt.Sprint(truck.ID, " off ", retailer.ClosedHours(truck.PartClosures, today), "; ")
	}
	return text
}

func describe(p *plan.Plan) (text string) {
	for _, trip := range p.Trips {
		text += fmt.Sprintf("%s/%d %s-%s spare %v:", trip.Truck, trip.Number, trip.Depart, trip.Return, trip.Spare)
		for _, s := range trip.Stops {
			text += fmt.Sprintf(" %s[%s-%s %.1s]", s.CustomerID, s.Arrival, s.Departure, s.State)
		}
		text += "\n"
	}
	for _, u := range p.Unplanned {
		text += fmt.Sprintf("left %s %s; ", u.CustomerID, u.Cause)
	}
	return text + fmt.Sprintln(p.Breaks)
}

// randomTown has every kind of bank and limit, and a plan for about two thirds of its customers.
func randomTown(t *testing.T, random *rand.Rand) (town, *plan.Plan) {
	w := newTown(t, 1+random.IntN(3))
	w.Depot.ShareParkingM = float64(random.IntN(2) * 900)
	for k := range w.Depot.Trucks {
		truck := &w.Depot.Trucks[k]
		truck.MaxTrips = 1 + random.IntN(4)
		if random.IntN(3) > 0 {
			truck.BreakMin, truck.BreakWindow = 45, civil.Window{Start: clock("11:30"), End: clock("13:30")}
		}
		if random.IntN(8) == 0 {
			w.closeTruck(k, clock("13:30"), clock("14:30"))
		}
	}
	var picks []plan.Pick
	for i := range 8 + random.IntN(12*len(w.Depot.Trucks)) {
		banks := [][]retailer.Lot{{large}, {small}, {large, small}, {{Kg: 50, GrossKg: 88, Large: true, Count: 2}}}
		listed := random.IntN(3) > 0
		risk := 0.05 * random.Float64()
		if listed && random.IntN(3) == 0 {
			risk = 0.1 + 0.9*random.Float64()
		}
		c := w.add(fmt.Sprintf("c%02d", i), 12*random.Float64()-6, 12*random.Float64()-6, risk, banks[random.IntN(len(banks))]...)
		c.ReserveCylinders = random.IntN(2) * c.Cylinders
		switch random.IntN(10) {
		case 0:
			c.SetWindows(civil.Windows{{Start: clock("09:00"), End: clock("11:00")}, {Start: clock("14:00"), End: clock("16:00")}})
		case 1:
			c.SetWindows(civil.Windows{{Start: clock("13:00"), End: clock("16:30")}})
		case 2:
			c.Trucks = []string{"t1"}
		case 3:
			c.UsualTruck = "t1"
		}
		if listed {
			picks = append(picks, plan.Pick{CustomerID: c.ID, Date: today, Urgent: risk >= 0.1, BothBanks: random.IntN(4) == 0, Reason: "Listed."})
		}
	}
	return w, w.plan(picks)
}

// happen adds to the records some of what a day can bring up to a time.
func (w town) happen(random *rand.Rand, inForce *plan.Plan, at civil.Clock) {
	for _, trip := range inForce.Trips {
		for _, stop := range trip.Stops {
			c := w.customer(stop.CustomerID)
			ahead := stop.Arrival >= at && stop.Arrival < at+1800 && trip.Depart < at && random.IntN(12) == 0
			if stop.State.Past() || stop.Arrival >= at && !ahead {
				continue
			}
			switch random.IntN(10) {
			case 0:
				c.Missed = append(c.Missed, today)
			case 1, 2, 3:
				c.Replace(retailer.Swap{Date: today})
			case 4:
				c.Replace(retailer.Swap{Date: today, Time: min(at, stop.Departure+civil.Clock(60*(random.IntN(60)-10)))})
			case 5:
				c.Replace(retailer.Swap{Date: today, Cylinders: 1 + random.IntN(3), CylinderKg: 50})
			}
		}
	}
	for range 1 + random.IntN(3) {
		c, k := &w.Customers[random.IntN(len(w.Customers))], random.IntN(len(w.Depot.Trucks))
		switch random.IntN(10) {
		case 0, 1, 2:
			w.call(c.ID)
		case 3:
			c.Forced = append(c.Forced, today)
		case 4:
			c.Held = append(c.Held, today)
		case 5:
			c.Forced, c.Pins = []civil.Date{today}, []retailer.Pin{{Date: today, TruckID: w.Depot.Trucks[k].ID}}
		case 6:
			w.closeTruck(k, max(at-civil.Clock(60*random.IntN(40)), 0), civil.EndOfDay)
		case 7:
			from := at + civil.Clock(60*(random.IntN(120)-60))
			w.closeTruck(k, from, from+civil.Clock(60*(30+random.IntN(90))))
		case 8:
			w.setRisk(c.ID, 0.9)
		case 9:
			c.PartClosures = append(c.PartClosures, retailer.PartClosure{Date: today, Hours: civil.Window{Start: at, End: at + 7200}})
		}
	}
}
