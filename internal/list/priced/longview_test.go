package priced_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/list"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/test/miptest"
)

func stopsByDay(r list.Result) map[civil.Date]int {
	stops := map[civil.Date]int{}
	for _, p := range r.Picks {
		stops[p.Date]++
	}
	return stops
}

// twoBankTown has homes at every point of their cycle, of which about one in 25 changes over each day.
func twoBankTown(homes, cylinders, trips int) *town {
	w, rng := newTown(tuesday, cylinders, trips), rand.New(rand.NewPCG(1, 0))
	for i := range homes {
		w.addTwoBanks(fmt.Sprint("h", i), 5*rng.Float64(), 5*rng.Float64(), 45+50*float64(i)/float64(homes))
	}
	return w
}

func TestTheDaysAreEven(t *testing.T) {
	spread := func(evenDays float64) int {
		w := twoBankTown(190, 12, 3)
		w.params.EvenDays = evenDays
		byDay := stopsByDay(w.search(t))
		var stops []int
		for _, day := range w.depot.Calendar.Days(tuesday, 5) {
			stops = append(stops, byDay[day])
		}
		return slices.Max(stops) - slices.Min(stops)
	}
	if uneven, even := spread(0), spread(3); uneven < 10 || even > 4 {
		t.Errorf("the days differ by %d stops, and by %d without the setting", even, uneven)
	}
}

func TestAShutdownBeyondTheHorizonIsDeliveredAhead(t *testing.T) {
	stops := func(holidays int) (sum int) {
		w := newTown(tuesday, 12, 1).scatter(1, 130)
		for d := range holidays {
			w.depot.Calendar.Holidays = append(w.depot.Calendar.Holidays, tuesday.Add(13+d))
		}
		for n := range maps.Values(stopsByDay(w.search(t))) {
			sum += n
		}
		return sum
	}
	if plain, ahead := stops(0), stops(10); ahead < plain+5 {
		t.Errorf("the week has %d stops before a shutdown, and %d without one", ahead, plain)
	}
}

func TestAWeekThatNeedsAnotherTruckIsToldEarly(t *testing.T) {
	for trips, short := range map[int]bool{1: true, 4: false} {
		w := newTown(tuesday, 5, trips)
		for i := range 90 {
			w.add(fmt.Sprint("h", i), 3, float64(i)/100, 32+float64(i%5)) // empty in the third week
		}
		notices := w.search(t).Notices
		if (len(notices) > 0) != short {
			t.Fatalf("%d trips a day: %v", trips, notices)
		}
		if short && notices[len(notices)-1].Fields["from"] < "2024-11-18" {
			t.Errorf("the third week is not named in %v", notices)
		}
	}
}

func TestTheBoundKeepsTheDeliveryDateFromBeingIdle(t *testing.T) {
	miptest.Ample(t)
	w := twoBankTown(190, 12, 3)
	w.params.EvenDays = 0.05
	searched, r := stopsByDay(w.search(t))[tuesday], w.solve(t, 1)
	if stops := stopsByDay(r)[tuesday]; searched >= r.Solve.DayBound || stops < r.Solve.DayBound || r.Solve.Method != plan.MethodMIP {
		t.Errorf("the search has %d stops, and the MIP %d after %+v", searched, stops, r.Solve)
	}
}
