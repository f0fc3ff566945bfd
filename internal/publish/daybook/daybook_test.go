package daybook

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

var (
	today   = civil.NewDate(2024, 11, 5)
	morning = time.Date(2024, 11, 5, 9, 0, 0, 0, time.FixedZone("", 9*3600))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func emptyFolder(t *testing.T) store.Store { return must(store.Open(t.Context(), t.TempDir())) }

// numbered completes an entry as the nth of the day.
func numbered(n int, e entry.Entry) entry.Entry {
	e.ID, e.Date, e.At = id(n), today, morning.Add(time.Duration(n)*time.Minute)
	if e.By == "" {
		e.By = "office"
	}
	return e
}

func id(n int) string { return fmt.Sprintf("entry-%03d", n) }

func write(t *testing.T, data store.Store, number int, entries ...entry.Entry) {
	t.Helper()
	for _, e := range entries {
		if err := e.Check(); err != nil {
			t.Fatal(err)
		}
	}
	if err := Write(t.Context(), data, "north", today, number, entries); err != nil {
		t.Fatal(err)
	}
}

func standing(data store.Store) (ids string) {
	for _, e := range must(Read(context.Background(), data, "north", today)) {
		ids += strings.TrimLeft(strings.TrimPrefix(e.ID, "entry-"), "0") + " "
	}
	return strings.TrimSpace(ids)
}

func oneOfEach() (entries []entry.Entry) {
	for i, e := range []entry.Entry{
		{Kind: entry.Done, CustomerID: "007", TruckID: "t1", Time: civil.NewClock(9, 5), Cylinders: 2, CylinderKg: 50, LeftKg: new(0.0),
			Indexes: []entry.Index{{MeterID: "M1", M3: 237.125}, {MeterID: "=M4", M3: 0}}},
		{Kind: entry.FoundEmpty, CustomerID: "B", TruckID: "t1", Bank: "50x1+20x1", Note: `=HYPERLINK("x"), 犬に注意`, By: "@mori"},
		{Kind: entry.NotMade, CustomerID: "D", TruckID: "t1", Note: "合計"},
		{Kind: entry.NoGas, CustomerID: "D", Note: "# 同上"},
		{Kind: entry.Away, CustomerID: "E", Until: today + 9},
		{Kind: entry.Reading, Indexes: []entry.Index{{MeterID: "M2", M3: 91}}},
		{Kind: entry.Visit, CustomerID: "D", TruckID: "t1", Note: "'quoted"},
		{Kind: entry.Hold, CustomerID: "E"},
		{Kind: entry.OffRoad, TruckID: "t1", Time: civil.NewClock(13, 0), Note: "puncture at 12:40"},
	} {
		entries = append(entries, numbered(i+1, e))
	}
	return entries
}

func TestEveryKindIsReadBackFromAFolderAndFromS3(t *testing.T) {
	testkit.StartS3(t).Use()
	for _, data := range []store.Store{emptyFolder(t), must(store.Open(t.Context(), "s3://"+testkit.S3Bucket+"/in"))} {
		for i, e := range oneOfEach() {
			write(t, data, i+1, e)
		}
		write(t, data, 20, oneOfEach()...)
		if diff := cmp.Diff(oneOfEach(), must(Read(t.Context(), data, "north", today))); diff != "" {
			t.Error(diff)
		}
		if files := must(data.List(t.Context(), "visits/desk/2024-11")); len(files) != 1 || files[0].Name != "2024-11-05_north_000003.csv" {
			t.Errorf("the visits are in %v", files)
		}
		text := string(must(store.Get(t.Context(), data, "visits/desk/2024-11/2024-11-05_north_000003.csv")))
		for _, guarded := range []string{",'007,", ",'=M4,", `,"'=HYPERLINK(`, ",'@mori,2024-11-05T09:02:00+09:00,"} {
			if !strings.Contains(text, guarded) {
				t.Errorf("no %s in\n%s", guarded, text)
			}
		}
	}
}

func TestWhatReplacesAndUndoesWhat(t *testing.T) {
	tick := func(kind entry.Kind, truck string) entry.Entry {
		return entry.Entry{Kind: kind, CustomerID: "B", TruckID: truck}
	}
	undo := func(n int, truck string) entry.Entry {
		return entry.Entry{Kind: entry.Undo, Undoes: id(n), TruckID: truck}
	}
	for name, c := range map[string]struct {
		entries []entry.Entry
		want    string
	}{
		"a second tick":                     {[]entry.Entry{tick(entry.FoundEmpty, "t1"), tick(entry.NotMade, "t1")}, "2"},
		"another truck's not made":          {[]entry.Entry{tick(entry.Done, "t2"), tick(entry.NotMade, "t1")}, "1"},
		"the office's not made":             {[]entry.Entry{tick(entry.Done, "t2"), tick(entry.NotMade, "")}, "2"},
		"a hold after a visit":              {[]entry.Entry{tick(entry.Visit, "t2"), tick(entry.Hold, "")}, "2"},
		"a call outlasts an undone tick":    {[]entry.Entry{tick(entry.NoGas, ""), tick(entry.FoundEmpty, "t1"), undo(2, "t1")}, "1"},
		"an undo that overtook its tick":    {[]entry.Entry{undo(2, "t1"), tick(entry.Done, "t1")}, ""},
		"a truck undoes only its own ticks": {[]entry.Entry{tick(entry.Done, "t2"), tick(entry.Visit, "t1"), undo(1, "t1"), undo(2, "t1")}, "1 2"},
	} {
		data, number := emptyFolder(t), 0
		for range 2 { // the second time, everything is a repeat
			for i, e := range c.entries {
				number++
				write(t, data, number, numbered(i+1, e))
			}
			if got := standing(data); got != c.want {
				t.Errorf("%s: %q stand, want %q", name, got, c.want)
			}
		}
	}
}

func TestAFileThatASpreadsheetSavedIsWrittenOn(t *testing.T) {
	data := emptyFolder(t)
	saved := "date;truck_id;customer_id;done;time;meter_id;index_m3;entered_by;entered_at;entry_id\n" +
		"2024/11/5;t1;B;yes;9:05;M2;91,5 m3;\x90X;2024-11-05T09:01:00+09:00;entry-001\n2024/11/5;t1;E;no;;;;;;\n"
	if err := store.PutBytes(t.Context(), data, "visits/desk/2024-11/2024-11-05_north_000004.csv", []byte(saved)); err != nil {
		t.Fatal(err)
	}
	write(t, data, 5, numbered(2, entry.Entry{Kind: entry.Done, CustomerID: "D"}))
	ticks := entry.Ticks(must(Read(t.Context(), data, "north", today)))
	if b := ticks["B"]; len(ticks) != 3 || b.Time != civil.NewClock(9, 5) || b.Indexes[0].M3 != 91.5 || ticks["E"].Kind != entry.NotMade {
		t.Errorf("got %+v", ticks)
	}
}

func TestAChangedHeaderLosesNoTick(t *testing.T) {
	const key, rest = "visits/desk/2024-11/2024-11-05_north_000004.csv", "\n2024-11-05,B,yes,91.5\nTotal,,,91.5\n"
	for header, readable := range map[string]bool{"Date, Customer ID, DONE, Index m3": true, "date,顧客コード,done,index_m3": false, "日付,顧客コード,完了,指針": false} {
		data := emptyFolder(t)
		must(0, store.PutBytes(t.Context(), data, key, []byte(header+rest)))
		err := Write(t.Context(), data, "north", today, 5, []entry.Entry{numbered(2, entry.Entry{Kind: entry.Done, CustomerID: "D"})})
		if !readable {
			if err == nil || !strings.Contains(err.Error(), "customer_id") || string(must(store.Get(t.Context(), data, key))) != header+rest {
				t.Errorf("%s gave %v", header, err)
			}
		} else if entries := must(Read(t.Context(), data, "north", today)); err != nil || len(entries) != 2 || entries[0].CustomerID != "B" || entries[0].Kind != entry.Done {
			t.Errorf("%s gave %v and %+v", header, err, entries)
		}
	}
}

func TestTheEndOfAnAbsenceIsReadAsASpreadsheetSavedIt(t *testing.T) {
	var e entry.Entry
	if (row{"seen": "away", "until": "25/11/2024"}).fill(&e, sightings); e.Until != civil.NewDate(2024, 11, 25) {
		t.Errorf("got %s", e.Until)
	}
}

// slowStore takes some puts, and holds the next back for later, as a network or a paused worker may.
type slowStore struct {
	store.Store
	puts int
	held *[]func()
}

func (s *slowStore) Put(ctx context.Context, key string, body io.ReadSeeker) error {
	if s.puts--; s.puts >= 0 {
		return s.Store.Put(ctx, key, body)
	}
	content := must(io.ReadAll(body))
	*s.held = append(*s.held, func() { _ = store.PutBytes(ctx, s.Store, key, content) })
	return context.DeadlineExceeded
}

func TestAttemptsThatAreCutShortRepeatedOrLateChangeNothing(t *testing.T) {
	check := rapid.Custom(func(t *rapid.T) bool {
		plain, troubled := &memory{}, &memory{}
		var late []func()
		for number := 1; number <= 5; number++ {
			var batch []entry.Entry
			for i := range rapid.IntRange(1, 3).Draw(t, "entries") {
				batch = append(batch, numbered(3*number+i, entry.Entry{
					Kind:       rapid.SampledFrom([]entry.Kind{entry.Done, entry.NotMade, entry.FoundEmpty, entry.NoGas, entry.Undo}).Draw(t, "kind"),
					CustomerID: rapid.SampledFrom([]string{"A", "B"}).Draw(t, "customer"), TruckID: rapid.SampledFrom([]string{"t1", "t2"}).Draw(t, "truck"),
					Undoes: id(rapid.IntRange(3, 3*number+i).Draw(t, "undoes")),
				}))
			}
			attempt := func(s store.Store) error { return Write(context.Background(), s, "north", today, number, batch) }
			_ = attempt(&slowStore{troubled, rapid.IntRange(0, 2).Draw(t, "puts"), &late})
			if err := errors.Join(attempt(plain), attempt(troubled)); err != nil {
				t.Fatal(err)
			}
			late = append(late, func() { _ = attempt(troubled) })
			rapid.SampledFrom(late).Draw(t, "late")()
		}
		for _, land := range late {
			land()
		}
		return standing(plain) == standing(troubled)
	})
	for seed := range 60 {
		if !check.Example(seed) {
			t.Errorf("seed %d: a late attempt changed what stands", seed)
		}
	}
}

func TestADayLeavesOneFileForATable(t *testing.T) {
	data := emptyFolder(t)
	for n := 1; n <= 6; n++ {
		write(t, data, n, numbered(n, entry.Entry{Kind: entry.Done, CustomerID: "B"}))
	}
	var files []string
	err := fs.WalkDir(os.DirFS(data.URL("")), ".", func(name string, e fs.DirEntry, err error) error {
		if err == nil && !e.IsDir() {
			files = append(files, filepath.ToSlash(name))
		}
		return err
	})
	want := []string{"_desk/2024-11/2024-11-05_north_000006.csv", "visits/desk/2024-11/2024-11-05_north_000006.csv"}
	if err != nil || !cmp.Equal(files, want) {
		t.Errorf("got %v, %v", files, err)
	}
}

// BenchmarkWrite adds a tick to a day on which fifty trucks have made 25 stops each.
func BenchmarkWrite(b *testing.B) {
	data := must(store.Open(b.Context(), b.TempDir()))
	var ticks []entry.Entry
	for n := range 1250 {
		ticks = append(ticks, numbered(n, entry.Entry{Kind: entry.Done, CustomerID: fmt.Sprint("C", n), TruckID: "t1", Indexes: []entry.Index{{MeterID: "M1", M3: 12.5}}}))
	}
	for number := 1; b.Loop(); number++ {
		if err := Write(b.Context(), data, "north", today, number, ticks); err != nil {
			b.Fatal(err)
		}
		ticks = []entry.Entry{numbered(2000+number, entry.Entry{Kind: entry.Done, CustomerID: fmt.Sprint("D", number)})}
	}
}
