package check

import (
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// hemmedIn gives the tight plan every limit that it just keeps.
func hemmedIn(r *Rules) {
	closed := func(from, to civil.Clock) []retailer.PartClosure {
		return []retailer.PartClosure{{Date: tuesday, Hours: civil.Window{Start: from, End: to}}, {Date: tuesday + 1, Hours: civil.AllDay}}
	}
	r.Depot.Trucks[0].PartClosures = closed(at(8, 50), at(9, 40))
	r.Customers[0].WindowGaps = civil.Windows{{Start: at(7, 0), End: at(8, 10)}, {Start: at(8, 20), End: at(9, 0)}}
	r.Customers[1].PartClosures = closed(at(8, 40), civil.EndOfDay)
	r.Customers[1].Trucks = []string{"t0", "t1"}
	r.Customers[2].Pins = []retailer.Pin{{Date: tuesday - 1, TruckID: "t2"}, {Date: tuesday, TruckID: "t1"}}
}

func TestEachLimitIsCaughtToTheSecond(t *testing.T) {
	for want, spoil := range map[string]func(*Rules){
		"":                           func(*Rules) {},
		"trip 1 of truck t1 runs":    func(r *Rules) { r.Depot.Trucks[0].PartClosures[0].Hours.Start-- },
		"trip 2 of truck t1 runs":    func(r *Rules) { r.Depot.Trucks[0].PartClosures[0].Hours.End++ },
		"takes no visit 07:00-08:10": func(r *Rules) { r.Customers[0].WindowGaps[0].End++ },
		"takes no visit 08:19-09:00": func(r *Rules) { r.Customers[0].WindowGaps[1].Start-- },
		"takes no visit 08:39-24:00": func(r *Rules) { r.Customers[1].PartClosures[0].Hours.Start-- },
		"may not come to customer b": func(r *Rules) { r.Customers[1].Trucks = []string{"t0"} },
		"pinned to truck t2":         func(r *Rules) { r.Customers[2].Pins[0].Date++ },
	} {
		rules, p := tight()
		hemmedIn(&rules)
		spoil(&rules)
		if got := strings.Join(Plan(rules, p), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("want %q, got %q", want, got)
		}
	}
}
