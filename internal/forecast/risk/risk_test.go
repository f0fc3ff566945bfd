package risk_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/forecast/risk"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/model/stock"
)

var monday = civil.NewDate(2024, time.November, 4)

// rate rates a 100 kg bank that holds startKg on Monday and loses 10 kg a day.
func rate(c retailer.Customer, startKg, sdKg float64, p risk.Params) stock.Rating {
	depot := retailer.Depot{Trucks: []retailer.Truck{{}}, Calendar: retailer.Calendar{Workdays: civil.MondayToFriday}}
	c.CylinderKg, c.Cylinders = 50, 2
	o := stock.Outlook{First: monday, ReserveKg: c.ReserveKg()}
	for d := range 8 {
		o.AppendNormal(startKg-10*float64(d), sdKg)
	}
	return risk.Rate(&depot, []retailer.Customer{c}, []stock.Outlook{o}, p)[0]
}

func TestClassesFromMondayToMonday(t *testing.T) {
	for name, c := range map[string]struct {
		customer retailer.Customer
		startKg  float64
		dLbd     int
		want     string
	}{
		"empty during Thursday":             {startKg: 35, want: "llmhhhhh"},
		"Friday must cover the weekend":     {startKg: 65, want: "llllhhhh"},
		"moderate d_lbd days before":        {startKg: 65, dLbd: 2, want: "llmmhhhh"},
		"d_lbd sees past the outlook's end": {startKg: 98, dLbd: 2, want: "lllllllm"},
		"closed on Thursday and Friday":     {retailer.Customer{ClosedDays: civil.NewWeekdays(time.Thursday, time.Friday)}, 65, 0, "llhhhhhh"},
		"held on Friday":                    {retailer.Customer{Held: []civil.Date{monday + 4}}, 65, 0, "lllhhhhh"},
		"never open":                        {retailer.Customer{ClosedDays: 0x7f}, 95, 0, "hhhhhhhh"},
		"leaves before the gas ends":        {retailer.Customer{ActiveTo: monday + 4}, 65, 0, "llllllll"},
		"not supplied yet":                  {retailer.Customer{ActiveFrom: monday + 3}, 0, 2, "lllhhhhh"},
		"the reserve puts off running dry":  {retailer.Customer{ReserveCylinders: 1}, 25, 0, "lmmmmmmh"},
	} {
		p := risk.PaperParams()
		p.DLbd = c.dLbd
		var got strings.Builder
		for _, class := range rate(c.customer, c.startKg, 0, p).Class {
			got.WriteByte(class[0])
		}
		if got.String() != c.want {
			t.Errorf("%s: got %s, want %s", name, got.String(), c.want)
		}
	}
}

func TestRiskIsTheChanceOfBeingShortAtTheNextVisit(t *testing.T) {
	p := risk.PaperParams()
	p.AlphaHigh = 0.05
	// On Tuesday morning 10 kg are expected: one standard deviation above 5 kg.
	if got := rate(retailer.Customer{}, 20, 5, p).Risk[0]; math.Abs(got-0.158655) > 1e-5 {
		t.Errorf("risk is %v, want 0.158655", got)
	}
}

func TestCheckNamesEveryBadKey(t *testing.T) {
	for _, p := range []risk.Params{risk.PaperParams(), risk.DefaultParams()} {
		if err := p.Check(); err != nil {
			t.Error(err)
		}
	}
	err := risk.Params{AlphaHigh: 7, QHigh: math.NaN(), AlphaMdr: -1, DLbd: -1}.Check()
	for _, key := range []string{"alpha_high", "q_high", "alpha_mdr", "q_mdr", "d_lbd"} {
		if err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%v does not name %s", err, key)
		}
	}
}
