package snapshot_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/snapshot"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// fleet returns 40 meters that are read 60 times, every so many days, and use about 1 m3 a day.
// Shown gives what a meter reports at each turn, from its index and its use since the turn before.
func fleet(every int, kind retailer.ReadingKind, shown func(meter, turn int, indexM3, usedM3 float64) float64) *retailer.Records {
	records, rng := home(true, 0, nil), rand.New(rand.NewPCG(1, 1))
	records.Meters = nil
	for i := range 40 {
		m := retailer.Meter{ID: fmt.Sprintf("m%02d", i), CustomerID: "c", Smart: every == 1}
		indexM3 := 1000.0
		for turn := range 60 {
			usedM3 := (0.4 + rng.Float64()) * float64(every)
			indexM3 += usedM3
			m.Readings = append(m.Readings, reading(turn*every, kind, shown(i, turn, indexM3, usedM3)))
		}
		records.Meters = append(records.Meters, m)
	}
	return records
}

func TestOutagesOfTheFeed(t *testing.T) {
	// frozen repeats the index of the first so many meters from turn 50 up to another.
	frozen := func(meters, until int) func(int, int, float64, float64) float64 {
		var lastM3 float64
		return func(meter, turn int, indexM3, _ float64) float64 {
			if meter >= meters || turn < 50 || turn >= until {
				lastM3 = indexM3
			}
			return lastM3
		}
	}
	scaled := func(_, turn int, _, usedM3 float64) float64 {
		if turn >= 50 {
			return usedM3 / 10
		}
		return usedM3
	}
	// slowed counts only a share of the use from turn 50 up to another.
	slowed := func(share float64, until int) func(int, int, float64, float64) float64 {
		var lostM3 float64
		return func(_, turn int, indexM3, usedM3 float64) float64 {
			if turn == 0 {
				lostM3 = 0
			} else if turn >= 50 && turn < until {
				lostM3 += (1 - share) * usedM3
			}
			return math.Round(1000*(indexM3-lostM3)) / 1000
		}
	}
	whole := func(_, _ int, indexM3, _ float64) float64 { return math.Floor(indexM3) }
	for name, c := range map[string]struct {
		records   *retailer.Records
		intervals int // of the first meter
		stopped   bool
	}{
		"all meters":               {fleet(1, retailer.Index, frozen(40, 60)), 49, true},
		"a third of them":          {fleet(1, retailer.Index, frozen(13, 60)), 49, true},
		"three holidays":           {fleet(1, retailer.Index, frozen(3, 60)), 59, false},
		"an outage that is over":   {fleet(1, retailer.Index, frozen(40, 55)), 54, false},
		"one that was not counted": {fleet(1, retailer.Index, slowed(0, 55)), 53, false},
		"indexes that creep":       {fleet(1, retailer.Index, slowed(0.1, 60)), 49, true},
		"rounds that were copied":  {fleet(30, retailer.Index, frozen(40, 60)), 49, true},
		"usage in another unit":    {fleet(1, retailer.Usage, scaled), 50, true},
		"indexes in whole numbers": {fleet(1, retailer.Index, whole), 59, false},
	} {
		last := c.records.Meters[0].Readings[59]
		snap, _ := snapshot.Take(c.records, last.Date+1)
		stale := snapshot.Stale(&snap)
		if got := len(snap.Meters[0].Use); got != c.intervals || (stale.Kind == "feed_frozen") != c.stopped {
			t.Errorf("%s: %d intervals, want %d; the warning is %q", name, got, c.intervals, stale)
		}
	}
}

func TestAFlagStandsWhileTheStockDependsOnIt(t *testing.T) {
	// Each meter is read daily for 60 days, and goes wrong on day 10.
	series := func(shown func(day float64) float64) []retailer.Reading {
		var values []float64
		for day := range 60 {
			values = append(values, shown(float64(day)))
		}
		return indexes(1, values...)
	}
	zerosThen := func(offsetM3 float64) []retailer.Reading {
		return series(func(day float64) float64 {
			switch {
			case day < 10:
				return 500 + day
			case day < 20:
				return 0
			}
			return offsetM3 + day
		})
	}
	for name, c := range map[string]struct {
		readings []retailer.Reading
		replaced int
		flag     plan.FlagKind
	}{
		"a gap since the replacement":        {zerosThen(-19), 5, plan.FlagFallingIndex},
		"a gap before it":                    {zerosThen(-19), 25, ""},
		"indexes on both sides":              {zerosThen(500), 5, ""},
		"the replacement among the zeros":    {zerosThen(500), 15, plan.FlagFallingIndex},
		"a unit that was never changed back": {series(func(day float64) float64 { return (500 + day) * math.Pow(1000, min(math.Floor(day/10), 1)) }), 55, plan.FlagUnitChange},
	} {
		records := home(true, 0, c.readings)
		records.Customers[0].Replaced = []civil.Date{day0.Add(c.replaced)}
		if _, flags := snapshot.Take(records, day0+59); kinds(flags) != string(c.flag) {
			t.Errorf("%s: the flags are %v, want %q", name, flags, c.flag)
		}
	}
}
