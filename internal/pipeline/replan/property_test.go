package replan

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

var days = flag.Int("days", 30, "how many random days each property is tried on")

// eachDay tries a property on the first random days, and on any with the given seeds.
func eachDay(t *testing.T, try func(t *testing.T, w town, inForce *plan.Plan, random *rand.Rand), seeds ...uint64) {
	for seed := range uint64(*days) {
		if !slices.Contains(seeds, seed) {
			seeds = append(seeds, seed)
		}
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 15))
			w, inForce := randomTown(t, random)
			try(t, w, inForce, random)
		})
	}
}

func later(at civil.Clock, mostMin int, random *rand.Rand) civil.Clock {
	return at + civil.Clock(60*random.IntN(mostMin))
}

// work returns a plan's trips without what only says how far they have come.
func work(p *plan.Plan) (trips []plan.Trip) {
	for _, trip := range p.Trips {
		trip.Stops = append([]plan.Stop(nil), trip.Stops...)
		for i := range trip.Stops {
			trip.Stops[i].State = ""
		}
		trips = append(trips, trip)
	}
	return trips
}

func (w town) requireSame(t *testing.T, before, after *plan.Plan, at civil.Clock) {
	t.Helper()
	if len(after.Changes()) > 0 || !reflect.DeepEqual(work(before), work(after)) || len(before.Unplanned) != len(after.Unplanned) {
		t.Fatalf("with no news at %s:\n%s\nbecame\n%s%s", at, describe(before), describe(after), w.closures())
	}
}

func TestWithNoNewsNothingChanges(t *testing.T) {
	eachDay(t, func(t *testing.T, w town, inForce *plan.Plan, random *rand.Rand) {
		at := later(clock("07:00"), 400, random)
		for range 3 {
			after := w.replan(inForce, Order{At: at})
			w.requireSame(t, inForce, after, at)
			if !reflect.DeepEqual(inForce.Breaks, after.Breaks) {
				t.Fatalf("at %s the breaks %v became %v\n%s", at, inForce.Breaks, after.Breaks, describe(after))
			}
			inForce, at = after, later(at, 120, random)
		}
	})
}

func TestAnIndependentReplayAcceptsEveryReplan(t *testing.T) {
	eachDay(t, func(_ *testing.T, w town, inForce *plan.Plan, random *rand.Rand) {
		order := Order{At: later(clock("07:30"), 300, random)}
		for range 3 {
			order.KeepLoads = order.At <= clock("08:00") && random.IntN(2) == 0
			w.happen(random, inForce, order.At)
			inForce = w.replan(inForce, order)
			order.At = later(order.At, 150, random)
		}
	})
}

func TestReplanningAgainWithNoMoreNewsChangesNothing(t *testing.T) {
	rareDays := []uint64{
		161,                  // a dropped stop of both banks would fit with one
		165,                  // a late truck has its break before its next stop
		265,                  // the hours off end during the reload
		406, 995, 1847, 2292, // a truck is sent home, and its hours off begin on the way
		1412, // a stop is not made by a truck that is ahead of its plan
	}
	eachDay(t, func(t *testing.T, w town, inForce *plan.Plan, random *rand.Rand) {
		at := later(clock("07:30"), 400, random)
		w.happen(random, inForce, at)
		first := w.replan(inForce, Order{At: at})
		at = later(at, 1+random.IntN(2)*60, random)
		w.requireSame(t, first, w.replan(first, Order{At: at}), at)
	}, rareDays...)
}
