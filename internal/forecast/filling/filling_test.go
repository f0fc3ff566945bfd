package filling

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var monday = civil.NewDate(2024, 11, 18)

// cycleDays is how long a customer of steadyTown lasts, of which 20 days are working days.
const cycleDays = 28

// steadyTown has 400 customers whose visits fall evenly on the working days, 20 on each. Each
// takes the bank and is visited with a tenth left. The visits up to date are made.
func steadyTown(date civil.Date, bank retailer.Bank) Input {
	depot := &retailer.Depot{Trucks: []retailer.Truck{{ID: "t1", Shift: civil.AllDay}}}
	for day := time.Monday; day <= time.Friday; day++ {
		depot.Calendar.Workdays |= 1 << day
	}
	in := Input{Depot: depot, Date: date, Served: map[string]int{}, Habit: Habit{LeftShare: 0.1, Unevenness: 0.5, Doubt: 0.1}}
	for i := range 400 {
		c := retailer.Customer{ID: fmt.Sprint(i)}
		c.SetBank(bank)
		last := depot.Calendar.Days(monday-2*cycleDays, 20)[i%20]
		for last+cycleDays < date {
			last += cycleDays
		}
		if c.Replaced = []civil.Date{last}; last+cycleDays == date {
			in.Served[c.ID] = c.Cylinders
		}
		o := stock.Outlook{First: date}
		for day := date; day <= date+useDays; day++ {
			o.AppendNormal(c.CapacityKg()*(1-0.9*float64(day-last)/cycleDays), 1)
		}
		in.Customers, in.Outlooks = append(in.Customers, c), append(in.Outlooks, o)
	}
	return in
}

var twoLarge = retailer.Bank{{Kg: 50, GrossKg: 88, Count: 2}}

func near(t *testing.T, what string, got int, want, share float64) {
	t.Helper()
	if math.Abs(float64(got)-want) > share*want {
		t.Errorf("%s: got %d, want about %g", what, got, want)
	}
}

func total(days []plan.Workload, kg string) plan.Span { return days[len(days)-1].SoFar[kg] }

func TestASteadyTownNeedsTheSameEveryDayAndNight(t *testing.T) {
	mixed := retailer.Bank{{Kg: 50, GrossKg: 88, Count: 2}, {Kg: 20, GrossKg: 40, Count: 1}}
	for date := monday; date < monday+5; date++ {
		in, sum := steadyTown(date, mixed), 0
		days := Forecast(in, Days)
		for i, day := range days {
			sum += day.BySize["50"]
			near(t, "stops", day.Stops, 20, 0.1)
			near(t, "large cylinders", day.BySize["50"], 40, 0.1)
			near(t, "load", int(day.LoadKg), 20*216, 0.1)
			if day.Date != in.Depot.Calendar.Days(date+1, Days)[i] || day.Cylinders != day.BySize["50"]+day.BySize["20"] || day.SoFar["50"].Expected != sum {
				t.Errorf("day %d does not add up: %+v", i, day)
			}
			if r := day.Range["20"]; r.Expected != day.BySize["20"] || !r.Holds(20) || r.Holds(10) || r.Holds(30) {
				t.Errorf("the range of 20 small cylinders is %+v", r)
			}
		}
		near(t, "ten days", total(days, "50").Expected, 400, 0.05)
	}
}

func TestTheGasDecidesWhateverTheRecordsLack(t *testing.T) {
	change := func(edit func(*retailer.Customer, *stock.Outlook)) plan.Span {
		in := steadyTown(monday, twoLarge)
		for i := range in.Customers {
			edit(&in.Customers[i], &in.Outlooks[i])
		}
		return total(Forecast(in, Days), "50")
	}
	usual := change(func(*retailer.Customer, *stock.Outlook) {})
	near(t, "with no sheet entered", change(func(c *retailer.Customer, _ *stock.Outlook) { c.Replaced = nil }).Expected, 400, 0.05)
	cold := change(func(_ *retailer.Customer, o *stock.Outlook) {
		for d := range o.ExpectedKg {
			o.ExpectedKg[d] -= o.ExpectedKg[0] - o.ExpectedKg[d]
		}
	})
	near(t, "with twice the use", cold.Expected, 800, 0.1)
	if width := func(s plan.Span) float64 { return float64(s.High-s.Low) / float64(s.Expected) }; width(cold) <= width(usual) {
		t.Errorf("a change of level gives the range %+v, and none gives %+v", cold, usual)
	}
	if gone := change(func(c *retailer.Customer, _ *stock.Outlook) { c.ActiveTo = monday - 1 }); gone != (plan.Span{}) {
		t.Errorf("customers who have left need %+v", gone)
	}
}

func TestADayWithNoTruckTakesNothingAndTheOthersMore(t *testing.T) {
	in := steadyTown(monday, twoLarge)
	in.Depot.Trucks[0].Closures = []civil.Date{monday + 2, monday + 3, monday + 4}
	days := Forecast(in, Days)
	if off := days[1]; off.Cylinders != 0 || off.Range["50"].High != 0 || off.SoFar["50"] != days[0].SoFar["50"] {
		t.Errorf("the day off has %+v", off)
	}
	if days[4].Cylinders <= 42 {
		t.Errorf("the day after has %d cylinders, as on any other", days[4].Cylinders)
	}
	in.Depot.Trucks = nil
	if days := Forecast(in, Days); len(days) != Days || days[0].Cylinders != 0 {
		t.Errorf("with no truck: %+v", days)
	}
}

func TestBothBanksAtOnceHalveTheStopsAndNotTheCylinders(t *testing.T) {
	c := retailer.Customer{ID: "a", ReserveCylinders: 2}
	c.SetBank(twoLarge)
	o := stock.Outlook{First: monday, ReserveKg: 100}
	for day := range useDays + 1 {
		o.AppendNormal(100-20*float64(day), 1)
	}
	in := steadyTown(monday, twoLarge)
	for i := range in.Customers {
		in.Customers[i], in.Outlooks[i] = c, o
	}
	in.Habit = Habit{UsesStandby: true}
	one := Forecast(in, Days)
	in.Habit.BothBanks = true
	both := Forecast(in, Days)
	near(t, "stops", both[7].Stops, float64(one[7].Stops)/2, 0.1)
	near(t, "cylinders", both[7].Cylinders, float64(one[7].Cylinders), 0.1)
}

func TestOneNightsWeatherMovesTheFiguresOnlyPartOfTheWay(t *testing.T) {
	lastNight := plan.Plan{Coming: Forecast(steadyTown(monday, twoLarge), Days)}
	moved := func(date civil.Date, moreUse float64) float64 {
		in := steadyTown(date, twoLarge)
		for _, o := range in.Outlooks {
			for d := range o.ExpectedKg {
				o.ExpectedKg[d] -= moreUse * (o.ExpectedKg[0] - o.ExpectedKg[d])
			}
		}
		alone := total(Forecast(in, Days), "50").Expected
		in.Foretold = lastNight.Foretold("")
		return float64(total(Forecast(in, Days), "50").Expected-400) / float64(alone-400)
	}
	if share := moved(monday+1, 0.25); share < 0.25 || share > 0.45 {
		t.Errorf("a cold forecast moves them %.2f of the way", share)
	}
	if share := moved(monday+1, 3); share < 0.7 {
		t.Errorf("four times the use moves them only %.2f of the way", share)
	}
	if share := moved(monday+21, 0.25); share != 1 {
		t.Errorf("a plan of three weeks ago holds them to %.2f of the way", share)
	}
}
