package generate_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

func TestTheDoorIsOfTheSameRetailer(t *testing.T) {
	plain := generate.Options{Customers: 120, Seed: 3}
	door := plain
	door.Door = true
	place := write(t, folder(t), door)
	with, without := contents(t, place), contents(t, write(t, folder(t), plain))
	for _, name := range []string{"customers.csv", "truth.parquet", "readings/indexes.parquet"} {
		if with[name] != without[name] {
			t.Errorf("%s differs", name)
		}
	}
	if !maps.Equal(without, contents(t, write(t, place, plain))) {
		t.Error("the door's tables outlive a retailer that is written over them")
	}

	d, seen, weighed := readBack(t, door)[0], map[retailer.Seen]int{}, 0
	for i, c := range d.Customers {
		for _, s := range c.Sightings {
			seen[s.Seen]++
		}
		meter := slices.IndexFunc(d.truth, func(m retailer.Meter) bool { return m.CustomerID == c.ID })
		for k, s := range c.Swaps {
			if !s.Weighed || c.ReserveCylinders > 0 { // the others have one meter
				continue
			}
			weighed++
			leftKg := c.CapacityKg() - usedM3(&d.truth[meter], c.Replaced[k-1], s.Date)/d.Depot.M3PerKg
			daysKg := (usedM3(&d.truth[meter], s.Date, s.Date+1) + usedM3(&d.truth[meter], c.Replaced[k-1], c.Replaced[k-1]+1)) / d.Depot.M3PerKg
			if math.Abs(s.LeftKg-max(leftKg, 0)) > 1+daysKg {
				t.Errorf("customer %d sent back %.1f kg on %s, and had %.1f", i, s.LeftKg, s.Date, leftKg)
			}
		}
	}
	if weighed < 50 || seen[retailer.Away] == 0 || seen[retailer.OnReserve] == 0 {
		t.Errorf("%d swaps are weighed, with the sightings %v", weighed, seen)
	}
}
