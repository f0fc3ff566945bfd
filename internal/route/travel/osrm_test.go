package travel

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/platform/tools"
	"github.com/lpgplan/lpgplan/internal/route/travel/localosrm"
	"github.com/lpgplan/lpgplan/internal/storage/store"
	"github.com/lpgplan/lpgplan/internal/test/testkit"
)

// Places in testdata/town.osm.
var (
	oneWayWest = geo.Point{Lat: 0, Lon: 10.002}
	oneWayEast = geo.Point{Lat: 0, Lon: 10.008}
	northSide  = geo.Point{Lat: 0.01, Lon: 10.005}
	island     = geo.Point{Lat: 0.005, Lon: 10.045}
	swapped    = geo.Point{Lat: 10.005, Lon: 0.01}
)

func matrix(t *testing.T, s *Service, points []geo.Point, need Need) Result {
	t.Helper()
	result, err := s.Matrix(t.Context(), points, need)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func folder(t *testing.T) store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// wantStraight fails unless the result is straight lines with one warning that holds a text.
func wantStraight(t *testing.T, got Result, points []geo.Point, warning string) {
	t.Helper()
	if diff := cmp.Diff(geo.Straight{SpeedKmh: 30, Detour: 1.3}.Matrix(points), got.Matrix); diff != "" {
		t.Errorf("not straight lines: %s", diff)
	}
	if len(got.Warnings) != 1 || !strings.Contains(got.Warnings[0].String(), warning) || len(got.Far) > 0 {
		t.Errorf("warnings %q and far points %v, want one warning of %q", got.Warnings, got.Far, warning)
	}
}

// alongTheNorthSide returns the depot and n points, from west to east.
func alongTheNorthSide(n int) []geo.Point {
	points := []geo.Point{oneWayWest}
	for i := range n {
		points = append(points, geo.Point{Lat: 0.01, Lon: 10.001 + 0.008*float64(i)/float64(n)})
	}
	return points
}

func TestOSRM(t *testing.T) {
	town, err := localosrm.Build(t.Context(), testkit.Tool(t, tools.OSRM), "testdata/town.osm", t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	serve := func(flags ...string) (settings.Travel, func()) {
		url, stop, err := town.Serve(t.Context(), flags...)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(stop)
		return settings.Travel{Provider: "osrm", URL: url}, stop
	}
	set, _ := serve()

	t.Run("one way, island and far point", func(t *testing.T) {
		got := matrix(t, New(set, nil), []geo.Point{oneWayWest, oneWayEast, island, swapped, northSide, oneWayEast}, AllPairs)
		m := got.Matrix
		if math.Abs(float64(m.Distance(0, 1)-668)) > 10 || math.Abs(float64(m.Distance(1, 0)-3770)) > 30 || m.Time(1, 0) < 4*m.Time(0, 1) {
			t.Errorf("with the one-way street %d m in %d s, round the block %d m in %d s", m.Distance(0, 1), m.Time(0, 1), m.Distance(1, 0), m.Time(1, 0))
		}
		for _, lost := range []int{2, 3} {
			if m.Time(0, lost) != geo.Unreachable || m.Time(lost, 4) != geo.Unreachable || m.Time(lost, lost) != 0 {
				t.Errorf("point %d can be reached: %v", lost, m.Seconds)
			}
		}
		if m.Time(1, 5) != 0 || m.Time(5, 4) != m.Time(1, 4) || !slices.Equal(got.Far, []int{3}) || len(got.Warnings) > 0 {
			t.Errorf("got %+v", got)
		}
	})

	t.Run("tiles", func(t *testing.T) {
		points := alongTheNorthSide(230)
		got := matrix(t, New(set, nil), points, AllPairs)
		for from := 1; from < len(points); from++ {
			for to := 1; to < len(points); to++ {
				if want := 1000 * geo.Km(points[from], points[to]); math.Abs(float64(got.Matrix.Distance(from, to))-want) > 3 {
					t.Fatalf("%d m from %d to %d, want %.0f; %v", got.Matrix.Distance(from, to), from, to, want, got.Warnings)
				}
			}
		}
	})

	t.Run("a server with a lower limit", func(t *testing.T) {
		small, _ := serve("--max-table-size", "7")
		points := alongTheNorthSide(30)
		if diff := cmp.Diff(matrix(t, New(set, nil), points, AllPairs), matrix(t, New(small, nil), points, AllPairs)); diff != "" {
			t.Error(diff)
		}
	})

	t.Run("the wrong map", func(t *testing.T) {
		points := []geo.Point{swapped, northSide}
		wantStraight(t, matrix(t, New(set, nil), points, AllPairs), points, "from the nearest road")
		points = append([]geo.Point{island}, alongTheNorthSide(5)...)
		wantStraight(t, matrix(t, New(set, nil), points, AllPairs), points, "6 of 6 places have no road")
	})

	t.Run("the path agrees with the table", func(t *testing.T) {
		s := New(set, nil)
		// The truck turns round at the last of 120 stops, and again on the east side.
		trip := alongTheNorthSide(120)
		slices.Reverse(trip[1:])
		trip = append(trip, geo.Point{Lat: 0.005, Lon: 10.01}, oneWayEast, oneWayWest)
		m, want := matrix(t, s, trip, AllPairs).Matrix, 0
		for i := 1; i < len(trip); i++ {
			want += m.Distance(i-1, i)
		}
		path, err := s.Path(t.Context(), trip)
		km := 0.0
		for i := 1; i < len(path); i++ {
			km += geo.Km(path[i-1], path[i])
		}
		if err != nil || math.Abs(1000*km/float64(want)-1) > 0.02 {
			t.Errorf("the path is %.0f m and the legs %d m; %v", 1000*km, want, err)
		}
		for _, lost := range []geo.Point{island, swapped} {
			if path, err := s.Path(t.Context(), []geo.Point{oneWayWest, lost}); path != nil || err != nil {
				t.Errorf("to %v: %v, %v", lost, path, err)
			}
		}
	})

	t.Run("the cache outlives the server", func(t *testing.T) {
		own, stop := serve()
		cache, points := folder(t), []geo.Point{oneWayWest, oneWayEast, northSide}
		before := matrix(t, New(own, cache), points, AllPairs)
		stop()
		if diff := cmp.Diff(before, matrix(t, New(own, cache), points, AllPairs)); diff != "" {
			t.Error(diff)
		}
		more := matrix(t, New(own, cache), append(points, island), AllPairs)
		if more.Matrix.Time(1, 0) != before.Matrix.Time(1, 0) || more.Matrix.Time(0, 3) == geo.Unreachable || len(more.Warnings) != 1 {
			t.Errorf("with a new point and no server: %+v", more)
		}
		wantStraight(t, matrix(t, New(own, nil), points, AllPairs), points, "OSRM gave no road times")
	})
}
