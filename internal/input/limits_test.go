package input

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
)

const smallTruck = `  - {id: K03, depot: north, start: "08:00", end: "17:00", payload_kg: 350, deck: [4, 2]}` + "\n"

// limited gives customer 007 some cells under some headers, and the north a second truck.
func limited(headers, cells string) files {
	none := strings.Repeat(",", strings.Count(headers, ",")+1)
	return files{"lpgplan.yaml": tinySettings + smallTruck,
		"customers.csv": "customer_id,lat,lon,cylinder_kg,cylinders," + headers + "\n007,35.9,140,50,2," + cells + "\nB,35.9,140,20,1" + none + "\nC,35.1,140,50,4" + none + "\n"}
}

func TestWindowsAreReadAsPeopleWriteThem(t *testing.T) {
	for written, want := range map[string]string{
		"09:00-12:00;14:00-17:00":     "09:00-12:00;14:00-17:00",
		`"14:00 - 17:00, 9:00-12:00"`: "09:00-12:00;14:00-17:00",
		"9:00-12:00 14:00-17:00;":     "09:00-12:00;14:00-17:00",
		"９：００～１２：００、１４：００〜１７：００": "09:00-12:00;14:00-17:00",
		"9時から11時半まで・午後2時~":       "09:00-11:30;14:00-24:00",
		"0900-1200/1100-1300":    "09:00-13:00",
		"午前;18:00-00:00":         "00:00-12:00;18:00-24:00",
		"指定なし":                   "00:00-24:00",
	} {
		got := read(t, limited("配送可能時間帯", written), Options{})
		if windows := got.North.Customers[0].Windows().String(); windows != want {
			t.Errorf("%s: got %s, want %s", written, windows, want)
		}
		wantFaults(t, got.Warnings)
	}
	for _, bad := range []string{"12:00-09:00", "09:00", "9-12;lunch", "09:00-25:00", "2024-09-12", ";"} {
		wantErrors(t, limited("windows", bad), fmt.Sprintf("row 2, column windows, value %q: this is not a list of windows", bad))
	}
	wantFaults(t, read(t, limited("windows,window_start", "9-12;14-17,10:00"), Options{}).Warnings, "say otherwise")
}

func TestTrucksThatMayComeAndTheUsualOne(t *testing.T) {
	for cells, want := range map[string][]string{
		"t1;K03,K03": {"[K03 t1] K03"},
		"Ｔ１、k03,T1":  {"[K03 t1] t1"},
		"全車,":        {"[] "},
		"t1;t9,t8":   {"[t1] ", "no truck t9", "no truck t8"},
		"K03,t1":     {"[K03] ", "not among those that may come"},
	} {
		got := read(t, limited("配送可能車両,担当車両", cells), Options{})
		if c := got.North.Customers[0]; fmt.Sprint(c.Trucks, " ", c.UsualTruck) != want[0] {
			t.Errorf("%s: got %v and %q", cells, c.Trucks, c.UsualTruck)
		}
		wantFaults(t, got.Warnings, want[1:]...)
	}
	wantErrors(t, limited("trucks", "t9"), `column trucks, value "t9": the settings have no such truck`)
	if south := read(t, limited("trucks", "t2"), Options{}).South.Customers; south[0].ID != "007" {
		t.Error("a customer with no depot_id is not of the depot whose truck may come")
	}
	wantFaults(t, read(t, limited("trucks,depot_id", "t2,north"), Options{}).Warnings, "cannot be visited")
}

func TestAnOverridePinsAVisit(t *testing.T) {
	pinning := func(rows string) files {
		all := limited("trucks", "")
		all["overrides.csv"] = "日付,顧客コード,指示,指定車両\n" + rows
		return all
	}
	date := day("2024-11-06")
	for rows, want := range map[string][]string{
		"2024-11-06,007,visit,K03\n2024-11-06,007,visit,\n":   {"K03"},
		"2024-11-06,007,hold,K03\n":                           {""},
		"2024-11-06,007,visit,K03\n2024-11-06,007,visit,t1\n": {"t1", "this later one counts"},
		"2024-11-06,007,visit,t2\n":                           {"t2", "not of the customer's depot"},
		"2024-10-01,007,visit,sold\n":                         {""},
	} {
		got := read(t, pinning(rows), Options{Until: date - 1})
		if pinned := got.North.Customers[0].PinnedTo(date); pinned != want[0] {
			t.Errorf("%q: pinned to %q", rows, pinned)
		}
		wantFaults(t, got.Warnings, want[1:]...)
	}
	unknown := pinning("2024-11-06,007,visit,t9\n")
	wantErrors(t, unknown, `row 2, column 指定車両, value "t9": the settings have no such truck`)
	if c := read(t, unknown, Options{SkipBadRows: true, Until: date - 1}).North.Customers[0]; !c.MustVisit(date) || len(c.Pins) > 0 {
		t.Errorf("a pin that is set aside leaves %v and %v, not a visit by any truck", c.Forced, c.Pins)
	}
}

func TestClosuresForAPartOfADay(t *testing.T) {
	closing := func(rows string) files {
		return files{"closures.csv": "date,customer_id,truck_id,until,開始時刻,終了時刻\n" + rows}
	}
	got := read(t, closing("2024-11-05,,t1,2024-11-06,13:00,\n2024-11-06,,t1,,,09:00\n2024-11-07,,,,10:00,11:30\n"+
		"2024-11-08,,t1,,00:00,00:00\n2024-11-05,007,,,10:00,11:00\n2024-11-06,007,,,,12:00\n"), Options{})
	wantFaults(t, got.Warnings)
	depot, c := got.North.Depot, &got.North.Customers[0]
	for date, want := range map[string]string{
		"2024-11-05": "07:00-13:00 visits 09:00-10:00;11:00-12:00 true",
		"2024-11-06": "09:00-13:00 visits  false",
		"2024-11-07": "07:00-10:00;11:30-19:00 visits 09:00-12:00 true",
		"2024-11-08": " visits 09:00-12:00 false",
	} {
		var hours civil.Windows
		for _, truck := range depot.TrucksOn(day(date)) {
			hours = truck.Hours()
		}
		if text := fmt.Sprint(hours, " visits ", c.WindowsOn(day(date)), depot.CanVisit(c, day(date))); text != want {
			t.Errorf("%s: got %q, want %q", date, text, want)
		}
	}
	if south := got.South.Depot.TrucksOn(day("2024-11-07")); len(south) != 1 || len(south[0].Off) != 1 {
		t.Errorf("the company's hours off do not reach the other depot: %+v", south)
	}
	wantErrors(t, closing("2024-11-05,,t1,,22:00,06:00\n"), `row 2, column 終了時刻, value "06:00": the closure does not end after it starts`)
	wantErrors(t, closing("2024-11-05,,t1,,lunch,\n"), `row 2, column 開始時刻, value "lunch"`)
}
