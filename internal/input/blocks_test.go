package input

import (
	"context"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"path"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/input/parsed"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var histories = flag.Int("histories", 40, "how many series of nights to read both ways")

// everyPart makes a cache keep even the smallest part.
var everyPart = parsed.Limits{MostBytes: 1 << 30}

// told is all that a reading of the input passes on.
type told struct {
	Error    string
	Records  []retailer.Records
	Warnings []fault.Fault
	Source   Source
	SetAside []string
}

func tell(t *testing.T, data store.Store, opt Options) (all told) {
	opt.Keep = true
	source, err := open(t, data, opt)
	if err != nil {
		return told{Error: err.Error()}
	}
	for _, depot := range []string{"north", "south"} {
		all.Records = append(all.Records, must(source.Records(depot)))
		must(0, source.WithRecords(depot, func(lent *retailer.Records) { wantSame(t, all.Records[len(all.Records)-1], *lent) }))
		all.Warnings = append(all.Warnings, source.WarningsFor(depot)...)
		all.SetAside = append(all.SetAside, fmt.Sprint(source.SetAsideFor(depot)))
	}
	all.Source = Source{FirstReading: source.FirstReading, LastReading: source.LastReading,
		Leading: source.Leading, FromLastGood: source.FromLastGood, SetAsideCount: source.SetAsideCount, Sound: source.Sound}
	return all
}

func wantToldAlike(t *testing.T, want, got told) {
	t.Helper()
	if !reflect.DeepEqual(want, got) {
		t.Fatal(cmp.Diff(want, got, cmp.Exporter(func(reflect.Type) bool { return true })))
	}
}

// Each history is a series of nights in which the exports, the settings, the day and the cache all change.
func TestReadingInPartsAndFromTheCacheTellsWhatReadingRowByRowDoes(t *testing.T) {
	var counts parsed.Counts
	sound := 0
	const nights = 6
	for seed := range *histories {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			e, out := newExporter(uint64(seed)), &memory{files: map[string]string{}}
			for range nights {
				e.change()
				out.decay(e.Rand)
				data := &memory{files: e.input()}
				opt := Options{Until: e.asOf, SkipBadRows: e.IntN(4) > 0, rowByRow: true}
				want := tell(t, data, opt)
				opt.rowByRow, opt.partBytes, opt.Parsed = false, 256, parsed.Open(t.Context(), out, true, everyPart)
				wantToldAlike(t, want, tell(t, data, opt))
				opt.Parsed.Prune(t.Context())
				counts.Reused += opt.Parsed.Counts().Reused
				counts.Parsed += opt.Parsed.Counts().Parsed
				if want.Error == "" {
					sound++
				}
			}
		})
	}
	if sound < nights**histories/2 || counts.Reused < counts.Parsed/2 {
		t.Errorf("the histories prove little: %d sound nights, %+v", sound, counts)
	}
}

func TestOnlyWhatHasChangedIsParsedAgain(t *testing.T) {
	const meters, rows = 40, 40 * benchDays
	input := maps.Clone(tiny)
	maps.Copy(input, retailerOf(meters, "csv"))
	all, out := input["readings/all.csv"], &memory{files: map[string]string{}}
	night := func(what, text string, asOf civil.Date, limits parsed.Limits, least, most int) {
		t.Helper()
		input["readings/all.csv"] = text
		cache := parsed.Open(t.Context(), out, true, limits)
		must(open(t, &memory{files: input}, Options{Until: asOf, Parsed: cache, partBytes: 4096}))
		cache.Prune(t.Context())
		if got := cache.Counts(); got.Parsed < least || got.Parsed > most {
			t.Errorf("%s: %+v, want %d to %d parsed", what, got, least, most)
		}
	}
	night("at first", all, day("2024-06-01"), everyPart, rows, rows+4)
	whole := out.bytes()
	night("a day later", all, day("2024-06-02"), everyPart, 0, 0)
	night("with a row added", all+"N1,2024-11-01,900\n", 0, everyPart, 1, rows/10)
	night("with a correction", strings.Replace(all, "N7,2024-02-01,", "N7,2024-02-01,10", 1), 0, everyPart, 1, rows/5)
	header, _, _ := strings.Cut(all, "\n")
	night("without the first days", header+all[strings.Index(all, "\nN0,2024-01-04"):], 0, everyPart, 1, rows/3)
	if now := out.bytes(); now > whole {
		t.Errorf("the cache has grown from %d to %d bytes", whole, now)
	}
	night("with little room", all, 0, parsed.Limits{MostBytes: int64(whole / 3)}, 0, rows)
	if now := out.bytes(); now == 0 || now > whole/3 {
		t.Errorf("the cache has %d bytes, and room for %d", now, whole/3)
	}
}

// memory is a store that costs no disk.
type memory struct {
	sync.Mutex
	files map[string]string
}

type memoryFile struct{ *strings.Reader }

func (memoryFile) Close() error { return nil }

func (m *memory) URL(key string) string { return key }

func (m *memory) Open(_ context.Context, key string) (store.File, error) {
	m.Lock()
	defer m.Unlock()
	if content, found := m.files[key]; found {
		return memoryFile{strings.NewReader(content)}, nil
	}
	return nil, store.ErrNotFound
}

func (m *memory) Put(_ context.Context, key string, body io.ReadSeeker) error {
	m.Lock()
	defer m.Unlock()
	m.files[key] = string(must(io.ReadAll(body)))
	return nil
}

func (m *memory) List(_ context.Context, folder string) (entries []store.Entry, _ error) {
	m.Lock()
	defer m.Unlock()
	for _, key := range slices.Sorted(maps.Keys(m.files)) {
		if rest, within := strings.CutPrefix(key, strings.TrimPrefix(folder+"/", "/")); within {
			name, _, deeper := strings.Cut(rest, "/")
			entries = append(entries, store.Entry{Name: name, Folder: deeper, Size: int64(len(m.files[path.Join(folder, name)]))})
		}
	}
	return slices.Compact(entries), nil
}

func (m *memory) Remove(_ context.Context, folder string) error {
	m.Lock()
	defer m.Unlock()
	maps.DeleteFunc(m.files, func(key, _ string) bool { return strings.HasPrefix(key, folder+"/") })
	return nil
}

func (m *memory) bytes() (n int) {
	for _, content := range m.files {
		n += len(content)
	}
	return n
}

// decay loses some files, cuts some short, changes a bit of some, and gives some another's content.
func (m *memory) decay(rng *rand.Rand) {
	keys := slices.Sorted(maps.Keys(m.files))
	for _, key := range keys {
		content := []byte(m.files[key])
		switch fate := rng.IntN(40); {
		case fate == 0 || len(content) == 0:
			delete(m.files, key)
		case fate == 1:
			m.files[key] = string(content[:rng.IntN(len(content))])
		case fate == 2:
			content[rng.IntN(len(content))] ^= 1 << rng.IntN(8)
			m.files[key] = string(content)
		case fate == 3:
			m.files[key] = m.files[keys[rng.IntN(len(keys))]]
		}
	}
}
