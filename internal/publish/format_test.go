package publish

import (
	"os"
	"path"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/stock"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

var planned = civil.NewDate(2024, 11, 19)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// stored returns a copy of what lpgplan wrote, in format 1, for a synthetic
// retailer of 25 customers. Those files must never be written anew.
func stored(t *testing.T) store.Store {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format1")); err != nil {
		t.Fatal(err)
	}
	return must(store.Open(t.Context(), dir))
}

func TestFormatOneStillOpens(t *testing.T) {
	ctx, out := t.Context(), stored(t)
	m := must(Current(ctx, out, planned))
	p, stops := must(ReadPlan(ctx, out, m.Folder)), must(StopsOn(ctx, out, planned))
	if len(stops) != 11 || p.Totals().Stops != 11 || stops[0].CustomerID != "C0007" || stops[0].Date != planned || p.Trips[0].Stops[0].Arrival.String() != "07:03" {
		t.Errorf("got %+v and %+v", p.Trips, stops)
	}

	// A second depot joins, and fails. The stored depot's files carry over into the new revision.
	parts := []Part{{Depot: "main"}, {Depot: "north", Failure: "no worker"}}
	whole, inForce, err := Commit(ctx, out, Revision{Date: planned, ID: "next", Language: "en", Parts: parts})
	if err != nil || !inForce || whole.Totals().Stops != 11 || whole.Warnings[0] != "Depot north has no plan: no worker." {
		t.Fatalf("got %+v: %v", whole, err)
	}
	if rows := must(columnar.Get[stock.Row](ctx, out, path.Join(RevisionFolder(planned, "next"), StockFile))); len(rows) != 25*stock.TableDays {
		t.Errorf("%d rows of stock", len(rows))
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	out := stored(t)
	if err := store.PutBytes(t.Context(), out, "plans/2024-11-19/manifest.json", []byte(`{"format_version": 99, "date": 5}`)); err != nil {
		t.Fatal(err)
	}
	if _, err := Current(t.Context(), out, planned); err == nil || !strings.Contains(err.Error(), "upgrade lpgplan") {
		t.Errorf("got %v", err)
	}
}
