package input

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func withBank(cells string) files {
	return files{"customers.csv": "customer_id,lat,lon,cylinder_kg,cylinders,bank,reserve_cylinders\n007,35.9,140," + cells + "\nB,35.9,140,20,1,,\nC,35.1,140,50,4,,\n"}
}

func TestABankMayMixSizes(t *testing.T) {
	for cells, want := range map[string]string{
		",,50x1+20x1,2":      "50x1+20x1 holds 70+70, loads 128 as 1 large and 1 small",
		",,20kg×2本＋５０ｋｇ×1本,": "50x1+20x2 holds 90+0, loads 168 as 1 large and 2 small",
		",,50x1 + 50x1,":     "50x2 holds 100+0, loads 176 as 2 large and 0 small",
		"50kg×2,,,2":         "50x2 holds 100+100, loads 176 as 2 large and 0 small",
		"50,2,50X1+20X1,":    "50x1+20x1 holds 70+0, loads 128 as 1 large and 1 small",
	} {
		got := read(t, withBank(cells), Options{})
		c := got.North.Customers[0]
		large, small := c.Deck()
		if text := fmt.Sprintf("%s holds %g+%g, loads %g as %d large and %d small", c.Bank(), c.CapacityKg(), c.ReserveKg(), c.LoadKg(), large, small); text != want {
			t.Errorf("%s: got %s, want %s", cells, text, want)
		}
		wantFaults(t, got.Warnings)
	}
	alone := files{"customers.csv": "顧客コード,緯度,経度,容器構成\n007,35.9,140,50x1+20x1\nB,35.9,140,20x1\nC,35.1,140,50x4\n"}
	if kg := read(t, alone, Options{}).North.Customers[0].CapacityKg(); kg != 70 {
		t.Errorf("a table with no cylinder_kg gives %g kg", kg)
	}
	wantFaults(t, read(t, withBank("50,3,50x1+20x1,"), Options{}).Warnings, "says otherwise")
	wantErrors(t, withBank(",,2x50,"), `row 2, column bank, value "2x50": the settings have no cylinder of this size`)
	wantErrors(t, withBank(",,50x0,"), "as 50x1+20x1")
	wantErrors(t, withBank(",,big,"), "as 50x1+20x1")
}

func TestBothBanksTakeTwiceTheCylindersAndLonger(t *testing.T) {
	one := read(t, withBank(",,50x1+20x1,2"), Options{}).North.Customers[0]
	both := one.WithBothBanks()
	if got := fmt.Sprint(both.Bank(), both.Cylinders, both.LoadKg(), both.ServiceMin-one.ServiceMin, one.Bank()); got != "50x2+20x2 4 256 4 50x1+20x1" {
		t.Error(got)
	}
}

const swapsHeader = "customer_id,date,done,time,cylinder_kg,cylinders,bank,left_kg\n"

func TestAReplacementHoldsWhatWasPutIn(t *testing.T) {
	date := day("2024-10-03")
	for rows, c := range map[string]struct {
		want    retailer.Swap
		warning string
	}{
		",,,,,":               {},
		"yes,14:05,20,2,,3.5": {want: retailer.Swap{Time: civil.NewClock(14, 5), CylinderKg: 20, Cylinders: 2, Weighed: true, LeftKg: 3.5}},
		",,,4,,0":             {want: retailer.Swap{Cylinders: 4, Weighed: true}},
		",,,,,-0.2":           {want: retailer.Swap{Weighed: true}},
		",,50,2,50x1+20x1,":   {want: retailer.Swap{CylinderKg: 35, Cylinders: 2}},
		",,,4,50x1+20x1,":     {want: retailer.Swap{CylinderKg: 35, Cylinders: 4}},
		",,30,2,,":            {retailer.Swap{CylinderKg: 30, Cylinders: 2}, "taken as written"},
		",,,1,50x1+20x1,":     {retailer.Swap{CylinderKg: 35, Cylinders: 1}, "the lower number counts"},
		",午前,20,,,":           {retailer.Swap{CylinderKg: 20}, "cannot be read as time"},
		",,20,2,left,":        {retailer.Swap{CylinderKg: 20, Cylinders: 2}, "cannot be read as bank"},
		",,,,,176":            {warning: "more gas than the site holds"},
		",,,20,,":             {retailer.Swap{Cylinders: 20}, "more cylinders than both banks"},
		// A sheet has a row for each meter of a stop.
		",,50,2,,\n007,2024-10-03,,,50,2,,7": {want: retailer.Swap{CylinderKg: 50, Cylinders: 2, Weighed: true, LeftKg: 7}},
		",,20,2,,\n007,2024-10-03,,,50,2,,":  {retailer.Swap{CylinderKg: 20, Cylinders: 2}, "the one with less gas counts"},
	} {
		got := read(t, files{"replacements.csv": swapsHeader + "007,2024-10-03," + rows + "\n"}, Options{})
		c.want.Date = date
		if diff := cmp.Diff(c.want, got.North.Customers[0].SwapOn(date)); diff != "" {
			t.Errorf("%s: %s", rows, diff)
		}
		if c.warning == "" {
			wantFaults(t, got.Warnings)
		} else {
			wantFaults(t, got.Warnings, c.warning)
		}
	}
	none := read(t, files{"replacements.csv": swapsHeader + "007,2024-10-03,,,,0,,\n"}, Options{}).North.Customers[0]
	if len(none.Replaced) != 0 || len(none.Missed) != 1 {
		t.Errorf("a stop with no cylinders is replaced %v and missed %v", none.Replaced, none.Missed)
	}
	wantErrors(t, files{"replacements.csv": swapsHeader + "007,2024-10-03,,,500,2,,\n"}, "no cylinder of this size")
	wantErrors(t, files{"replacements.csv": swapsHeader + "007,2024-10-03,,,,,,some\n"}, "column left_kg")
}

func TestAColumnThatMeansSomethingElseCostsNoRow(t *testing.T) {
	got := read(t, files{
		"customers.csv":    "customer_id,lat,lon,cylinder_kg,cylinders,bank\n007,35.9,140,50,2,Mizuho\nB,35.9,140,20,2,50kg\nC,35.1,140,50,2,50kg×4\n",
		"meters.csv":       "meter_id,customer_id,kind,取付日,removed\nM1,007,smart,H28.4,no\nM2,B,conventional,,\nM3,C,smart,,\n",
		"replacements.csv": "customer_id,date,残量,容量\n007,2024-10-03,10%,100\n",
	}, Options{})
	wantFaults(t, got.Warnings, "as bank", "for now 50x2 counts", "as fitted", "as removed", "as left_kg", "as cylinder_kg")
	a, b, c := got.North.Customers[0], got.North.Customers[1], got.South.Customers[0]
	if text := fmt.Sprint(a.CapacityKg(), b.CapacityKg(), c.CapacityKg(), a.Replaced, len(a.Swaps)); text != "100 40 100 [2024-10-03] 0" {
		t.Error(text)
	}
}

func TestAColumnOfZerosIsNoWeighing(t *testing.T) {
	table := files{"customers.csv": tiny["customers.csv"], "meters.csv": tiny["meters.csv"], "replacements.csv": "customer_id,date,left_kg\n"}
	for n := range 5 {
		table["customers.csv"] += fmt.Sprintf("%d,35.9,140,20,1,,,,\n", n)
		table["meters.csv"] += fmt.Sprintf("N%d,%[1]d,smart\n", n)
		for month := range 4 {
			table["replacements.csv"] += fmt.Sprintf("%d,2024-%02d-01,0\n", n, 7+month)
		}
	}
	got := read(t, table, Options{})
	wantFaults(t, got.Warnings, "all 20 weights are 0")
	table["replacements.csv"] += "B,2024-10-29,1.5\n"
	varied := read(t, table, Options{})
	wantFaults(t, varied.Warnings)
	if date := day("2024-10-01"); got.North.Customers[0].SwapOn(date).Weighed || !varied.North.Customers[0].SwapOn(date).Weighed {
		t.Error("a 0 must count as a weight where others differ from it, and only there")
	}
}

func TestMetersAreFittedAndRemoved(t *testing.T) {
	const header, others = "meter_id,customer_id,kind,取付日,取外日\n", "M2,B,conventional,,\nM3,C,smart,,\n"
	m := read(t, files{"meters.csv": header + "M1,007,smart,2017-04-01,2024-11-13\n" + others}, Options{}).North.Meters[0]
	if m.Fitted != day("2017-04-01") || m.Removed != day("2024-11-13") {
		t.Errorf("fitted %s, removed %s", m.Fitted, m.Removed)
	}
	wantErrors(t, files{"meters.csv": header + "M1,007,smart,2024-11-13,2017-04-01\n" + others}, "removed before it is fitted")
}

func TestSightingsAreKnownFromTheirDate(t *testing.T) {
	const header = "customer_id,date,seen,until\n"
	table := files{"sightings.csv": header + "007,2024-11-06,no_gas,\n007,2024-11-02,away,2024-11-30\n007,2024-11-05,ガス切れ,\n007,2024-11-02,不在,2024-11-04\n"}
	got := read(t, table, Options{Until: day("2024-11-05")})
	want := []retailer.Sighting{{Date: day("2024-11-02"), Seen: retailer.Away, Until: day("2024-11-04")}, {Date: day("2024-11-05"), Seen: retailer.NoGas}}
	if diff := cmp.Diff(want, got.North.Customers[0].Sightings); diff != "" {
		t.Error(diff)
	}
	wantFaults(t, got.Warnings)
	wantFaults(t, read(t, files{"sightings.csv": header + "B,2024-11-05,away,\nB,2024-11-04,On Reserve,\n"}, Options{}).Warnings, "no last day", "no standby bank")
	wantFaults(t, read(t, files{"sightings.csv": header + "B,2024-10-05,away,2025-10-20\n"}, Options{Until: day("2024-11-05")}).Warnings, "over three months")
	wantErrors(t, files{"sightings.csv": header + "B,2024-11-05,empty,\n"}, `row 2, column seen, value "empty"`)
	wantErrors(t, files{"sightings.csv": header + "B,2024-11-05,away,2024-11-01\n"}, "ends before it starts")
}

func TestAReplacementTypedAYearAheadIsNamed(t *testing.T) {
	table := files{"replacements.csv": "customer_id,date\n007,2024-09-03\n007,2024-10-03\nC,2024-10-15\nB,2024-09-29\nB,2025-10-29\n"}
	for _, opt := range []Options{{}, {Until: day("2024-11-05")}} {
		wantFaults(t, read(t, table, opt).Warnings, `replacements.csv, row 6, column date, value "2025-10-29"`)
	}
}

func TestABlankLineOfAnotherSheetSaysNothingOfWhatWasPutIn(t *testing.T) {
	const header = "date,customer_id,meter_id,index_m3,done,cylinders,cylinder_kg\n"
	got := read(t, files{
		"visits/a.csv": header + "2024-11-06,007,M1,,,1,50\n2024-11-06,007,,,yes,,\n",
		"visits/b.csv": header + "2024-11-06,007,M1,,,2,50\n",
	}, Options{})
	wantSame(t, retailer.Swap{Date: day("2024-11-06"), Cylinders: 1, CylinderKg: 50}, got.North.Customers[0].SwapOn(day("2024-11-06")))
}

func TestAnIndexAloneIsNoReplacement(t *testing.T) {
	got := read(t, files{"visits/a.csv": "date,customer_id,meter_id,index_m3,done\n2024-11-06,B,M2,99,\n"}, Options{})
	wantSame(t, days("2024-10-29"), got.North.Customers[1].Replaced)
	wantSame(t, "10-20=80 11-06=99", readings(got.North.Meters[1]))
	wantFaults(t, got.Warnings, "marked neither")
}
