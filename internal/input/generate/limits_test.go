package generate_test

import (
	"maps"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/civil"
)

func TestTheLimitsAreOfTheSameRetailer(t *testing.T) {
	plain := generate.Options{Customers: 200, Seed: 3, From: civil.NewDate(2024, 9, 1), To: civil.NewDate(2024, 12, 31)}
	limited := plain
	limited.Limits = true
	place := write(t, folder(t), limited)
	with, without := contents(t, place), contents(t, write(t, folder(t), plain))
	for _, name := range []string{"replacements.csv", "truth.parquet", "readings/indexes.parquet"} {
		if with[name] != without[name] {
			t.Errorf("%s differs", name)
		}
	}
	if !maps.Equal(without, contents(t, write(t, place, plain))) {
		t.Error("the pins outlive a retailer that is written over them")
	}

	d := readBack(t, limited)[0]
	found := map[string]int{"truck closures": len(d.Depot.Trucks[0].PartClosures)}
	for _, c := range d.Customers {
		found["gaps"] += len(c.WindowGaps)
		found["lanes"] += len(c.Trucks)
		found["usual trucks"] += len(c.UsualTruck)
		found["pins"] += len(c.Pins)
		found["closures"] += len(c.PartClosures)
	}
	for limit, count := range found {
		if count == 0 {
			t.Errorf("there are no %s", limit)
		}
	}
}
