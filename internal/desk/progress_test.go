package desk

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
)

func at(hour int) civil.Clock { return civil.NewClock(hour, 0) }

// dayWith is t1 going to A, B and C at 8, 9 and 10.
func dayWith(revised plan.Revised, entries ...entry.Entry) *progress {
	revised.Depot = "main"
	stops := []plan.Stop{{CustomerID: "A", Arrival: at(8)}, {CustomerID: "B", Arrival: at(9)}, {CustomerID: "C", Arrival: at(10)}}
	for i := range stops {
		stops[i].Departure = stops[i].Arrival
	}
	return newProgress(publish.Part{Depot: "main", Folder: "f"}, &plan.Plan{Trips: []plan.Trip{{Truck: "t1", Stops: stops}}, Revised: []plan.Revised{revised}}, entries)
}

func on(customer string, kind entry.Kind, truck string) entry.Entry {
	return entry.Entry{CustomerID: customer, Kind: kind, TruckID: truck, Time: at(8)}
}

func TestAReplanIsDueOnlyWhileThePlanGoesAgainstAnEntry(t *testing.T) {
	for _, c := range []struct {
		due     bool
		entries []entry.Entry
	}{
		{true, []entry.Entry{on("X", entry.NoGas, "")}},
		{false, []entry.Entry{on("B", entry.NoGas, "")}},
		{false, []entry.Entry{on("X", entry.NoGas, ""), on("X", entry.Done, "")}},
		{true, []entry.Entry{on("B", entry.NoGas, ""), on("B", entry.NotMade, "t1")}},
		{true, []entry.Entry{on("X", entry.Visit, "")}},
		{true, []entry.Entry{on("B", entry.Visit, "t2")}},
		{false, []entry.Entry{on("B", entry.Visit, "t1")}},
		{true, []entry.Entry{on("B", entry.Hold, "")}},
		{false, []entry.Entry{on("X", entry.Hold, "")}},
		{true, []entry.Entry{on("", entry.OffRoad, "t1")}},
		{false, []entry.Entry{on("", entry.OffRoad, "t2")}},
		{false, []entry.Entry{on("A", entry.FoundEmpty, "t1")}},
	} {
		if day := dayWith(plan.Revised{}, c.entries...); day.ReplanDue() != c.due {
			t.Errorf("%+v: the alarms are %+v", c.entries, day.Alarms())
		}
	}
}

func TestATrucksProgress(t *testing.T) {
	missed := func(id string) plan.Revised {
		return plan.Revised{Replanned: true, At: at(9), NotMade: []plan.NotMade{{CustomerID: id, Truck: "t1", At: at(8) + 60}}}
	}
	for want, day := range map[string]*progress{
		"ahead ahead ahead: 0 made, next A, 120 min behind":          dayWith(plan.Revised{}),
		"ahead done ahead: 1 made, next C, 0 min behind":             dayWith(plan.Revised{}, on("B", entry.Done, "t1")),
		"ahead not_made found_empty: 1 made, next A, 120 min behind": dayWith(plan.Revised{}, on("B", entry.NotMade, "t1"), on("C", entry.FoundEmpty, "t1")),
		"ahead not_made ahead ahead: 0 made, next B, 60 min behind":  dayWith(missed("X"), on("X", entry.NotMade, "t1")),
		"done ahead ahead: 1 made, next B, 60 min behind":            dayWith(missed("C"), on("A", entry.Done, "t1"), on("C", entry.NotMade, "t1")), // C is tried again
	} {
		truck := day.truck("t1")
		var states []string
		for _, s := range truck.Stops {
			states = append(states, s.State)
		}
		if got := fmt.Sprintf("%s: %d made, next %s, %g min behind", strings.Join(states, " "), truck.Made(), truck.Next().CustomerID, truck.BehindMin(at(10))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
