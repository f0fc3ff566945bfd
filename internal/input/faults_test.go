package input

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func adding(name, rows string) files { return files{name: tiny[name] + rows} }

func TestEveryErrorAtOnce(t *testing.T) {
	wantErrors(t, files{
		"customers.csv":    tiny["customers.csv"] + "D,95,140,30,0,,12:00,9:00,someday\nB,35,140,20,1,,,,\nE,140,35,50,two,,,,\n",
		"meters.csv":       tiny["meters.csv"] + "M4,D,clever\n",
		"readings.csv":     tiny["readings.csv"] + "M4,2024-02-30,1,\nM1,2024-11-06,1,234,5\n",
		"replacements.csv": absent,
		"weather.csv":      "date,celsius\n",
	},
		"replacements: the table is missing",
		`customers.csv, row 5, column lat, value "95": this is no latitude; give degrees from -90 to 90`,
		`column cylinders, value "0": the number is out of range`, "no cylinder of this size", "does not end after it starts", "not days of the week",
		"row 6, column customer_id, value \"B\": the customer is listed twice, with different values; keep this row or row 3",
		"lat and lon seem swapped; swap them for customer E", "this is not a number",
		"write smart or conventional", `readings.csv, row 6, column date, value "2024-02-30"`, "row 7, value \"5\": the row has more cells",
		`weather.csv, row 1, column temp_c: the column is missing; add it, or name your header for it in the settings: columns: {weather: {temp_c: HEADER}} (not recognised: ["celsius"])`)
}

func TestErrors(t *testing.T) {
	for want, changes := range map[string]files{
		"the nearest name is south":              {"customers/a.csv": "customer_id,lat,lon,cylinder_kg,cylinders,depot_id\nD,35,140,50,1,suoth\n"},
		"the meter is listed twice":              adding("meters.csv", "M1,B,smart\n"),
		"column lon: a value is required":        adding("customers.csv", "D,35,,50,1\n"),
		"an ID is required":                      adding("replacements.csv", ",2024-01-01\n"),
		"two columns have this header":           {"weather.csv": "date,temp_c,Temp C\n"},
		"would stop the whole company":           {"closures.csv": "date,custmer\n2024-11-21,B\n"},
		"the file is empty":                      {"readings.csv": ""},
		"neither yes nor no":                     {"replacements.csv": "customer_id,date,done\nB,2024-10-29,x\n"},
		"files of this kind are not read":        {"readings/a.xls": "old"},
		"the content is not what":                {"readings/a.parquet": ""},
		"no meter of this table is in":           {"readings.csv": readingsHeader + "007,2024-11-04,1,\nB,2024-11-04,1,\n"},
		"opened in the wrong encoding":           {"weather.csv": "ï»¿æ—¥ä»˜,æ°—æ¸©\n"},
		"its encoding is mixed":                  replacing("customers.csv", "山田", "Täbö Riçbü\xff"),
		"column meter_id: the column is missing": {"readings.csv": "Zähler,2024-11-04,2024-11-05,2024-11-06\n"},
		"the table has no customers":             {"customers.csv": customersHeader},
	} {
		wantErrors(t, changes, want)
	}
}

func TestRepeatsAreCounted(t *testing.T) {
	_, err := open(t, folder(t, adding("readings.csv", strings.Repeat("M1,never,1,\n", 2*mostBadRows))), Options{})
	if text := err.Error(); strings.Count(text, "\n") != mostOfAKind+1 || !strings.Contains(text, "99981 more like this") || !strings.Contains(text, "reading stopped") {
		t.Errorf("got %s", text)
	}
}

func TestWarnings(t *testing.T) {
	moved := func(place string) files {
		return files{"customers.csv": strings.Replace(tiny["customers.csv"], "35.9,140", place, 1)}
	}
	inBelgium := files{"lpgplan.yaml": strings.NewReplacer("lat: 36, lon: 140", "lat: 51, lon: 4", "lat: 35, lon: 140", "lat: 50, lon: 4").Replace(tinySettings),
		"customers.csv": customersHeader + "007,51,4,50,2\nB,4,51,20,1\nC,50,4,50,4\n"}
	for want, changes := range map[string]files{
		`value "M9": this meter is not in meters`:                                          adding("readings.csv", "M9,2024-11-04,1,\nM9,2024-11-05,2,\n"),
		`so its rows are left out; customers has "007": keep the ID`:                       adding("replacements.csv", "7,2024-11-04\n"),
		`value "Z": this customer is not in customers`:                                     {"meters.csv": tiny["meters.csv"] + "M9,Z,smart\n", "readings/a.csv": readingsHeader + "M9,2024-11-04,1,\n"},
		"this truck is not in the settings":                                                adding("closures.csv", "2024-11-25,,t9\n"),
		"the reading is negative":                                                          adding("readings.csv", "M3,2024-11-05,,-1\n"),
		"the year is not believable":                                                       adding("readings.csv", "M1,1924-11-06,1,\n"),
		"taken as that of one day":                                                         {"readings/a.csv": "meter_id,date,使用量\nM2,2024-11-01,15\n"},
		"the use since the one before":                                                     adding("readings.csv", "M2,2024-09-01,,15\nM2,2024-08-01,,14\n"),
		"no day's mean temperature":                                                        adding("weather.csv", "2024-11-01,-999,\n"),
		`value "D": the customer has no meter`:                                             adding("customers.csv", "D,35,140,50,1\n"),
		`value "B": the customer is far from its depot; check lat and lon: it lies 500 km`: moved("40.5,140"),
		`value "B": the customer's lat and lon seem swapped`:                               inBelgium,
		"closed on every working day":                                                      {"customers/a.csv": customersHeader + "B,35.9,140,20,1,,,,mon-fri\n"},
		"if it means issued, rename it":                                                    {"weather.csv": "date,temp_c,isued\n"},
		"readings_2023.csv: this is not read":                                              {"readings_2023.csv": readingsHeader},
		"weather.csv are both read":                                                        {"weather.tsv": "date\ttemp_c\n2024-11-04\t7\n"},
		"readings/a.csv: the file is empty":                                                {"readings/a.csv": ""},
	} {
		wantFaults(t, read(t, changes, Options{}).Warnings, want)
	}
}

func TestWarningsGoToTheirDepot(t *testing.T) {
	source := must(open(t, folder(t, adding("readings.csv", "M9,2024-11-05,,1\nM3,2024-11-05,,-1\n")), Options{}))
	wantFaults(t, source.WarningsFor("north"), "M9")
	wantFaults(t, source.WarningsFor("south"), "M9", "M3")
}

func TestDescribe(t *testing.T) {
	var out strings.Builder
	err := Describe(t.Context(), &out, folder(t, files{"replacements.csv": "顧客コード;交換日;担当\n7;2024/10/3;a\nB;soon;b\nC;2024/10/9;c\n"}), "")
	for _, want := range []string{"2 depots, 2 trucks", "readings 4 2024-10-20 to 2024-11-05 readings.csv (text, UTF-8, commas)", "north 1 2 2 1 0 2",
		`"交換日" is date`, `"担当" is ignored`, "leading zeros", "1 error and 1 warning.", "Mend this first: replacements.csv, row 3"} {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) || err == nil {
			t.Errorf("%q or the error (%v) is missing from\n%s", want, err, &out)
		}
	}
}

func TestInit(t *testing.T) {
	data := must(store.Open(t.Context(), t.TempDir()))
	const own = "customer_id\tlat\tlon\tcylinder_kg\tcylinders\nA\t35.7\t140.1\t50\t2\n"
	must(0, store.PutBytes(t.Context(), data, "Customers.tsv", []byte(own)))
	must(0, Init(t.Context(), data))
	wantFaults(t, must(open(t, data, Options{})).Warnings, "the customer has no meter")
	if _, err := store.Get(t.Context(), data, "customers.csv"); err == nil {
		t.Error("an empty table is written beside the user's own")
	}
	must(0, store.PutBytes(t.Context(), data, "lpgplan.yaml", []byte("mine")))
	if err := Init(t.Context(), data); err == nil || string(must(store.Get(t.Context(), data, "lpgplan.yaml"))) != "mine" {
		t.Errorf("a second run gave %v, or overwrote the settings", err)
	}
}

func TestABadTruthTableHoldsUpNoPlan(t *testing.T) {
	var out strings.Builder
	err := Describe(t.Context(), &out, folder(t, files{"truth.csv": "meter_id,date,usage_m3\nM2,soon,0.7\n"}), "")
	if err == nil || !strings.Contains(out.String(), "A plan can be made, but no evaluation.") || strings.Contains(err.Error(), "--skip-bad-rows") {
		t.Errorf("%v, after\n%s", err, &out)
	}
}
