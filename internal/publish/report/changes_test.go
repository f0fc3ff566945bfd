package report

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
	"github.com/lpgplan/lpgplan/internal/publish/words"
)

func TestEachDriverIsToldTheirOwnSideOfAChange(t *testing.T) {
	trip := func(truck string, ids ...string) plan.Trip {
		trip := plan.Trip{Truck: truck, Number: 1}
		for i, id := range ids {
			trip.Stops = append(trip.Stops, plan.Stop{CustomerID: id, Arrival: civil.NewClock(9+i, 0), Cylinders: 1, CylinderKg: 50})
		}
		return trip
	}
	before := plan.Plan{Trips: []plan.Trip{trip("t1", "A"), trip("t2", "B", "<i>")}}
	after := plan.Plan{Date: civil.NewDate(2024, 11, 19), Trips: []plan.Trip{trip("t1", "A", "B", "N")}}
	depot := retailer.Depot{Trucks: []retailer.Truck{{ID: "t1"}, {ID: "t2"}}}
	after.Revised = []plan.Revised{{Replanned: true, Changes: plan.Compare(&before, &after)}}
	sheets, err := render(words.English, "sheets", newView(Day{Plan: after, Depots: []retailer.Depot{depot}}))
	if err != nil {
		t.Fatal(err)
	}
	first, second, _ := strings.Cut(string(sheets), `id="sheet-1"`)
	for sheet, wanted := range map[string][]string{
		first:  {"Trip 1 at 10:00, in place of t2", "Trip 1 at 11:00"},
		second: {"Do not go: t1 makes this stop", "&lt;i&gt;</b> · Do not go (was 10:00)"},
	} {
		for _, want := range wanted {
			if !strings.Contains(sheet, want) {
				t.Errorf("a sheet lacks %q:\n%s", want, sheet)
			}
		}
	}
}
