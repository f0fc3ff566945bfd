package desk

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/entry"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/publish"
	"github.com/lpgplan/lpgplan/internal/temporal/connection"
	"github.com/lpgplan/lpgplan/workflows"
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
	return entry.Entry{Date: today, CustomerID: customer, Kind: kind, TruckID: truck, Time: at(8)}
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

func TestAnOrderToVisitAfterAStopWasNotMadeCallsForAReplan(t *testing.T) {
	missed, order := on("B", entry.NotMade, "t1"), on("B", entry.Visit, "")
	missed.At, order.At = today.At(at(9), time.UTC), today.At(at(10), time.UTC)
	if !dayWith(plan.Revised{}, missed, order).ReplanDue() {
		t.Error("the order asks for nothing")
	}
	if dayWith(plan.Revised{Replanned: true, Forced: []string{"B"}}, missed, order).ReplanDue() {
		t.Error("a replan that knew the order is asked for again")
	}
	if order.At = today.At(at(7), time.UTC); dayWith(plan.Revised{}, order, missed).ReplanDue() {
		t.Error("an order from before the try asks for another")
	}
}

func TestASecondTryThatIsReportedTheNextMorningCounts(t *testing.T) {
	replan := plan.Revised{Replanned: true, At: at(9), NotMade: []plan.NotMade{{CustomerID: "C", Truck: "t1"}}}
	late := entry.Entry{CustomerID: "C", Kind: entry.NotMade, Date: today, At: (today + 1).At(at(8), time.UTC)}
	if state := dayWith(replan, late).stops["C"].State; state != "not_made" {
		t.Errorf("the stop is %s", state)
	}
}

func TestWaitingRunsKeepTheirPlaces(t *testing.T) {
	var all runs
	for _, depot := range []string{"south", "north"} {
		all.latest = append(all.latest, connection.Run{Status: workflows.Status{State: workflows.StateWaiting, Date: today, Depot: depot}})
	}
	if waiting := all.Waiting(); waiting[0].Depot != "north" || waiting[1].Depot != "south" {
		t.Errorf("got %+v", waiting)
	}
}
