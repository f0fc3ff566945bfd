package settings

import (
	"fmt"
	"math"
	"slices"

	"github.com/lpgplan/lpgplan/internal/input/cell"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/fault"
)

const (
	defaultReloadMin = 20
	defaultMaxTrips  = 3
	mostTrips        = 24
	mostOnDeck       = 10_000
	longestID        = 64 // bytes; IDs become parts of file names
)

func (d *decoder) checkCylinders(cylinders []Cylinder) {
	if len(cylinders) == 0 {
		d.fail("cylinders", "lists no cylinder", "add one such as {kg: 50, gross_kg: 88, size: large}")
	}
	seen := map[float64]bool{}
	for i := range cylinders {
		c, at := &cylinders[i], fmt.Sprintf("cylinders[%d].", i)
		d.require(at, "kg", "gross_kg", "size")
		d.between(at+"kg", c.Kg, 0.1, 10_000)
		d.between(at+"gross_kg", c.GrossKg, 0.1, 100_000)
		if c.GrossKg < c.Kg {
			d.fail(at+"gross_kg", "is less than the gas alone", "give the weight of a full cylinder, steel included")
		}
		d.oneOf(at+"size", &c.Size, "large", "small")
		if seen[c.Kg] {
			d.fail(at+"kg", "is that of another cylinder", "list each size once")
		}
		seen[c.Kg] = true
	}
}

// checkDepots returns the depots' IDs.
func (d *decoder) checkDepots(depots []Depot) (ids []string) {
	if len(depots) == 0 {
		d.fail("depots", "lists no depot", "add one such as {id: main, lat: 35.70, lon: 140.10}")
	}
	seen := map[string]bool{}
	for i := range depots {
		depot, at := &depots[i], fmt.Sprintf("depots[%d].", i)
		d.require(at, "id", "lat", "lon")
		d.checkID(at+"id", &depot.ID, seen)
		if math.Abs(depot.Lat) > 90 && math.Abs(depot.Lon) <= 90 {
			d.fail(at+"lat", "is no latitude: lat and lon seem swapped", "swap them")
		}
		d.between(at+"lat", depot.Lat, -90, 90)
		d.between(at+"lon", depot.Lon, -180, 180)
		if !d.given(at + "reload_min") {
			depot.ReloadMin = defaultReloadMin
		}
		d.between(at+"reload_min", depot.ReloadMin, 0, minutesPerDay)
		ids = append(ids, depot.ID)
	}
	return ids
}

func (d *decoder) checkID(path string, id *string, seen map[string]bool) {
	switch *id = cell.Of(*id).ID(); {
	case *id == "" || len(*id) > longestID:
		d.fail(path, "is empty or too long", fmt.Sprintf("give a name of up to %d bytes", longestID))
	case seen[*id]:
		d.fail(path, "is used twice", "give each its own")
	}
	seen[*id] = true
}

func (d *decoder) checkTrucks(trucks []Truck, depots []string) {
	if len(trucks) == 0 {
		d.fail("trucks", "lists no truck", "add one with id, depot, start, end, payload_kg and deck")
	}
	seen := map[string]bool{}
	for i := 0; i < len(trucks) && len(d.faults) < maxFaults; i++ {
		t, at := &trucks[i], fmt.Sprintf("trucks[%d].", i)
		if !d.given(at+"depot") && len(depots) == 1 {
			t.Depot = depots[0]
		} else {
			d.require(at, "depot")
		}
		d.require(at, "id", "start", "end", "payload_kg", "deck")
		d.checkID(at+"id", &t.ID, seen)
		if t.Depot = cell.Of(t.Depot).ID(); len(depots) > 0 && !slices.Contains(depots, t.Depot) {
			d.fail(at+"depot", "is not among the depots", "the nearest is "+fault.Nearest(fmt.Sprintf("%.*s", longestID, t.Depot), depots))
		}
		if t.End <= t.Start {
			d.fail(at+"end", "is not after start", "a shift lies within one day")
		}
		d.between(at+"payload_kg", t.PayloadKg, 10, 100_000)
		if !d.given(at + "max_trips") {
			t.MaxTrips = defaultMaxTrips
		}
		d.between(at+"max_trips", float64(t.MaxTrips), 1, mostTrips)
		d.checkDeck(at+"deck", t.Deck)
		if d.given(at + "break") {
			d.checkBreak(at+"break.", t)
		}
	}
}

func (d *decoder) checkDeck(path string, deck []int) {
	if len(deck) == 0 || len(deck) == 1 && deck[0] == 0 {
		d.fail(path, "holds no cylinder", "list how many small ones fit beside 0, 1, 2 ... large ones")
	}
	for large, small := range deck {
		at := fmt.Sprintf("%s[%d]", path, large)
		d.between(at, float64(small), 0, mostOnDeck)
		if large > 0 && small > deck[large-1] {
			d.fail(at, "is more than the entry before it", "one more large cylinder cannot make room for small ones")
		}
	}
}

func (d *decoder) checkBreak(at string, t *Truck) {
	d.require(at, "min")
	d.between(at+"min", t.Break.Min, 0, minutesPerDay)
	if t.Break.Min == 0 {
		return
	}
	d.require(at, "from", "to")
	if int(t.Break.To-t.Break.From) < civil.Seconds(t.Break.Min) {
		d.fail(at+"to", "leaves less time after from than the break takes", "widen the span or shorten the break")
	}
}
