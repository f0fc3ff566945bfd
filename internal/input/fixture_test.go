package input

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// files are an input's, by name.
type files map[string]string

// absent, as a file's content, takes it out of the tiny retailer.
const absent = "\x00"

const tinySettings = `cylinders: [{kg: 50, gross_kg: 88, size: large}, {kg: 20, gross_kg: 40, size: small}]
depots: [{id: north, lat: 36, lon: 140}, {id: south, lat: 35, lon: 140}]
trucks:
  - {id: t1, depot: north, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}
  - {id: t2, depot: south, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}
`

const (
	customersHeader = "customer_id,lat,lon,cylinder_kg,cylinders,name,window_start,window_end,closed_days\n"
	readingsHeader  = "meter_id,date,index_m3,usage_m3\n"
)

// tiny has the customers 007 and B in the north, and C in the south.
var tiny = files{
	"lpgplan.yaml":     tinySettings,
	"customers.csv":    customersHeader + "007,35.91,140.125,50,2,山田,09:00,12:00,sat;sun\nB,35.9,140,20,1,,,,\nC,35.1,140,50,4,,,,\n",
	"meters.csv":       "meter_id,customer_id,kind\nM1,007,smart\nM2,B,conventional\nM3,C,smart\n",
	"readings.csv":     readingsHeader + "M1,2024-11-04,1234,\nM1,2024-11-05,1236.5,\nM2,2024-10-20,80,\nM3,2024-11-04,,1.534\n",
	"replacements.csv": "customer_id,date\n007,2024-10-03\nB,2024-10-29\n",
	"weather.csv":      "date,temp_c,issued\n2024-11-04,7.6,\n2024-11-06,-1.5,2024-11-05\n",
	"closures.csv":     "date,customer_id,truck_id\n2024-11-04,,\n2024-11-21,B,\n2024-11-22,,t1\n",
	"overrides.csv":    "date,customer_id,action\n2024-11-06,007,visit\n2024-11-20,B,hold\n",
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func day(s string) civil.Date { return must(civil.ParseDate(s)) }

// folder writes the tiny retailer with some files changed.
func folder(t testing.TB, changes files) store.Store {
	all, root := maps.Clone(tiny), t.TempDir()
	maps.Copy(all, changes)
	for name, content := range all {
		if content == absent {
			continue
		}
		path := filepath.Join(root, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	return must(store.Open(t.Context(), root))
}

func open(t testing.TB, data store.Store, opt Options) (*Source, error) {
	set, err := ReadSettings(t.Context(), data, "")
	if err != nil {
		return nil, err
	}
	source, err := Read(t.Context(), data, set, opt)
	if err == nil {
		t.Cleanup(func() { _ = source.Close() })
	}
	return source, err
}

// result is all that an input gives.
type result struct {
	North, South retailer.Records
	Warnings     []fault.Fault
}

func read(t *testing.T, changes files, opt Options) result {
	t.Helper()
	source, err := open(t, folder(t, changes), opt)
	if err != nil {
		t.Fatal(err)
	}
	return result{must(source.Records("north")), must(source.Records("south")), source.Warnings}
}

// readings returns a meter's as "11-04=1234 11-05=1236.5".
func readings(m retailer.Meter) string {
	var parts []string
	for _, r := range m.Readings {
		parts = append(parts, fmt.Sprintf("%s=%v", r.Date.String()[5:], r.M3))
	}
	return strings.Join(parts, " ")
}

// wantFaults checks that there is one fault for each text, in order, and that it holds the text.
func wantFaults(t *testing.T, got []fault.Fault, want ...string) {
	t.Helper()
	same := len(got) == len(want)
	for i := 0; same && i < len(want); i++ {
		same = strings.Contains(got[i].String(), want[i])
	}
	if !same {
		t.Errorf("want %q, got\n%v", want, &fault.Error{Faults: got})
	}
}

func wantErrors(t *testing.T, changes files, want ...string) {
	t.Helper()
	_, err := open(t, folder(t, changes), Options{})
	if bad, isFault := errors.AsType[*fault.Error](err); isFault {
		wantFaults(t, bad.Faults, want...)
	} else {
		t.Errorf("want %q, got %v", want, err)
	}
}
