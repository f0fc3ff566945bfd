package sim_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lpgplan/lpgplan/internal/evaluate/sim"
	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

const roundDays = 30

// readMonthly returns a period of one round, in which customer 0's meter counted 38 kg and was read
// only at both ends. The others' are read daily, and a day's use strays by half of its mean.
func readMonthly(t *testing.T, smartMeters int, change func(*shop)) *sim.Period {
	t.Helper()
	s, rng := newShop(), rand.New(rand.NewPCG(1, 0))
	read := []retailer.MeterUse{{ID: "m000", Use: []retailer.Interval{{From: monday, To: monday + roundDays, M3: 38}}}}
	for i := range 1 + smartMeters {
		s.add(fmt.Sprintf("%03d", i), 0, 0, func() float64 { return math.Exp(0.5 * rng.NormFloat64()) })
	}
	for i := 1; i < len(s.table); i++ {
		s.table[i].Readings = s.table[i].Readings[20 : 20+roundDays]
	}
	change(s)
	period, err := sim.NewPeriod(&s.Records, read, s.table[1:], monday, monday+roundDays-1)
	if err != nil {
		t.Fatal(err)
	}
	return period
}

func drawsOf(p *sim.Period, f settings.Frictions) [][]sim.Truth {
	return p.Redraws(p.World(f, settings.Service{}, 1), 100)
}

func TestDrawnUseKeepsToItsReadingsAndVariesAsHomesDo(t *testing.T) {
	for smartMeters, wantSD := range map[int]float64{100: 0.5, 0: 0.33} {
		var logs, firstWeeks []float64
		for _, truths := range drawsOf(readMonthly(t, smartMeters, func(*shop) {}), settings.Frictions{}) {
			if kg := floats.Sum(truths[0].UseKg); math.Abs(kg-38) > 1e-9 {
				t.Fatalf("a draw uses %v kg", kg)
			}
			for _, kg := range truths[0].UseKg {
				logs = append(logs, math.Log(kg))
			}
			firstWeeks = append(firstWeeks, floats.Sum(truths[0].UseKg[:7]))
		}
		if sd, between := stat.StdDev(logs, nil), stat.StdDev(firstWeeks, nil); math.Abs(sd-wantSD) > 0.05 || between < 1 {
			t.Errorf("with %d smart meters days stray by %.2f, and draws of a week by %.1f kg", smartMeters, sd, between)
		}
	}
}

// The 20 kg bank was replaced after 16 days, by when an even share of the round would have been 20.3 kg.
func TestNoDrawEmptiesTheCylindersThatTheGasCameFrom(t *testing.T) {
	period := readMonthly(t, 100, func(s *shop) { s.Customers[0].Replace(retailer.Swap{Date: monday + 16}) })
	overdrawn := 0
	for _, truths := range drawsOf(period, settings.Frictions{}) {
		if use := truths[0].UseKg; max(floats.Sum(use[:16]), floats.Sum(use[16:])) > 20+1e-6 {
			overdrawn++
		}
	}
	if overdrawn > 0 {
		t.Errorf("%d of 100 draws take more than the bank held", overdrawn)
	}
}

func TestPlansThatHeardOfTheTrueGasAreNotScoredOnOtherDraws(t *testing.T) {
	period := readMonthly(t, 0, func(*shop) {})
	for _, f := range []settings.Frictions{{Calls: true}, {Weighed: 0.1}} {
		if draws := drawsOf(period, f); draws != nil {
			t.Errorf("with %s there are %d other draws", f, len(draws))
		}
	}
}

func TestARemovedMeterCountsNoMoreGas(t *testing.T) {
	s := newShop()
	s.add("a", 0, 0, steady(1))
	s.Meters = []retailer.Meter{{ID: "old", CustomerID: "a", Removed: monday + 1}, {ID: "new", CustomerID: "a", Fitted: monday + 2}}
	read := []retailer.MeterUse{
		{ID: "old", Use: []retailer.Interval{{From: monday, To: monday + 2, M3: 6}}},
		{ID: "new", Use: []retailer.Interval{{From: monday + 2, To: monday + 4, M3: 6}}},
	}
	truths, err := sim.TrueUse(&s.Records, read, nil, monday, monday+3)
	if err != nil || floats.Sum(truths[0].UseKg) != 12 {
		t.Errorf("the use is %v: %v", truths, err)
	}
}
