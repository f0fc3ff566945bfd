package generate_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/input"
	"github.com/lpgplan/lpgplan/internal/input/generate"
	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// depot is what the input's reader makes of one generated depot.
type depot struct {
	retailer.Records
	truth []retailer.Meter
}

// readBack generates a retailer, and fails unless it is read with no warning.
func readBack(t *testing.T, o generate.Options) (depots []depot) {
	t.Helper()
	data := write(t, folder(t), o)
	set, err := input.ReadSettings(t.Context(), data, "")
	if err != nil {
		t.Fatal(err)
	}
	source, err := input.Read(t.Context(), data, set, input.Options{Truth: true})
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	for _, w := range source.Warnings {
		t.Errorf("%+v: %s", o, w)
	}
	for _, yard := range set.Depots {
		var d depot
		if d.Records, err = source.Records(yard.ID); err != nil {
			t.Fatal(err)
		}
		if d.truth, err = source.Truth(yard.ID); err != nil {
			t.Fatal(err)
		}
		depots = append(depots, d)
	}
	if err := source.Close(); err != nil {
		t.Fatal(err)
	}
	return depots
}

// usedM3 adds up a meter's truth from one day until another.
func usedM3(truth *retailer.Meter, from, to civil.Date) (m3 float64) {
	first := truth.Readings[0].Date
	for _, r := range truth.Readings[max(from-first, 0) : to-first] {
		m3 += r.M3
	}
	return m3
}

func TestEverySizeCanBeRead(t *testing.T) {
	day := civil.NewDate(2031, 2, 28)
	for seed, o := range []generate.Options{
		{Customers: 1}, {Customers: 2}, {Customers: 3, Depots: 3}, {Customers: 50, Depots: 12},
		{Customers: 30, From: day, To: day}, {Customers: 30, To: day}, {Customers: 800, From: day, To: day + 20},
	} {
		o.Seed = uint64(seed)
		customers := 0
		for _, d := range readBack(t, o) {
			if customers += len(d.Customers); len(d.Customers) == 0 || len(d.Depot.Trucks) == 0 {
				t.Errorf("%+v: depot %s is empty", o, d.Depot.ID)
			}
		}
		if customers != o.Customers {
			t.Errorf("%+v: %d customers", o, customers)
		}
	}
}

func TestTheRetailerIsBelievable(t *testing.T) {
	d := readBack(t, generate.Options{Customers: 1366, Seed: 1})[0]
	first, last := civil.NewDate(2024, 1, 1), civil.NewDate(2024, 12, 31)

	t.Run("cleaned readings give the truth", func(t *testing.T) {
		snap, notices := snapshot.Take(&d.Records, last)
		for i, m := range snap.Meters {
			for _, use := range m.Use {
				if want := usedM3(&d.truth[i], use.From, use.To); math.Abs(use.M3-want) > 0.1001 {
					t.Fatalf("meter %s: %+v, in truth %.3f", m.ID, use, want)
				}
			}
		}
		if len(notices) == 0 || slices.ContainsFunc(notices, func(n plan.Flag) bool { return n.Kind != plan.FlagSilentMeter }) || snapshot.Stale(&snap).String() != "" {
			t.Errorf("want silent meters and nothing else; got %v, %q", notices, snapshot.Stale(&snap).String())
		}
	})

	t.Run("meters of every sort", func(t *testing.T) {
		var smart, changed, rolled, usage int
		var winterM3, summerM3 float64
		for i, m := range d.Meters {
			if m.Smart {
				smart++
			}
			for k, r := range m.Readings[1:] {
				switch before := m.Readings[k]; {
				case r.Kind == retailer.NewIndex:
					changed++
				case r.Kind == retailer.Usage:
					usage++
				case r.M3 < before.M3:
					rolled++
				}
			}
			winterM3, summerM3 = winterM3+usedM3(&d.truth[i], first, first+60), summerM3+usedM3(&d.truth[i], first+180, first+240)
		}
		share := float64(smart) / float64(len(d.Meters))
		if math.Abs(share-0.63) > 0.05 || min(changed, rolled, usage) == 0 || winterM3 < 2*summerM3 || len(d.Meters) <= len(d.Customers) {
			t.Errorf("smart %.2f, changed %d, rolled %d, usage rows %d, winter %.0f and summer %.0f m3", share, changed, rolled, usage, winterM3, summerM3)
		}
	})

	t.Run("every working day has work that the fleet can carry", func(t *testing.T) {
		loadKg := map[civil.Date]float64{}
		for i := range d.Customers {
			c := &d.Customers[i]
			if c.LastReplaced(max(first, c.ActiveFrom)).IsZero() {
				t.Errorf("%s has no known stock at the start", c.ID)
			}
			for _, day := range c.Replaced[1:] {
				if loadKg[day] += c.LoadKg(); !d.Depot.CanVisit(c, day) {
					t.Errorf("%s was visited on %s, when it could not be", c.ID, day)
				}
			}
		}
		for day := first; day <= last; day++ {
			roomKg := 0.0
			for _, truck := range d.Depot.TrucksOn(day) {
				roomKg += truck.PayloadKg * float64(truck.MaxTrips)
			}
			if loadKg[day] > 0.75*roomKg || loadKg[day] < 0.03*roomKg {
				t.Errorf("%s: %.0f kg for trucks that hold %.0f", day, loadKg[day], roomKg)
			}
		}
		if len(d.Depot.TrucksOn(civil.NewDate(2024, time.November, 19))) != 2 {
			t.Error("the demo's day is not a full working day")
		}
	})
}
