// Package forecasttest makes small towns whose true use is known, for tests of the forecasts.
package forecasttest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Today is the Tuesday on which a town is looked at.
var Today = civil.NewDate(2024, time.November, 19)

// A town is known from PastDays before Today to FutureDays after it.
const (
	PastDays   = 300
	FutureDays = 14
)

// Town is a depot whose customers have one meter each, and a 1,000 kg bank
// that was replaced 35 days before Today. A kg is one m3.
type Town struct {
	retailer.Records
	use []func(civil.Date) float64
}

// NewTown returns a town with weather, forecasts that come true, and no customers.
func NewTown() *Town {
	t := &Town{Records: retailer.Records{Depot: retailer.Depot{M3PerKg: 1, Calendar: retailer.Calendar{Workdays: civil.MondayToFriday}}}}
	t.Depot.At.Lat = 36
	for day := Today - PastDays; day < Today+FutureDays; day++ {
		t.Weather = append(t.Weather, retailer.Weather{Date: day, TempC: TempC(day)})
		if day >= Today {
			t.Weather = append(t.Weather, retailer.Weather{Date: day, Issued: Today, TempC: TempC(day)})
		}
	}
	return t
}

// TempC returns a day's temperature: the seasons, and spells of a few days.
func TempC(day civil.Date) float64 {
	d := float64(day.Sub(civil.NewDate(2024, time.July, 28)))
	return 14 + 10*math.Cos(2*math.Pi*d/365) + 2.5*math.Sin(d/2.3) + 1.5*math.Sin(d/1.1)
}

// Add adds a customer whose meter is read every so many days, counted back from
// age days before Today, and returns the customer's index. Read daily, it is smart.
func (t *Town) Add(every, age int, use func(civil.Date) float64) int {
	i := len(t.Customers)
	m := retailer.Meter{ID: fmt.Sprintf("M%04d", i), CustomerID: fmt.Sprintf("C%04d", i), Smart: every == 1}
	var index float64
	for day := Today - PastDays; day <= Today+FutureDays; day++ {
		if (Today.Sub(day)-age)%every == 0 && (day <= Today.Add(-age) || day > Today) {
			m.Readings = append(m.Readings, retailer.Reading{Date: day, M3: index})
		}
		index += use(day)
	}
	t.Customers = append(t.Customers, retailer.Customer{ID: m.CustomerID, CylinderKg: 500, Cylinders: 2, Replaced: []civil.Date{Today - 35}})
	t.Meters, t.use = append(t.Meters, m), append(t.use, use)
	return i
}

// AddHomes adds n heated homes of different sizes, read every so many days.
func (t *Town) AddHomes(n, every int) {
	for range n {
		seed := len(t.Customers)
		size, baseC := 0.5+float64(seed%7)/5, 13+float64(seed%5)
		t.Add(every, seed%every, Noisy(seed, func(day civil.Date) float64 { return size * (0.3 + 0.12*max(baseC-TempC(day), 0)) }))
	}
}

// Noisy scatters each day's use by a quarter, the same way at every call.
func Noisy(seed int, use func(civil.Date) float64) func(civil.Date) float64 {
	return func(day civil.Date) float64 {
		return use(day) * max(1+rand.New(rand.NewPCG(uint64(seed), uint64(day)*0x9e3779b97f4a7c15)).NormFloat64()/4, 0)
	}
}

// Steady returns a use that never changes.
func Steady(m3 float64) func(civil.Date) float64 { return func(civil.Date) float64 { return m3 } }

// StockKg returns a customer's true stock at the start of day.
func (t *Town) StockKg(customer int, day civil.Date) float64 {
	c := &t.Customers[customer]
	kg := c.CapacityKg()
	for d := c.LastReplaced(day); d < day; d++ {
		kg -= t.use[customer](d)
	}
	return kg
}
