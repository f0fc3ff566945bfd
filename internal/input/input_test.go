package input

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func days(dates ...string) (list []civil.Date) {
	for _, d := range dates {
		list = append(list, day(d))
	}
	return list
}

func TestTinyRetailer(t *testing.T) {
	want := retailer.Records{
		Depot: retailer.Depot{ID: "north", At: geo.Point{Lat: 36, Lon: 140}, ReloadMin: 20, M3PerKg: 0.482, StopMin: 6, UsualTruckPriceMin: 15, Timezone: "Asia/Tokyo",
			Calendar: retailer.Calendar{Workdays: civil.MondayToFriday, Holidays: days("2024-11-04")},
			Trucks: []retailer.Truck{{ID: "t1", Shift: civil.Window{Start: civil.NewClock(7, 0), End: civil.NewClock(19, 0)},
				PayloadKg: 2900, MaxTrips: 3, Deck: []int{4, 2}, Closures: days("2024-11-22")}}},
		Customers: []retailer.Customer{
			{ID: "007", Name: "山田", At: geo.Point{Lat: 35.91, Lon: 140.125}, CylinderKg: 50, GrossKg: 88, Large: true, Cylinders: 2, ServiceMin: 10,
				Window: civil.Window{Start: civil.NewClock(9, 0), End: civil.NewClock(12, 0)}, ClosedDays: civil.NewWeekdays(time.Saturday, time.Sunday),
				Replaced: days("2024-10-03"), Forced: days("2024-11-06")},
			{ID: "B", At: geo.Point{Lat: 35.9, Lon: 140}, CylinderKg: 20, GrossKg: 40, Cylinders: 1, ServiceMin: 8, Window: civil.AllDay,
				Closures: days("2024-11-21"), Replaced: days("2024-10-29"), Held: days("2024-11-20")},
		},
		Meters: []retailer.Meter{
			{ID: "M1", CustomerID: "007", Smart: true, Readings: []retailer.Reading{{Date: day("2024-11-04"), M3: 1234}, {Date: day("2024-11-05"), M3: 1236.5}}},
			{ID: "M2", CustomerID: "B", Readings: []retailer.Reading{{Date: day("2024-10-20"), M3: 80}}},
		},
		Weather: []retailer.Weather{{Date: day("2024-11-04"), TempC: 7.6}, {Date: day("2024-11-06"), Issued: day("2024-11-05"), TempC: -1.5}},
	}
	got := read(t, nil, Options{})
	if diff := cmp.Diff(want, got.North); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]retailer.Reading{{Date: day("2024-11-04"), Kind: retailer.Usage, M3: 1.534}}, got.South.Meters[0].Readings); diff != "" {
		t.Error(diff)
	}
	wantFaults(t, got.Warnings)
}

func TestOptionalColumns(t *testing.T) {
	got := read(t, files{
		"customers/new.csv": "customer_id,lat,lon,cylinder_kg,cylinders,reserve_cylinders,depot_id,service_min,active_from,active_to,dry_day_price_min\n" +
			"B,35.9,140,20,1,2,south,0,2024-01-02,2025-03-04,90\n",
		"readings/a.csv": "meter_id,date,index_m3,new_index_m3,使用量\nM2,2024-11-01,95,0.5,15\n",
	}, Options{}).South
	c := got.Customers[0]
	if text := fmt.Sprint(c.ID, " ", c.ReserveCylinders, c.ServiceMin, c.ActiveFrom, c.ActiveTo, c.DryDayPriceMin); text != "B 2 0 2024-01-02 2025-03-04 90" {
		t.Errorf("the customer is %s", text)
	}
	if text := readings(got.Meters[0]); text != "10-20=80 11-01=95 11-01=0.5" {
		t.Errorf("the readings are %s", text)
	}
}

func TestRowsUnknownOnTheDayChangeNothing(t *testing.T) {
	opt := Options{Until: day("2024-11-05")}
	later := files{
		"readings.csv":     tiny["readings.csv"] + "M3,2024-11-05,,2\nM1,2024-11-06,broken,\nM9,2024-11-06,\"1,5\",\nM1,2024-11-07,1,2,3\n",
		"replacements.csv": tiny["replacements.csv"] + "B,2024-11-06\nnobody,2024-11-06\n",
		"weather.csv":      tiny["weather.csv"] + "2024-11-05,3,\n2024-11-07,warm,2024-11-06\n",
		"visits/a.csv":     "date,customer_id,meter_id,index_m3,done\n2024-11-06,B,M2,99,perhaps\n",
		"truth.parquet":    "never opened",
	}
	if diff := cmp.Diff(read(t, nil, Options{}), read(t, later, opt)); diff != "" {
		t.Error(diff)
	}
}

func TestRowOrderDoesNotMatter(t *testing.T) {
	conflicting := files{
		"customers.csv":    tiny["customers.csv"] + "B,35.9,140,20,1,,,,\n",
		"readings.csv":     tiny["readings.csv"] + "M1,2024-11-04,1234,\nM1,2024-11-05,1236,\nM3,2024-11-04,,2\n",
		"replacements.csv": "customer_id,date,done\nB,2024-10-29,yes\nB,2024-10-29,no\nB,2024-10-01,\n",
		"weather.csv":      tiny["weather.csv"] + "2024-11-04,5,\n",
		"overrides.csv":    tiny["overrides.csv"] + "2024-11-20,B,visit\n",
	}
	want := read(t, conflicting, Options{})
	b := want.North.Customers[1]
	got := fmt.Sprintln(readings(want.North.Meters[0]), readings(want.South.Meters[0]), b.Replaced, b.Missed, b.Forced, b.Held, want.North.Weather[0].TempC)
	if got != "11-04=1234 11-05=1236 11-04=2 [2024-10-01] [2024-10-29] [2024-11-20] [] 5\n" {
		t.Errorf("the conflicts are settled as %s", got)
	}
	wantFaults(t, want.Warnings, `row 3, column index_m3, value "1236.5": the file has two`, "2 is used for meter M3", "both made and not made", "two temperatures", "both visit and hold")

	random := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		for name, text := range conflicting {
			lines := strings.SplitAfter(text, "\n")
			random.Shuffle(len(lines)-1, func(i, j int) { lines[i+1], lines[j+1] = lines[j+1], lines[i+1] })
			conflicting[name] = strings.Join(lines, "")
		}
		shuffled := read(t, conflicting, Options{})
		if diff := cmp.Diff(want, shuffled, cmp.Comparer(func(a, b fault.Fault) bool { return a.Problem == b.Problem })); diff != "" {
			t.Fatal(diff)
		}
	}
}

func TestLaterFilesCorrectEarlierOnes(t *testing.T) {
	got := read(t, files{
		"readings/11-9.csv":        readingsHeader + "M1,2024-11-05,1237,\nM1,2024-11-09,1,\n",
		"readings/11-10.csv":       readingsHeader + "M1,2024-11-09,1250,\nM1,2024-11-10,2,\n",
		"readings/11-10 fixed.csv": readingsHeader + "M1,2024-11-10,1252,\n",
		"readings/~$11-10.xlsx":    "a spreadsheet's lock",
		"replacements/2024/10.csv": "customer_id,date,done\nB,2024-10-29,no\nB,2024-10-30,yes\n",
	}, Options{})
	b := got.North.Customers[1]
	if text := fmt.Sprintln(readings(got.North.Meters[0]), b.Replaced, b.Missed); text != "11-04=1234 11-05=1237 11-09=1250 11-10=1252 [2024-10-30] [2024-10-29]\n" {
		t.Errorf("got %s", text)
	}
	wantFaults(t, got.Warnings)
}

func TestDriverSheet(t *testing.T) {
	const sheet = "\ufeff日付,車両,顧客コード,本数,メーター番号,完了,指針\r\n2024-11-06,t1,'007,2,M1,済,1240\r\n2024-11-06,t1,'007,2,,,\r\n" +
		"2024-11-06,t1,B,1,M2,×,\r\n2024-11-06,t2,C,4,M3,,\r\n"
	for _, place := range []files{{"visits/a.csv": sheet}, {"readings/a.csv": sheet, "replacements/a.csv": sheet}} {
		got := read(t, place, Options{})
		text := fmt.Sprintln(readings(got.North.Meters[0]), got.North.Customers[0].Replaced, got.North.Customers[1].Missed, got.South.Customers[0].Replaced)
		if text != "11-04=1234 11-05=1236.5 11-06=1240 [2024-10-03 2024-11-06] [2024-11-06] []\n" {
			t.Errorf("got %s", text)
		}
		wantFaults(t, got.Warnings, "a.csv, row 5, column 完了: the stop is marked neither")
		wantFaults(t, read(t, place, Options{Until: day("2024-12-06")}).Warnings)
	}
}

func TestTruthAndDates(t *testing.T) {
	data := folder(t, files{"truth.csv": "meter_id,date,usage_m3\nM2,2024-12-01,0.7\n"})
	source := must(open(t, data, Options{Truth: true, Until: day("2024-11-04")}))
	if got := fmt.Sprintln(readings(must(source.Truth("north"))[1]), source.FirstReading, source.LastReading); got != "12-01=0.7 2024-10-20 2024-11-04\n" {
		t.Errorf("got %s", got)
	}
	if truth := must(must(open(t, data, Options{})).Truth("north")); truth != nil {
		t.Errorf("unasked, the truth is %v", truth)
	}
	if _, err := source.Records("west"); err == nil {
		t.Error("an unknown depot has records")
	}
}

func TestCalendarReadsClosuresAlone(t *testing.T) {
	data := folder(t, files{"customers.csv": "broken", "closures/holidays.csv": "国民の祝日・休日月日,国民の祝日・休日名称\n2024/11/3,文化の日\n"})
	got := must(ReadCalendar(t.Context(), data, must(ReadSettings(t.Context(), data, ""))))
	if diff := cmp.Diff(retailer.Calendar{Workdays: civil.MondayToFriday, Holidays: days("2024-11-03", "2024-11-04")}, got); diff != "" {
		t.Error(diff)
	}
}

// cutOff is a store that cannot serve one key.
type cutOff struct {
	store.Store
	key string
}

var errOutage = errors.New("connection refused")

func (c cutOff) Open(ctx context.Context, key string) (store.File, error) {
	if key == c.key {
		return nil, errOutage
	}
	return c.Store.Open(ctx, key)
}

func TestOutageIsNoFault(t *testing.T) {
	data := folder(t, files{"meters.csv": "bad input must not hide the outage"})
	for key := range tiny {
		_, err := open(t, cutOff{data, key}, Options{})
		if _, isFault := errors.AsType[*fault.Error](err); isFault || !errors.Is(err, errOutage) {
			t.Errorf("without %s: %v", key, err)
		}
	}
}

func TestSettingsElsewhere(t *testing.T) {
	data := folder(t, files{"lpgplan.yaml": absent, "other/a.yaml": tinySettings + "language: ja"})
	for _, config := range []string{data.URL("other/a.yaml"), "file://" + data.URL("other/a.yaml")} {
		if set, err := ReadSettings(t.Context(), data, config); set.Language != "ja" {
			t.Errorf("%s: %v", config, err)
		}
	}
	for _, config := range []string{"", data.URL("other"), data.URL("b.yaml")} {
		_, err := ReadSettings(t.Context(), data, config)
		if _, isFault := errors.AsType[*fault.Error](err); !isFault {
			t.Errorf("%q: %v", config, err)
		}
	}
}
