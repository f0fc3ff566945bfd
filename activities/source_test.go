package activities

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

var soundInput = map[string]string{
	"lpgplan.yaml": `cylinders: [{kg: 50, gross_kg: 88, size: large}]
depots: [{id: main, lat: 35.7, lon: 140.1}]
trucks: [{id: t1, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}]
`,
	"customers.csv":    "customer_id,lat,lon,cylinder_kg,cylinders\n001,35.71,140.1,50,1\n002,35.72,140.1,50,1\n003,35.73,140.1,50,1\n",
	"meters.csv":       "meter_id,customer_id,kind\nM1,001,smart\nM2,002,smart\nM3,003,smart\n",
	"readings.csv":     "meter_id,date,index_m3\nM1,2024-11-17,5\nM1,2024-11-18,6\n",
	"replacements.csv": "customer_id,date\n001,2024-11-01\n",
	"closures.csv":     "date\n2024-11-22\n",
}

// inputWith writes the sound input with some files changed. No text removes one.
func inputWith(t *testing.T, changes map[string]string) Input {
	all, folder := maps.Clone(soundInput), t.TempDir()
	maps.Copy(all, changes)
	maps.DeleteFunc(all, func(_, text string) bool { return text == "" })
	for name, text := range all {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return Input{Data: folder}
}

func TestABadNightAfterAGoodOne(t *testing.T) {
	monday := civil.NewDate(2024, time.November, 18)
	edited := func(name, old, with string) map[string]string {
		return map[string]string{name: strings.ReplaceAll(soundInput[name], old, with)}
	}
	for name, c := range map[string]struct {
		in       Input
		lastGood []string
		says     string
	}{
		"a bad reading":       {inputWith(t, edited("readings.csv", ",6", ",ERR")), nil, "Customers touched: 001."},
		"a new customer":      {inputWith(t, edited("customers.csv", "\n003", "\n004,north,140,50,1\n003")), nil, "1 customer has no row that can be read"},
		"broken settings":     {inputWith(t, edited("lpgplan.yaml", "]", "")), []string{"settings"}, "this is not YAML"},
		"broken closures":     {inputWith(t, map[string]string{"closures.csv": "PAR1"}), []string{"closures"}, "damaged or cut short"},
		"a size gone":         {inputWith(t, edited("lpgplan.yaml", "kg: 50", "kg: 20")), []string{"settings", "customers", "meters"}, "no cylinder of this size"},
		"IDs without zeros":   {inputWith(t, edited("customers.csv", "\n00", "\n")), []string{"customers", "meters"}, "do not fit each other"},
		"a folder not there ": {Input{Data: filepath.Join(t.TempDir(), "unmounted")}, []string{"settings", "customers", "meters", "readings", "replacements", "closures"}, "no such file"},
	} {
		t.Run(name, func(t *testing.T) {
			steps := New(1, nil, nil)
			req := PlanRequest{Input: inputWith(t, nil), Out: t.TempDir(), AsOf: monday, Date: monday + 1}
			if _, err := steps.Snapshot(t.Context(), SnapshotInput{req, "work/a"}); err != nil {
				t.Fatal(err)
			}
			req.Input, req.AsOf, req.Date = c.in, monday+1, monday+2
			_, err := steps.Snapshot(t.Context(), SnapshotInput{req, "work/b"})
			if err == nil || !strings.Contains(err.Error(), "--skip-bad-rows") {
				t.Errorf("without the flag: %v", err)
			}

			req.SkipBadRows = new(true)
			if _, calendar, err := req.Calendar(t.Context(), time.Time{}); err != nil || !calendar.Holiday(monday+4) {
				t.Errorf("the calendar is %v, with %v", calendar, err)
			}
			got, err := steps.Snapshot(t.Context(), SnapshotInput{req, "work/b"})
			alarm := strings.Join(notice.Sentences(got.Alarm), " ")
			if err != nil || !strings.HasPrefix(got.Note, "3 customers and 3 meters") || !slices.Equal(got.LastGood, c.lastGood) || !strings.Contains(alarm, c.says) {
				t.Errorf("%v; %s, with %v from the last good input: %s", err, got.Note, got.LastGood, alarm)
			}
		})
	}
}
