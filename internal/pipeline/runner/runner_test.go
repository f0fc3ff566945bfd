package runner

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/plan"
	"github.com/lpgplan/lpgplan/internal/pipeline"
	"github.com/lpgplan/lpgplan/internal/pipeline/policy"
	"github.com/lpgplan/lpgplan/internal/route/travel"
	"github.com/lpgplan/lpgplan/internal/test/routetest"
)

// gridMetres is the way along a street grid, which no curve of the great circle gives.
func gridMetres(from, to geo.Point) float64 {
	eastKm, northKm := geo.Project(from, to)
	return math.Round(1000 * (math.Abs(eastKm) + math.Abs(northKm)))
}

// gridService answers OSRM's tables on a street grid, and counts their legs.
func gridService(legs *atomic.Int64) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		pairs := strings.Split(path.Base(r.URL.Path), ";")
		points := func(name string) (picked []geo.Point) {
			for text := range strings.SplitSeq(r.URL.Query().Get(name), ";") {
				var p geo.Point
				i, _ := strconv.Atoi(text)
				_, _ = fmt.Sscanf(pairs[i], "%f,%f", &p.Lon, &p.Lat)
				picked = append(picked, p)
			}
			return picked
		}
		sources, destinations := points("sources"), points("destinations")
		table := struct {
			Code                  string
			Durations, Distances  [][]float64
			Sources, Destinations []struct{}
		}{Code: "Ok", Sources: make([]struct{}, len(sources)), Destinations: make([]struct{}, len(destinations))}
		for _, from := range sources {
			var seconds, metres []float64
			for _, to := range destinations {
				seconds, metres = append(seconds, gridMetres(from, to)/10), append(metres, gridMetres(from, to))
			}
			table.Durations, table.Distances = append(table.Durations, seconds), append(table.Distances, metres)
		}
		legs.Add(int64(len(sources) * len(destinations)))
		_ = json.NewEncoder(w).Encode(table)
	}
}

func TestALargeDayIsRoutedByDistrictOnRealLegs(t *testing.T) {
	const due = 520
	depot := routetest.Depot(32)
	for k := range depot.Trucks {
		depot.Trucks[k].MaxTrips = 8
	}
	customers := routetest.Customers(rand.New(rand.NewPCG(1, 0)), depot.At, due)
	at := map[string]geo.Point{}
	for i := range customers {
		customers[i].ID = fmt.Sprintf("c%03d", i)
		at[customers[i].ID] = customers[i].At
	}
	p, err := policy.Resolve(policy.Default, plan.Tuning{})
	if err != nil {
		t.Fatal(err)
	}
	day := &pipeline.Day{Policy: p, Depot: depot, Date: routetest.Monday, Customers: customers}
	for _, c := range routetest.List(depot, customers, make([]int, due)).Candidates {
		day.Outlooks, day.Ratings = append(day.Outlooks, *c.Outlook), append(day.Ratings, *c.Rating)
	}
	var legs atomic.Int64
	server := httptest.NewServer(gridService(&legs))
	defer server.Close()
	steps := Runner{Travel: travel.New(settings.Travel{Provider: "osrm", URL: server.URL}, nil), Budget: plan.Budget{Iterations: 100, Threads: 2}, SkipMIP: true}

	planned, err := steps.Plan(t.Context(), day, pipeline.Findings{})
	if err != nil || planned.Totals().Stops != due || !strings.Contains(planned.Solves[1].Detail, "2 districts") {
		t.Fatalf("%+v by %+v: %v", planned.Totals(), planned.Solves, err)
	}
	if legs.Load() > due*due/4 {
		t.Errorf("%d legs were asked for, of %d", legs.Load(), due*due)
	}
	for _, trip := range planned.Trips {
		here, metres := depot.At, 0.0
		for _, stop := range trip.Stops {
			here, metres = at[stop.CustomerID], metres+gridMetres(here, at[stop.CustomerID])
		}
		// The service is given places to a millionth of a degree, which may move a leg by a metre.
		if metres += gridMetres(here, depot.At); math.Abs(1000*trip.Km-metres) > float64(len(trip.Stops)+1) {
			t.Errorf("truck %s drives %g m, and its plan says %g km", trip.Truck, metres, trip.Km)
		}
	}
}
