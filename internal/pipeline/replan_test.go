package pipeline

import (
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/forecast"
	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
)

func assumedIDs(found Findings) (ids string) {
	for _, a := range found.Assumed {
		ids += a.CustomerID
	}
	return ids
}

func TestTheSheetsOfTwoRevisionsCountTheDayOnce(t *testing.T) {
	friday := thursday + 1
	o := newOffice()
	o.publish(thursday, "t1", "ADB")          // the replan added D, and gave up C
	o.returnSheet(thursday, "t1", "Ay B_ C_") // the morning's sheet
	o.returnSheet(thursday, "t1", "A_ Dy By")
	CarryOver(&o.Snapshot, []DroppedStop{{thursday, "C"}}, friday)
	found := Reconcile(&o.Snapshot, o.stops, forecast.DefaultParams())
	if c := customerOf(&o.Snapshot, "C"); len(found.Assumed) > 0 || len(found.OnInput) > 0 || !c.MustVisit(friday) || c.LeftOver != thursday {
		t.Errorf("assumed %v, told %v, C is forced on %v", found.Assumed, found.OnInput, c.Forced)
	}
}

func TestAStopThatWasGivenUpComesFirstOnItsNextOpenDayOnly(t *testing.T) {
	wednesday, friday := thursday-1, thursday+1
	o := newOffice()
	o.Customers[1].Closures = []civil.Date{thursday}
	o.returnSheet(thursday, "t1", "Cy")
	CarryOver(&o.Snapshot, []DroppedStop{{wednesday, "A"}, {wednesday, "B"}, {thursday, "C"}, {thursday, "gone"}}, friday)
	for id, want := range map[string]bool{"A": false, "B": true, "C": false} {
		if customerOf(&o.Snapshot, id).MustVisit(friday) != want {
			t.Errorf("%s: want forced %t", id, want)
		}
	}
}

func TestAReplanKeepsWhatItsPlanAssumedOfTheDayBefore(t *testing.T) {
	wednesday := thursday - 1
	o := newOffice()
	o.publish(wednesday, "t1", "AB")
	o.publish(wednesday, "t2", "CD")
	o.returnSheet(wednesday, "t2", "Cn")
	inForce := plan.Plan{Date: thursday}
	for _, stop := range o.stops {
		inForce.Assumed = append(inForce.Assumed, plan.Assumed{CustomerID: stop.CustomerID, Date: wednesday, Truck: stop.Truck, MissedChance: 0.02})
	}
	found := KeepAssumed(&o.Snapshot, &inForce, Reconcile(&o.Snapshot, o.stops, forecast.PaperParams()))
	if got := assumedIDs(found); got != "AB" || len(found.Leading) > 0 || !slices.Contains(o.Customers[0].Replaced, wednesday) {
		t.Errorf("assumed %q, alarms %v", got, found.Leading)
	}
}
