package systemtest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

const (
	monday    = "2024-11-18"
	tuesday   = "2024-11-19"
	wednesday = "2024-11-20"
)

// tables is a retailer as the text of its files.
type tables map[string]string

// tiny can be worked by hand. Everybody has one 50 kg cylinder and burns 2 kg a
// day, so it lasts 25 days. They live on a line north of the depot, 0.09
// degrees (10.008 km, 601 s at 60 km/h) apart. On Tuesday morning:
//
//	007  has  0 kg and is first on the line
//	B    has -2 kg, is second, and opens at 09:00
//	C    has 44 kg
//	D    has  0 kg, and is closed on Tuesdays
func tiny() tables {
	readings := "meter_id,date,usage_m3\n"
	for day := civil.NewDate(2024, 8, 1); day <= civil.NewDate(2024, 11, 30); day++ {
		for _, meter := range []string{"m1", "m2", "m3", "m4"} {
			readings += fmt.Sprintf("%s,%s,1\n", meter, day)
		}
	}
	return tables{
		"lpgplan.yaml": `timezone: Asia/Tokyo
m3_per_kg: 0.5
workdays: [mon, tue, wed, thu, fri]
cylinders: [{kg: 50, gross_kg: 88, size: large}]
service: {stop_min: 6, cylinder_min: 4}
travel: {provider: straight, speed_kmh: 60, detour: 1}
depots: [{id: main, lat: 35, lon: 140, reload_min: 20}]
trucks: [{id: t1, depot: main, start: "08:00", end: "17:00", payload_kg: 900, max_trips: 1, deck: [9, 8, 7, 6, 5]}]
`,
		"customers.csv": `customer_id,lat,lon,cylinder_kg,cylinders,window_start,window_end,closed_days
007,35.09,140,50,1,08:00,08:30,
B,35.18,140,50,1,09:00,12:00,
C,35.27,140,50,1,,,
D,35.36,140,50,1,,,tue
`,
		"meters.csv":       "meter_id,customer_id,kind\nm1,007,smart\nm2,B,smart\nm3,C,smart\nm4,D,smart\n",
		"readings.csv":     readings,
		"replacements.csv": "customer_id,date\n007,2024-10-25\nB,2024-10-24\nC,2024-11-16\nD,2024-10-25\n",
	}
}

func (r tables) with(file, old, replacement string) tables {
	if !strings.Contains(r[file], old) {
		panic(file + " has no " + old)
	}
	r[file] = strings.ReplaceAll(r[file], old, replacement)
	return r
}

func (r tables) add(file, text string) tables { r[file] += text; return r }

func (r tables) in(t *testing.T, dir string) string {
	t.Helper()
	must(t, os.MkdirAll(dir, 0o755))
	for name, text := range r {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644))
	}
	return dir
}

func (r tables) folder(t *testing.T) string { return r.in(t, t.TempDir()) }

// synthetic writes a generated retailer's autumn into dir.
func synthetic(t *testing.T, dir string, customers, depots int) string {
	t.Helper()
	s, err := store.Open(t.Context(), dir)
	must(t, err)
	must(t, generate.Write(t.Context(), s, generate.Options{Customers: customers, Depots: depots, Seed: 7, From: civil.NewDate(2024, 8, 1), To: civil.NewDate(2024, 12, 15)}))
	return dir
}
