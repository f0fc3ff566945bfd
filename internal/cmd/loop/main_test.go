package main

import (
	"maps"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// loop runs three days of a small generated retailer, and returns the table's rows without their times.
func loop(t *testing.T, data string, args ...string) []string {
	t.Helper()
	var out strings.Builder
	args = append([]string{"--data", data, "--from", "2024-11-04", "--to", "2024-11-06", "--iterations", "100"}, args...)
	if err := run(t.Context(), args, &out); err != nil {
		t.Fatal(err)
	}
	var rows []string
	for line := range strings.Lines(out.String()) {
		rows = append(rows, strings.Join(strings.Fields(line)[:16], " "))
	}
	return rows[1:]
}

// retailerFolder returns the input of a small generated retailer.
func retailerFolder(t *testing.T) string {
	t.Helper()
	data := t.TempDir()
	folder, err := store.Open(t.Context(), data)
	must(t, err)
	autumn := generate.Options{Customers: 60, Depots: 1, Seed: 1, From: civil.NewDate(2024, 9, 1), To: civil.NewDate(2024, 11, 30)}
	must(t, generate.Write(t.Context(), folder, autumn))
	return data
}

func TestTheLoop(t *testing.T) {
	data, cache := retailerFolder(t), t.TempDir()
	fresh := loop(t, data, "--cache", cache, "default", "default:dry_day_price_min=0.01")
	if cached := loop(t, data, "--cache", cache); cached[0] != fresh[0] {
		t.Errorf("alone and from the cache: %s\nbeside another and afresh: %s", cached[0], fresh[0])
	}
	if fresh[0] == fresh[1] {
		t.Errorf("the price changes nothing: %v", fresh)
	}
	if rows := loop(t, data, "--cache", cache, "--convert", "5"); len(rows) != 4 || rows[0] != fresh[0] {
		t.Errorf("converting gave %v", rows)
	}
}

func TestAMixedBankCountsUnderEachOfItsSizes(t *testing.T) {
	stops := []plan.Stop{{Cylinders: 2, CylinderKg: 35, Bank: "50x1+20x1"}, {Cylinders: 2, CylinderKg: 50}}
	if got := cylindersBySize(&plan.Plan{Trips: []plan.Trip{{Stops: stops}}}); !maps.Equal(got, map[string]int{"50": 3, "20": 1}) {
		t.Errorf("got %v", got)
	}
}
