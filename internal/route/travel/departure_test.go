package travel

import (
	"net/http"
	"testing"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// earlyDepot's first truck leaves at 07:30.
var earlyDepot = &retailer.Depot{Trucks: []retailer.Truck{{Shift: civil.Window{Start: 9 * 3600}}, {Shift: civil.Window{Start: 7*3600 + 1800}}}}

func TestTrafficIsAskedForAtTheFirstShift(t *testing.T) {
	m, points := newStandIn(t), scatter(9, 3)
	m.set.Timezone = "Asia/Tokyo"
	tokyo := time.FixedZone("", 9*3600)
	asked := make(chan string, 10)
	m.hijack = func(_ int, _ http.ResponseWriter, r *http.Request) bool {
		asked <- r.URL.Query().Get("depart_at")
		return false
	}
	departures := func(date civil.Date) (all []string) {
		wantGrid(t, matrix(t, m.service(nil).On(earlyDepot, date), points, AllPairs), points)
		for len(asked) > 0 {
			all = append(all, <-asked)
		}
		return all
	}
	coming := civil.DateOf(time.Now().In(tokyo)) + 2
	for _, text := range departures(coming) {
		if text != "" {
			t.Errorf("the plain profile was sent %s", text)
		}
	}
	m.set.Profile = "driving-traffic"
	for _, date := range []civil.Date{coming, coming - 70} {
		for _, text := range departures(date) {
			at, err := time.Parse(time.RFC3339, text)
			if err != nil || at.In(tokyo).Format("15:04") != "07:30" || civil.DateOf(at.In(tokyo)) != coming {
				t.Errorf("for %s it was sent %q", date, text)
			}
		}
	}
}

func TestARefusedDepartureTimeCostsOnlyAWarning(t *testing.T) {
	m, points := newStandIn(t), scatter(10, 14)
	m.set.Profile = "driving-traffic"
	m.hijack = func(_ int, w http.ResponseWriter, r *http.Request) bool {
		if r.URL.Query().Has("depart_at") {
			w.WriteHeader(http.StatusUnprocessableEntity)
			return true
		}
		return false
	}
	got := matrix(t, m.service(nil).On(earlyDepot, civil.NewDate(2024, 11, 19)), points, AllPairs)
	if len(got.Warnings) != 1 || got.Warnings[0].Kind != presentTraffic {
		t.Fatalf("warnings: %q", got.Warnings)
	}
	got.Warnings = nil
	wantGrid(t, got, points)
}
