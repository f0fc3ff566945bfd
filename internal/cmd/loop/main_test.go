package main

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/storage/store"
)

// loop runs a week of a small generated retailer, and returns the table's rows without their times.
func loop(t *testing.T, data string, args ...string) []string {
	t.Helper()
	var out strings.Builder
	args = append([]string{"--data", data, "--from", "2024-11-04", "--to", "2024-11-08", "--iterations", "200"}, args...)
	if err := run(t.Context(), args, &out); err != nil {
		t.Fatal(err)
	}
	var rows []string
	for line := range strings.Lines(out.String()) {
		rows = append(rows, strings.Join(strings.Fields(line)[:16], " "))
	}
	return rows[1:]
}

func TestTheLoop(t *testing.T) {
	data, cache := t.TempDir(), t.TempDir()
	folder, err := store.Open(t.Context(), data)
	if err != nil {
		t.Fatal(err)
	}
	year := generate.Options{Customers: 60, Depots: 1, Seed: 1, From: civil.NewDate(2024, 9, 1), To: civil.NewDate(2024, 11, 30)}
	if err := generate.Write(t.Context(), folder, year); err != nil {
		t.Fatal(err)
	}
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
