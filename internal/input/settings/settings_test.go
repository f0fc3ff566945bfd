package settings

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/japanese"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const least = `cylinders: [{kg: 50, gross_kg: 88, size: large}]
depots: [{id: 007, lat: 35.7, lon: 140.1}]
trucks:
  - &first {id: t1, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}
`

const most = least + `  - {<<: *first, id: t2, break: {min: 45, from: "11:30", to: "14:00"}}
workdays: [mon, sat]
policies: {careful: {base: default, horizon: 5, on: true}}
input: {encoding: cp932, date_order: DMY, decimal_mark: ","}
columns:
  meters: {customer_id: Owner}
  customer_id: Account
  Y: lat
`

func parse(t *testing.T, text string) Settings {
	t.Helper()
	set, err := Parse(FileName, []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestDefaults(t *testing.T) {
	want := Settings{Timezone: "Asia/Tokyo", Language: "en", M3PerKg: 0.482, UsualTruckPriceMin: 15, Workdays: civil.MondayToFriday,
		Cylinders: []Cylinder{{50, 88, "large"}}, Service: Service{StopMin: 6, CylinderMin: 2},
		Travel: Travel{Provider: "straight", SpeedKmh: 30, Detour: 1.3, MaxSnapM: 1000, Timezone: "Asia/Tokyo"},
		Depots: []Depot{{"007", 35.7, 140.1, 20}},
		Trucks: []Truck{{ID: "t1", Depot: "007", Start: civil.NewClock(7, 0), End: civil.NewClock(19, 0), PayloadKg: 2900, MaxTrips: 3, Deck: []int{4, 2}}},
	}
	if diff := cmp.Diff(want, parse(t, least)); diff != "" {
		t.Error(diff)
	}
}

func TestOptionalKeys(t *testing.T) {
	set := parse(t, most)
	got := []any{set.Trucks[1].ID, set.Trucks[1].PayloadKg, set.Trucks[1].Break.Min, set.Policies["careful"]["horizon"], set.Input,
		set.Columns["meters"], set.Columns["customers"]}
	want := []any{"t2", 2900.0, 45.0, "5", Input{"cp932", "dmy", "comma"},
		map[string]string{"customer_id": "Owner"}, map[string]string{"customer_id": "Account", "lat": "Y"}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAsTypedInJapanese(t *testing.T) {
	typed := strings.NewReplacer(`"07:00"`, "7時", `"19:00"`, "１９：００", "2900", `"２，９００"`, "\n", "\r\n").Replace(least) + "workdays：　月～金 # 平日\r\n"
	encoded, err := japanese.ShiftJIS.NewEncoder().String(typed)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(parse(t, least), parse(t, encoded)); diff != "" {
		t.Error(diff)
	}
}

func TestEveryFaultAtOnce(t *testing.T) {
	_, err := Parse("my.yaml", []byte(`timezone: Tokyo
m3_per_kilo: 0.5
cylinders: [{kg: 50, gross_kg: 40, size: huge}]
depots: [{id: main, lat: 140.1, lon: 35.7}]
travel: {provider: osrm, url: "http://me:secret@localhost"}
trucks:
  - id: t1
    depot: mian
    start: early
    end: "19:00"
    max_trips: 2.5
    deck: [4, 5]
workdays: [mon, fun]
workdays: [mon]
`))
	want := `my.yaml, row 1, value "Tokyo": timezone is not a time zone; write a name such as Asia/Tokyo
my.yaml, row 2: unknown key "m3_per_kilo"; the nearest known key is m3_per_kg
my.yaml, row 3, value "40": cylinders[0].gross_kg is less than the gas alone; give the weight of a full cylinder, steel included
my.yaml, row 3, value "huge": cylinders[0].size is not known; write one of large, small
my.yaml, row 4, value "140.1": depots[0].lat is no latitude: lat and lon seem swapped; swap them
my.yaml, row 5: travel.url holds a password or a query, which would be stored with every run; give the address alone
my.yaml, row 7: trucks[0].payload_kg is missing; add it
my.yaml, row 8, value "mian": trucks[0].depot is not among the depots; the nearest is main
my.yaml, row 9, value "early": trucks[0].start is not a time of day; write it as "07:30"
my.yaml, row 11, value "2.5": trucks[0].max_trips is not a whole number; write one such as 3
my.yaml, row 12, value "5": trucks[0].deck[1] is more than the entry before it; one more large cylinder cannot make room for small ones
my.yaml, row 13, value "fun": workdays has an unknown day; write days as mon, tue, wed, thu, fri, sat, sun
my.yaml, row 14: the key "workdays" is given twice; keep one`
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v", err)
	}
}

func TestRefusals(t *testing.T) {
	manyAliases := "trucks: [&t {deck: [" + strings.Repeat("1,", 1000) + "]}" + strings.Repeat(", *t", 1000) + "]"
	for text, want := range map[string]string{
		"":                                    "lists no truck",
		"just words":                          "must hold keys",
		"a:\n\t- b":                           "row 2: this is not YAML",
		least + "---\nlanguage: ja":           "second document",
		least + "m3_per_kg: .nan":             "is not a number",
		least + "service: &s {<<: *s}":        "must hold keys",
		least + "columns: {meter: {kind: a}}": "nearest known key is meters",
		least + "columns: {meters: {knd: a}}": "nearest known key is kind",
		least + "input: {encoding: klingon}":  "not a known encoding",
		least + strings.Repeat("#", MaxBytes): "larger than",
		manyAliases:                           "too many values",
	} {
		if _, err := Parse(FileName, []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %.300v", want, err)
		}
	}
}

// FuzzParse checks that any text gives faults, or settings that pass through JSON unchanged.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{least, most, Template} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		set, err := Parse(FileName, data)
		if _, isFault := errors.AsType[*fault.Error](err); isFault {
			return
		}
		stored, storeErr := json.Marshal(set)
		var again Settings
		if err := errors.Join(err, storeErr, json.Unmarshal(stored, &again)); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(set, again); diff != "" {
			t.Error(diff)
		}
	})
}

func TestTheLastFaultSaysThatThereMayBeMore(t *testing.T) {
	_, err := Parse("a.yaml", []byte("trucks:\n"+strings.Repeat("  - {id: t}\n", maxFaults)))
	if err == nil || !strings.HasSuffix(err.Error(), "a.yaml: the check stopped after 100 faults; mend these, and check again") {
		t.Error(err)
	}
}
