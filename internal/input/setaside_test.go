package input

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/input/lastgood"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/notice"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// nights reads one input after another, as the scheduled runs into one output do.
type nights struct {
	t    *testing.T
	out  store.Store
	asOf civil.Date
}

func newNights(t *testing.T) *nights {
	return &nights{t, must(store.Open(t.Context(), t.TempDir())), day("2024-11-05")}
}

// night is what one of them gave.
type night struct {
	*Source
	north, south retailer.Records
}

func (n *nights) try(changes files) (night, error) {
	n.asOf++
	data := folder(n.t, changes)
	last := must(lastgood.Latest(n.t.Context(), n.out, n.asOf))
	source, err := open(n.t, data, Options{Until: n.asOf, SkipBadRows: true, Keep: true, LastGood: last})
	if err != nil {
		return night{}, err
	}
	must(0, source.Sound.Save(n.t.Context(), data, n.out))
	return night{source, must(source.Records("north")), must(source.Records("south"))}, nil
}

func (n *nights) next(changes files) night {
	n.t.Helper()
	got, err := n.try(changes)
	if err != nil {
		n.t.Fatal(err)
	}
	return got
}

func (n night) aside() (lines []string) {
	for _, row := range slices.Concat(n.SetAsideFor("north"), n.SetAsideFor("south")) {
		line := strings.TrimSpace(fmt.Sprintf("%s:%d %s=%s [%s] %s", row.File, row.Row, row.Column, row.Value, row.CustomerID, row.Instead))
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

func (n night) leading() string { return strings.Join(notice.Sentences(n.Leading), " ") }

func wantSame[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func replacing(name, old, with string) files {
	return files{name: strings.Replace(tiny[name], old, with, 1)}
}

func TestARowThatIsLeftOutChangesNothingElse(t *testing.T) {
	want := newNights(t).next(nil)
	for line, changes := range map[string]files{
		"readings.csv:6 index_m3=ERR [007]":                            adding("readings.csv", "M1,2024-11-06,ERR,\n"),
		"readings.csv:6 =5 [007]":                                      adding("readings.csv", "M1,2024-11-06,1,234,5\n"),
		"readings.csv:2 = [007]":                                       replacing("readings.csv", "\n", "\nM1,2024-11-06,\"1\n"),
		"readings.csv:6 meter_id= []":                                  adding("readings.csv", ",2024-11-06,1,\n"),
		"weather.csv:4 temp_c=warm []":                                 adding("weather.csv", "2024-11-03,warm,\n"),
		"closures.csv:5 date=soon [B]":                                 adding("closures.csv", "soon,B,\n"),
		"closures.csv:5 date=2024-13-01 []":                            adding("closures.csv", "2024-13-01,,\n"),
		"overrides.csv:4 date=soon [B] The customer is not held":       adding("overrides.csv", "soon,B,hold\n"),
		"replacements.csv:4 date=Oct [B] The visit counts as not made": adding("replacements.csv", "B,Oct\n"),
		"customers.csv:5 customer_id=B [B]":                            adding("customers.csv", "B,35.8,140,20,1,,,,\n"),
		"readings/old.parquet:0 = []":                                  {"readings/old.parquet": "PAR1 cut short"},
		"readings/old.xls:0 = []":                                      {"readings/old.xls": "old"},
		"visits/march.csv:1 customer_id= []":                           {"visits/march.csv": "date,meter_id,index_m3,done\n"},
	} {
		got := newNights(t).next(changes)
		wantSame(t, []string{line}, got.aside())
		wantSame(t, []retailer.Records{want.north, want.south}, []retailer.Records{got.north, got.south})
	}
}

func TestABadRowErrsTowardAVisit(t *testing.T) {
	const sheet = "date,customer_id,meter_id,index_m3,done\n"
	for _, c := range []struct {
		changes                  files
		replaced, missed, forced string
	}{
		{files{"visits/a.csv": sheet + "2024-11-06,B,M2,90,perhaps\n"}, "10-29", "11-06", ""},
		{files{"visits/a.csv": sheet + "2024-11-06,B,M2,ERR,yes\n"}, "10-29 11-06", "", ""},
		{files{"visits/a.csv": sheet + "2024-11-05,007,M1,,yes\n#REF!,B,M2,,no\n"}, "10-29", "11-05", ""},
		{files{"replacements/fix.csv": "customer_id,date,done\nB,2024-10-29,nein\n"}, "", "10-29", ""},
		{files{"replacements/a.csv": "customer_id,date,done\nB,today,no\n"}, "10-29", "10-30 10-31 11-01 11-02 11-03 11-04 11-05 11-06", ""},
		{adding("overrides.csv", "2024-11-07,B,vist\n"), "10-29", "", "11-07"},
	} {
		b := newNights(t).next(c.changes).north.Customers[1]
		short := func(dates []civil.Date) string {
			return strings.NewReplacer("2024-", "", "[", "", "]", "").Replace(fmt.Sprint(dates))
		}
		wantSame(t, []string{c.replaced, c.missed, c.forced}, []string{short(b.Replaced), short(b.Missed), short(b.Forced)})
	}
}

func TestABadCallForAVisitIsAnsweredOnce(t *testing.T) {
	const sightings = "customer_id,date,seen,until\n"
	once, never := []bool{true, true, false, false}, make([]bool, 4)
	for _, c := range []struct {
		changes files
		want    []bool
	}{
		{adding("overrides.csv", "asap,B,visit\n"), once},
		{files{"sightings.csv": sightings + "B,this morning,no_gas,\n"}, once},
		{files{"sightings.csv": sightings + "B,2024-11-06,cold shower,\n"}, once},
		{files{"sightings.csv": sightings + "B,2024-10-01,cold shower,\n"}, never},
		{files{"sightings.csv": sightings + "B,2024-11-06,away,spring\n"}, never},
	} {
		n := newNights(t)
		forced := func() bool {
			got := n.next(c.changes)
			snap := retailer.Snapshot{Customers: got.north.Customers}
			got.ForceOwed(&snap, n.asOf+1)
			return slices.Contains(snap.Customers[1].Forced, n.asOf+1)
		}
		first, second := forced(), forced()
		c.changes["replacements.csv"] = tiny["replacements.csv"] + "B,2024-11-08\n"
		wantSame(t, c.want, []bool{first, second, forced(), forced()})
	}
}

func TestACustomerIsPlannedFromItsLastGoodRow(t *testing.T) {
	for name, row := range map[string]string{"a bad cell": "B,,140,20,1", "an error for its ID": "#REF!,35.9,140,20,1", "no place": "B,0,0,20,1", "another encoding": "B,35.9,140,20,1,\x8eR\x93c", "no ID": ",35.9,140,20,1", "a cell too many": "B,35,9,140,20,1,,,,x"} {
		t.Run(name, func(t *testing.T) {
			n := newNights(t)
			want := n.next(nil)
			for i := range 6 { // longer than any record is kept
				changes := replacing("customers.csv", "B,35.9,140,20,1", row)
				changes["customers.csv"] += strings.Repeat("\n", i)
				got := n.next(changes)
				wantSame(t, want.north, got.north)
				if lines := got.aside(); len(lines) != 1 || !strings.HasSuffix(lines[0], "[B] The last good row, as of 2024-11-06, is used") {
					t.Errorf("night %d sets aside %q", i, lines)
				}
			}
		})
	}
}

func TestACustomerWithNoGoodRowIsNamed(t *testing.T) {
	n := newNights(t)
	n.next(nil)
	got := n.next(files{
		"customers/new.csv": "customer_id,lat,lon,cylinder_kg,cylinders,active_to\nD,35.1,140,fifty,1,\nGONE,35.1,140,fifty,1,2020-01-01\n",
		"meters.csv":        tiny["meters.csv"] + "M4,D,smart\n",
	})
	left := plan.LeftOutByBadRows(got.SetAsideFor("south"))
	if len(left) != 1 || left[0].CustomerID != "D" || !left[0].Urgent || !strings.Contains(left[0].Reason, "customers/new.csv, row 2") {
		t.Errorf("left out: %+v", left)
	}
	wantFaults(t, got.Warnings)
}

func TestABadMeterStillCounts(t *testing.T) {
	n := newNights(t)
	if m := n.next(replacing("meters.csv", "M2,B,conventional", "M2,B,old")).north.Meters[1]; readings(m) != "10-20=80" {
		t.Errorf("a new meter of an unknown kind is %+v", m)
	}
	want := n.next(nil)
	got := n.next(replacing("meters.csv", "M1,007,smart", "M1,#N/A,smart"))
	wantSame(t, want.north, got.north)
	wantSame(t, []string{"007"}, got.Touched())
}

func TestABrokenTableIsTakenFromTheLastGoodInput(t *testing.T) {
	for why, changes := range map[string]files{
		"customers: the table is missing":            {"customers.csv": absent},
		"the table has no customers":                 {"customers.csv": customersHeader},
		"it has shrunk from 3 rows to 2":             replacing("customers.csv", "C,35.1,140,50,4,,,,\n", ""),
		"3 of its 3 rows are bad":                    {"customers.csv": strings.ReplaceAll(tiny["customers.csv"], ",140", ",X140")},
		"the file is empty":                          {"meters.csv": ""},
		"it has shrunk from 4 rows to 2":             {"readings.csv": readingsHeader + "M1,2024-11-04,1234,\nM1,2024-11-05,12"},
		"readings.csv stops in the middle of a line": {"readings.csv": readingsHeader + "M1,2024-11-04,1234,\nM1,2024-11-05,1236.5,\nM2,2024-10-20,8"},
		"no meter of this table is in meters":        {"readings.csv": strings.ReplaceAll(tiny["readings.csv"], "M", "X")},
		"column date: the column is missing":         {"closures.csv": "<html>503</html>"},
		"it is missing or empty":                     {"weather.csv": absent},
		"day and month stand in both orders":         {"replacements.csv": "customer_id,date\nB,03/04/2024\nB,13/04/2024\nB,04/14/2024\n"},
	} {
		t.Run(why, func(t *testing.T) {
			t.Parallel()
			n := newNights(t)
			want := n.next(nil)
			for range 4 {
				got := n.next(changes)
				wantSame(t, []retailer.Records{want.north, want.south}, []retailer.Records{got.north, got.south})
				if said := got.leading(); !strings.Contains(said, why) || !strings.Contains(said, "as of 2024-11-06") || len(got.FromLastGood) != 1 {
					t.Errorf("of %v it says: %s", got.FromLastGood, said)
				}
			}
			if said := n.next(nil).leading(); said != "" {
				t.Errorf("once it is mended: %s", said)
			}
		})
	}
}

func TestWhatIsSoundTonightStillCounts(t *testing.T) {
	n := newNights(t)
	n.next(nil)
	got := n.next(files{"customers.csv": customersHeader + "B,35.9,140,50,2,,,,\n", "readings/new.csv": readingsHeader + "M1,2024-11-07,1240,\n"})
	wantSame(t, "2 100 11-04=1234 11-05=1236.5 11-07=1240", fmt.Sprint(len(got.north.Customers), got.north.Customers[1].CapacityKg(), " ", readings(got.north.Meters[0])))
}

func TestALesserLossOfCustomersIsBelievedAndToldOnce(t *testing.T) {
	more := func(count int) files {
		return adding("customers.csv", series(count, 0, func(i int, _ time.Time) string { return fmt.Sprintf("N%d,35.1,140,50,1\n", i) }))
	}
	n := newNights(t)
	n.next(more(50))
	if got := n.next(more(44)); len(got.south.Customers) != 45 || !strings.Contains(got.leading(), "47 rows, where it had 53") {
		t.Errorf("of %d customers it says: %s", len(got.south.Customers), got.leading())
	}
	wantSame(t, "", n.next(more(43)).leading())
}

func TestCustomersWhoseMetersRemainAreNotLost(t *testing.T) {
	sites := func(customers int) files {
		return files{
			"customers/b.csv": customersHeader + series(customers, 0, func(i int, _ time.Time) string { return fmt.Sprintf("N%d,35.1,140,50,1\n", i) }),
			"meters/b.csv":    "meter_id,customer_id,kind\n" + series(15, 0, func(i int, _ time.Time) string { return fmt.Sprintf("K%d,N%[1]d,smart\n", i) }),
		}
	}
	n := newNights(t)
	n.next(sites(15))
	for range 2 {
		if got := n.next(sites(12)); len(got.south.Customers) != 16 || !strings.Contains(got.leading(), "3 customers are gone from it") {
			t.Errorf("of %d customers it says: %s", len(got.south.Customers), got.leading())
		}
	}
	wantSame(t, "", n.next(sites(14)).leading())

	unplanned := func(got night) int {
		return len(plan.LeftOutByBadRows(got.SetAsideFor("north"))) + len(plan.LeftOutByBadRows(got.SetAsideFor("south")))
	}
	if got := newNights(t).next(sites(7)); unplanned(got) != 8 || !strings.Contains(got.leading(), "8 customers that have a meter") {
		t.Errorf("with no last good input %d are named, and it says: %s", unplanned(got), got.leading())
	}
	wantSame(t, 1, unplanned(newNights(t).next(replacing("customers.csv", "\nB,", "\n,"))))
}

func TestRemovingTheOverridesLiftsItsHoldsAlone(t *testing.T) {
	n := newNights(t)
	n.next(nil)
	got := n.next(files{"overrides.csv": absent}).north
	if len(got.Customers[0].Forced) != 1 || len(got.Customers[1].Held) != 0 {
		t.Errorf("got %+v", got.Customers)
	}
}

func TestOverridesWhoseDaysArePastMayBeRemoved(t *testing.T) {
	n := newNights(t)
	n.next(files{"overrides.csv": "date,customer_id,action\n2024-11-07,B,visit\nasap,B,visit\n"})
	if got := n.next(files{"overrides.csv": absent}); got.leading() != "" || got.SetAsideCount > 0 {
		t.Errorf("it says %q and sets aside %v", got.leading(), got.aside())
	}
}

func TestWithNoLastGoodInput(t *testing.T) {
	_, err := newNights(t).try(files{"readings.csv": "PAR1"})
	bad, _ := errors.AsType[*fault.Error](err)
	if bad == nil {
		t.Fatalf("a required table gave %v", err)
	}
	wantFaults(t, bad.Faults, "damaged or cut short", "the output holds no last good one")
	if said := newNights(t).next(files{"closures.csv": "PAR1"}).leading(); !strings.Contains(said, "made without the closures table") {
		t.Errorf("of an optional table it says: %s", said)
	}
}

func TestAShrinkCanBeAccepted(t *testing.T) {
	n, fewer := newNights(t), replacing("customers.csv", "C,35.1,140,50,4,,,,\n", "")
	n.next(nil)
	if said := n.next(fewer).leading(); !strings.Contains(said, "--accept") {
		t.Errorf("the way to accept it is not in: %s", said)
	}
	var out strings.Builder
	must(0, Accept(t.Context(), &out, folder(t, fewer), "", n.out))
	got := n.next(fewer)
	if got.leading() != "" || len(got.south.Customers) != 0 || !strings.Contains(out.String(), "customers: 2 rows, where there were 3") {
		t.Errorf("after %q it says %q, of %v", &out, got.leading(), got.south.Customers)
	}
}

func TestABackfillNeitherUsesNorSpoilsLaterInput(t *testing.T) {
	n := newNights(t)
	n.asOf = day("2024-11-19")
	want := n.next(adding("customers.csv", "D,35.1,140,50,1,,,,\nE,35.1,140,50,1,,,,\n"))

	n.asOf = day("2024-11-05")
	if _, err := n.try(files{"customers.csv": absent}); err == nil {
		t.Error("a backfill was planned from a later day's customers")
	}
	for range 5 {
		if said := n.next(nil).leading(); said != "" {
			t.Errorf("a backfill is compared with a later day: %s", said)
		}
	}
	n.asOf = day("2024-11-20")
	wantSame(t, want.south, n.next(files{"customers.csv": absent}).south)
}

func TestOldCopiesAreRemoved(t *testing.T) {
	n := newNights(t)
	for i := range 8 {
		n.next(adding("readings.csv", strings.Repeat("\n", i)))
	}
	records, copies := must(n.out.List(t.Context(), lastgood.Folder)), must(n.out.List(t.Context(), lastgood.Folder+"/files"))
	wantSame(t, []int{3 + 1, 6 + 3}, []int{len(records), len(copies)}) // three days and files/; six tables once and the readings thrice
}

// Whatever befalls one file, every customer of the night before is planned, or its loss is told.
func TestNoDamageToOneFileFailsTheNight(t *testing.T) {
	n := newNights(t)
	n.next(nil)
	opt := Options{Until: n.asOf + 1, SkipBadRows: true, LastGood: must(lastgood.Latest(t.Context(), n.out, n.asOf))}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(tiny)), func(name string) bool { return name == "lpgplan.yaml" })
	random := rand.New(rand.NewPCG(3, 4))
	for range *damages {
		name := names[random.IntN(len(names))]
		text := tiny[name]
		for range 1 + random.IntN(3) {
			from := random.IntN(len(text) + 1)
			to := from + random.IntN(len(text)-from+1)
			junk := []string{"", ",", "\n", "\"", "\x00\x00", "\xff", "ERR", ";"}[random.IntN(8)]
			text = text[:from] + junk + text[[]int{from, to, len(text)}[random.IntN(3)]:]
		}
		data := folder(t, files{name: text})
		source, err := open(t, data, opt)
		if err != nil {
			lastResort := opt
			lastResort.SitesFromLastGood = true
			source, err = open(t, data, lastResort)
		}
		if err != nil {
			t.Fatalf("%s as %q: %v", name, text, err)
		}
		planned := len(must(source.Records("north")).Customers) + len(must(source.Records("south")).Customers)
		if planned < 3 && source.SetAsideCount+len(source.Leading) == 0 {
			t.Errorf("%s as %q leaves %d customers without a word", name, text, planned)
		}
	}
}

var damages = flag.Int("damages", 100, "how many damaged inputs to try")

func TestTheLastGoodInputOnS3(t *testing.T) {
	testkit.StartS3(t).Use()
	n := newNights(t)
	n.out = must(store.Open(t.Context(), "s3://"+testkit.S3Bucket+"/out"))
	var want night
	for i := range 5 {
		want = n.next(adding("readings.csv", strings.Repeat("\n", i)))
	}
	wantSame(t, 6+3, len(must(n.out.List(t.Context(), lastgood.Folder+"/files"))))
	wantSame(t, want.north, n.next(files{"customers.csv": absent, "readings.csv": "PAR1"}).north)
}

func TestSkippingIsAdvisedOnlyWhereItGivesAPlan(t *testing.T) {
	const helps, doesNot = "To plan in spite of this", "cannot plan from this input alone"
	for name, c := range map[string]struct {
		changes files
		says    string
	}{
		"a bad row":               {replacing("readings.csv", "1234", "ERR"), helps},
		"a broken optional table": {files{"closures.csv": "PAR1"}, helps},
		"one broken file of two":  {files{"readings/a.csv": "PAR1"}, helps},
		"no customers":            {files{"customers.csv": customersHeader}, doesNot},
		"a missing column":        {replacing("meters.csv", "kind", "sort"), doesNot},
		"a missing table":         {files{"replacements.csv": absent}, doesNot},
	} {
		err := Describe(t.Context(), io.Discard, folder(t, c.changes), "")
		if err == nil || !strings.Contains(err.Error(), c.says) || strings.Contains(err.Error(), "takes a broken table") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRowsBeyondTheListAreCountedInAWarning(t *testing.T) {
	rows := strings.Repeat("2024-11-04,warm,\n", mostListedAside+7)
	source := must(open(t, folder(t, files{"weather.csv": tiny["weather.csv"] + rows}), Options{SkipBadRows: true}))
	wantSame(t, mostListedAside, len(source.SetAsideFor("north")))
	wantFaults(t, source.WarningsFor("north"), "7 more rows were set aside")
}

func TestEveryCustomerOfACutOffTableIsNamed(t *testing.T) {
	meters := tiny["meters.csv"]
	for n := range mostListedAside + 7 {
		meters += fmt.Sprintf("X%d,X%[1]d,smart\n", n)
	}
	source := must(open(t, folder(t, files{"meters.csv": meters}), Options{SkipBadRows: true}))
	wantSame(t, mostListedAside+7, len(source.Touched()))
}
