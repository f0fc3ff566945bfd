package daybook

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var export = map[string]string{
	"lpgplan.yaml": `cylinders: [{kg: 50, gross_kg: 88, size: large}, {kg: 20, gross_kg: 40, size: small}]
depots: [{id: north, lat: 36, lon: 140}]
trucks: [{id: t1, depot: north, start: "07:00", end: "19:00", payload_kg: 2900, deck: [4, 2]}]
input: {decimal_mark: comma, date_order: dmy, encoding: cp932}
`,
	"customers.csv":    "customer_id,lat,lon,cylinder_kg,cylinders\n007,36,140,50,2\nB,36,140,20,2\nD,36,140,20,1\nE,36,140,20,1\n",
	"meters.csv":       "meter_id,customer_id,kind\nM1,007,smart\n=M4,007,smart\nM2,B,conventional\nM5,D,smart\nM6,E,smart\n",
	"readings.csv":     "meter_id,date,index_m3\nM1,2024-11-04,234\nM2,2024-10-20,80\n",
	"replacements.csv": "customer_id,date\n007,2024-10-03\nB,2024-10-29\n",
}

// exported returns an input with some files changed. An empty one is left out.
func exported(t *testing.T, changes map[string]string) store.Store {
	data, files := emptyFolder(t), maps.Clone(export)
	maps.Copy(files, changes)
	for name, content := range files {
		if content != "" {
			if err := store.PutBytes(t.Context(), data, name, []byte(content)); err != nil {
				t.Fatal(err)
			}
		}
	}
	return data
}

func readInput(t *testing.T, data store.Store, opt input.Options) (*input.Source, retailer.Records) {
	t.Helper()
	source, err := input.Read(t.Context(), data, must(input.ReadSettings(t.Context(), data, "")), opt)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = source.Close() })
	return source, must(source.Records("north"))
}

func lastIndex(records retailer.Records, meter string) float64 {
	read := records.Meters[slices.IndexFunc(records.Meters, func(m retailer.Meter) bool { return m.ID == meter })].Readings
	return read[len(read)-1].M3
}

func TestTheInputReadsEveryKindWithNoWarning(t *testing.T) {
	data := exported(t, nil)
	write(t, data, 1, oneOfEach()...)
	source, records := readInput(t, data, input.Options{Until: today})
	if len(source.Warnings) > 0 {
		t.Errorf("warnings: %v", source.Warnings)
	}
	a, b, d, e := records.Customers[0], records.Customers[1], records.Customers[2], records.Customers[3]
	truck, works := records.Depot.Trucks[0].On(today)
	for what, holds := range map[string]bool{
		"done":        a.SwapOn(today) == retailer.Swap{Date: today, Time: civil.NewClock(9, 5), Cylinders: 2, CylinderKg: 50, Weighed: true},
		"index":       lastIndex(records, "M1") == 237.125 && lastIndex(records, "=M4") == 0,
		"found empty": b.PutKg(b.SwapOn(today)) == 70 && b.Sightings[0].Seen == retailer.NoGas && !b.Owed(today),
		"not made":    slices.Equal(d.Missed, []civil.Date{today}) && d.Owed(today),
		"no sheet":    slices.Equal(a.SheetLines, []retailer.SheetLine{{Date: today, TruckID: "t1", Ticked: true}}),
		"away":        e.Away(today + 9),
		"reading":     lastIndex(records, "M2") == 91,
		"visit":       d.MustVisit(today) && d.PinnedTo(today) == "t1",
		"hold":        !e.Open(today),
		"off road":    works && truck.Shift.End == civil.NewClock(13, 0),
	} {
		if !holds {
			t.Errorf("%s is not read as entered", what)
		}
	}
	var said strings.Builder
	if err := input.Describe(t.Context(), &said, data, ""); err != nil || strings.Count(said.String(), "from the desk") != 5 || strings.Contains(said.String(), "Headers") {
		t.Errorf("validate says %v\n%s", err, &said)
	}
}

func TestAStopThatIsAlsoRetypedCountsOnceAndAsTyped(t *testing.T) {
	data := exported(t, map[string]string{"visits/2024-11-05.csv": "date,customer_id,meter_id,index_m3,done\n2024-11-05,007,M1,238,yes\n2024-11-05,B,M2,,\n2024-11-05,D,M5,,yes\n"})
	write(t, data, 1, oneOfEach()[:3]...)
	source, records := readInput(t, data, input.Options{Until: today})
	for _, c := range records.Customers[:3] {
		if n := len(c.Replaced); c.Replaced[n-1] != today || n > 1 && c.Replaced[n-2] == today || len(c.Missed) > 0 {
			t.Errorf("%s: replaced %v, missed %v", c.ID, c.Replaced, c.Missed)
		}
	}
	if got := lastIndex(records, "M1"); got != 238 || len(source.Warnings) > 0 {
		t.Errorf("index %v, warnings %v", got, source.Warnings)
	}
}

func TestTheDesksRowsAreNoExport(t *testing.T) {
	reading := oneOfEach()[5]
	t.Run("they hide no table under a Japanese name", func(t *testing.T) {
		data := exported(t, map[string]string{"readings.csv": "", "検針.csv": export["readings.csv"]})
		write(t, data, 1, reading)
		if source, records := readInput(t, data, input.Options{}); lastIndex(records, "M1") != 234 || lastIndex(records, "M2") != 91 || len(source.Warnings) > 0 {
			t.Errorf("got %v with %v", records.Meters, source.Warnings)
		}
	})
	t.Run("they stand in for no missing table", func(t *testing.T) {
		data := exported(t, map[string]string{"readings.csv": ""})
		write(t, data, 1, reading)
		if err := input.Describe(t.Context(), &strings.Builder{}, data, ""); err == nil || !strings.HasPrefix(err.Error(), "readings:") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("their holds outlast the export's, and hide no loss of it", func(t *testing.T) {
		yesterday := exported(t, map[string]string{"overrides.csv": "date,customer_id,action\n2024-11-08,B,hold\n"})
		before, _ := readInput(t, yesterday, input.Options{Until: today, Keep: true})
		data, out := exported(t, nil), emptyFolder(t)
		write(t, data, 1, oneOfEach()[7])
		if err := before.Sound.Save(t.Context(), yesterday, out); err != nil {
			t.Fatal(err)
		}
		source, records := readInput(t, data, input.Options{Until: today, SkipBadRows: true, LastGood: must(lastgood.Latest(t.Context(), out, today))})
		if b, e := records.Customers[1], records.Customers[3]; len(b.Held) > 0 || e.Open(today) || len(source.Leading) != 1 {
			t.Errorf("B is held on %v and E on %v, with %v", b.Held, e.Held, source.Leading)
		}
	})
	t.Run("the last good input neither misses them nor brings them back", func(t *testing.T) {
		data := exported(t, nil)
		write(t, data, 1, oneOfEach()...)
		first, _ := readInput(t, data, input.Options{Until: today, Keep: true, SkipBadRows: true})
		var undone []entry.Entry
		for _, e := range oneOfEach() {
			undone = append(undone, numbered(50, entry.Entry{Kind: entry.Undo, Undoes: e.ID}))
		}
		write(t, data, 2, undone...)
		if err := first.Sound.Save(t.Context(), data, emptyFolder(t)); err != nil {
			t.Fatal(err)
		}
		second, records := readInput(t, data, input.Options{Until: today, SkipBadRows: true, LastGood: first.Sound})
		if len(second.Leading)+len(second.Warnings)+len(second.FromLastGood) > 0 || lastIndex(records, "M2") != 80 {
			t.Errorf("got %v, %v, %v", second.Leading, second.Warnings, records.Meters)
		}
	})
}

func TestAPlanThatReadsDuringWritesSeesEachEarlierOne(t *testing.T) {
	data := exported(t, nil)
	write(t, data, 1, oneOfEach()[0])
	var writing sync.WaitGroup
	defer writing.Wait()
	writing.Go(func() {
		for n := 2; n < 25; n++ {
			if err := Write(t.Context(), data, "north", today, n, []entry.Entry{numbered(n, entry.Entry{Kind: entry.Done, CustomerID: "B"})}); err != nil {
				t.Error(err)
			}
		}
	})
	for range 10 {
		if _, records := readInput(t, data, input.Options{}); records.Customers[0].LastRecorded(today) != today {
			t.Fatal("the first tick was not read")
		}
	}
}
