package generate_test

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

func folder(t testing.TB) store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func write(t testing.TB, s store.Store, o generate.Options) store.Store {
	t.Helper()
	if err := generate.Write(t.Context(), s, o); err != nil {
		t.Fatal(err)
	}
	return s
}

// contents returns every file in a local store.
func contents(t *testing.T, s store.Store) map[string]string {
	t.Helper()
	root, files := os.DirFS(s.URL("")), map[string]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(root, name)
		files[name] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestASeedGivesTheSameBytes(t *testing.T) {
	o := generate.Options{Customers: 40, Depots: 2, Seed: 7}
	first := contents(t, write(t, folder(t), o))
	reused := write(t, folder(t), generate.Options{Customers: 40, Depots: 2, Seed: 8})
	if other := contents(t, reused); other["truth.parquet"] == first["truth.parquet"] || other["customers.csv"] == first["customers.csv"] {
		t.Error("another seed gave the same retailer")
	}
	if !maps.Equal(first, contents(t, write(t, reused, o))) {
		t.Error("the same seed, written over another retailer, gave other bytes")
	}
}

func TestWhatCannotBeMadeWritesNothing(t *testing.T) {
	day := civil.NewDate(2024, 5, 5)
	for _, o := range []generate.Options{
		{}, {Customers: -1}, {Customers: generate.MaxCustomers + 1}, {Customers: 2, Depots: 3}, {Customers: 2, Depots: -1},
		{Customers: 1, From: day, To: day - 1}, {Customers: 1, From: day, To: day + generate.MaxDays},
	} {
		s := folder(t)
		if _, isFault := errors.AsType[*fault.Error](generate.Write(t.Context(), s, o)); !isFault || len(contents(t, s)) > 0 {
			t.Errorf("%+v was not refused", o)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := folder(t)
	if err := generate.Write(ctx, s, generate.Options{Customers: 5}); !errors.Is(err, context.Canceled) || len(contents(t, s)) > 0 {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestRealInputIsNeverWrittenOver(t *testing.T) {
	for _, key := range []string{"lpgplan.yaml", "customers.xlsx", "readings/monday.csv", "顧客マスタ.xlsx", "overrides.csv"} {
		s := folder(t)
		if err := store.PutBytes(t.Context(), s, key, []byte("mine")); err != nil {
			t.Fatal(err)
		}
		_, isFault := errors.AsType[*fault.Error](generate.Write(t.Context(), s, generate.Options{Customers: 1}))
		if !isFault || !maps.Equal(contents(t, s), map[string]string{key: "mine"}) {
			t.Errorf("a folder with %s was not left alone", key)
		}
	}
}

// BenchmarkWrite makes a year of a large retailer.
func BenchmarkWrite(b *testing.B) {
	for b.Loop() {
		write(b, folder(b), generate.Options{Customers: 100_000, Depots: 70, Seed: 1})
	}
}
