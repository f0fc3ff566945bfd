package snapshot_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// hostile returns readings of every kind with figures that follow no pattern.
func hostile(rng *rand.Rand) []retailer.Reading {
	var readings []retailer.Reading
	level := 0.0
	for day := range 60 {
		for kind, share := range []float64{retailer.Index: 0.6, retailer.NewIndex: 0.03, retailer.Usage: 0.3} {
			level += rng.Float64()
			figures := []float64{level, level, level, level, rng.Float64(), 0, -3, 9999, rng.Float64() * 1e4, 1e300}
			if rng.Float64() < share {
				readings = append(readings, reading(day, retailer.ReadingKind(kind), figures[rng.IntN(len(figures))]))
				if retailer.ReadingKind(kind) == retailer.Usage {
					readings[len(readings)-1].Days = int16(rng.Int32N(4))
				}
			}
		}
	}
	return readings
}

func TestAnyReadingsGiveSoundIntervals(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		readings, asOf := hostile(rng), day0.Add(rng.IntN(62))
		digits := rng.IntN(6)
		records := home(true, digits, slices.Clone(readings))
		snap, notices := snapshot.Take(records, asOf)
		if !slices.Equal(readings, records.Meters[0].Readings) {
			t.Fatalf("seed %d: the records were altered", seed)
		}
		end := day0
		for _, u := range snap.Meters[0].Use {
			if u.From < end || u.To <= u.From || u.To > asOf || !(u.M3 >= 0 && u.M3 < 1e4) {
				t.Fatalf("seed %d: %v in %s", seed, u, describe(snap.Meters[0].Use))
			}
			end = u.To
		}
		known := slices.DeleteFunc(readings, func(r retailer.Reading) bool {
			return r.Date > asOf || r.Kind == retailer.Usage && r.Date.Add(max(int(r.Days), 1)) > asOf
		})
		blind, blindNotices := snapshot.Take(home(true, digits, known), asOf)
		if !slices.Equal(snap.Meters[0].Use, blind.Meters[0].Use) || !reflect.DeepEqual(notices, blindNotices) {
			t.Fatalf("seed %d: later readings changed the snapshot", seed)
		}
	}
}

func TestALoneSlipLosesNoGas(t *testing.T) {
	const count, wrapM3 = 40, 1e4
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		every := []int{1, 30}[rng.IntN(2)]
		truth := []float64{[]float64{3000, wrapM3 - 10}[rng.IntN(2)]}
		for range count {
			truth = append(truth, truth[len(truth)-1]+(0.3+rng.Float64())*float64(every))
		}
		shown := make([]float64, len(truth))
		for i, v := range truth {
			shown[i] = math.Mod(v, wrapM3)
		}
		slip := 2 + rng.IntN(count-3)
		shown[slip] = math.Abs(shown[slip] + math.Pow10(1+rng.IntN(4))*float64(rng.IntN(19)-9))
		snap, _ := snapshot.Take(home(true, 4, indexes(every, shown...)), day0.Add(count*every))
		totalM3 := 0.0
		for _, u := range snap.Meters[0].Use {
			totalM3 += u.M3
		}
		if want := truth[count] - truth[0]; math.Abs(totalM3-want) > 1e-6 {
			t.Errorf("seed %d: %.1f m3 for %.1f; slip %d in %.1f", seed, totalM3, want, slip, shown[slip-2:slip+2])
		}
	}
}

func TestTheFutureIsCut(t *testing.T) {
	asOf := day0 + 10
	records := home(true, 0, nil)
	records.Customers[0].Replaced = []civil.Date{asOf - 5, asOf, asOf + 1}
	records.Customers[0].Missed = []civil.Date{asOf + 1}
	records.Weather = []retailer.Weather{
		{Date: asOf - 2, Issued: asOf - 3, TempC: 1},
		{Date: asOf - 1, TempC: 2}, {Date: asOf - 1, Issued: asOf - 2, TempC: 3},
		{Date: asOf, TempC: 4}, {Date: asOf, Issued: asOf - 1, TempC: 5},
		{Date: asOf + 2, Issued: asOf - 1, TempC: 6}, {Date: asOf + 2, Issued: asOf, TempC: 7}, {Date: asOf + 2, Issued: asOf + 1, TempC: 8},
	}
	snap, _ := snapshot.Take(records, asOf)
	w := records.Weather
	if diff := cmp.Diff([]retailer.Weather{w[0], w[1], w[4], w[6]}, snap.Weather); diff != "" {
		t.Error(diff)
	}
	c := &snap.Customers[0]
	if !slices.Equal(c.Replaced, []civil.Date{asOf - 5, asOf}) || len(c.Missed) > 0 {
		t.Errorf("replaced %v, missed %v", c.Replaced, c.Missed)
	}
	c.Replaced = append(c.Replaced, asOf+9)
	if records.Customers[0].Replaced[2] != asOf+1 {
		t.Error("adding a replacement to the snapshot altered the records")
	}
}

// BenchmarkTake cleans 400,000 daily indexes.
func BenchmarkTake(b *testing.B) {
	const meters, days = 1100, 364
	rng := rand.New(rand.NewPCG(1, 1))
	records := home(true, 0, nil)
	for i := range meters {
		values := make([]float64, days)
		for d := 1; d < days; d++ {
			values[d] = values[d-1] + rng.Float64()
		}
		records.Meters = append(records.Meters, retailer.Meter{ID: fmt.Sprintf("m%04d", i), CustomerID: "c", Smart: true, Readings: indexes(1, values...)})
	}
	for b.Loop() {
		snapshot.Take(records, day0+days)
	}
}

func TestAUsedRoomGivesTheSameSnapshot(t *testing.T) {
	var room snapshot.Room
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 3))
		records := home(true, 4, hostile(rng))
		for i := range rng.IntN(4) {
			records.Meters = append(records.Meters, retailer.Meter{ID: fmt.Sprint("z", i), CustomerID: records.Customers[0].ID, Readings: hostile(rng)})
		}
		got, _ := snapshot.TakeIn(&room, records, day0.Add(50))
		want, _ := snapshot.Take(records, day0.Add(50))
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got.Meters, want.Meters)
		}
	}
}
