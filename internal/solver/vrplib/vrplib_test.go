package vrplib

import (
	"reflect"
	"strings"
	"testing"

	"github.com/lpgplan/lpgplan/internal/solver/vrp"
)

const multiTrip = `NAME: trips
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 3
VEHICLES: 1
CAPACITY: 10
SERVICE_TIME: 2
NODE_COORD_SECTION
1 0 0
2 3 4
3 2 2
DEMAND_SECTION
1 0
2 6
3 6
TIME_WINDOW_SECTION
1 0 40
2 0 5
3 0 30
RELEASE_TIME_SECTION
1 0
2 0
3 20
VEHICLES_RELOAD_DEPOT_SECTION
1 1
DEPOT_SECTION
1
EOF
`

const explicit = `DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 7 50
50 0 11
13 50 0
SERVICE_TIME_SECTION
1 0
2 4
3 9
DEPOT_SECTION
1
-1
`

func TestReadSolveWriteVerify(t *testing.T) {
	for text, want := range map[string]string{
		multiTrip: "Route #1: 1 0 2\nCost: 156\n", // 2 x 5 + 2 x 2.8, in tenths
		explicit:  "Route #1: 1 2\nCost: 31\n",
	} {
		in, err := Parse(strings.ReplaceAll(text, "\n", "\r\n"))
		if err != nil {
			t.Fatal(err)
		}
		solution, err := vrp.Solve(t.Context(), in.Problem(), vrp.Options{Iterations: 200})
		if err != nil {
			t.Fatal(err)
		}
		routes := RoutesOf(solution)
		distance, err := in.Verify(routes)
		if got := routes.Format(in.StatedCost(distance)); err != nil || got != want {
			t.Errorf("got %q, %v, want %q", got, err, want)
		}
		if read, err := ParseRoutes(want); err != nil || !reflect.DeepEqual(read, routes) {
			t.Errorf("read back %v, %v, want %v", read, err, routes)
		}
	}
}

func TestExplicitTimesAreNotScaled(t *testing.T) {
	in, err := Parse(explicit)
	if err != nil || in.Scale != 1 || in.Nodes[2].Service != 9 || in.Matrix[2][0] != 13 {
		t.Errorf("got %+v, %v", in, err)
	}
}

func TestVerifyCatchesEachFault(t *testing.T) {
	for _, c := range []struct {
		old, new string
		routes   Routes
		want     string
	}{
		{"", "", Routes{{1}}, "customer 2 is served 0 times"},
		{"CAPACITY: 10", "CAPACITY: 20", Routes{{1, 0, 2, 2}}, "served 2 times"},
		{"", "", Routes{{1}, {2}}, "2 routes for 1 vehicles"},
		{"", "", Routes{{1, 7}}, "no customer 7"},
		{"", "", Routes{{1, 2}}, "over the capacity"},
		{"", "", Routes{{2, 0, 1}}, "reaches 1"},
		{"3 20", "3 28", Routes{{1, 0, 2}}, "reaches 2 at 308"},
		{"1 0 40", "1 0 27", Routes{{1, 0, 2}}, "reaches 0 at 276"},
		{"VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n", "", Routes{{1, 0, 2}}, "no reload"},
	} {
		in, err := Parse(strings.Replace(multiTrip, c.old, c.new, 1))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := in.Verify(c.routes); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.routes, err, c.want)
		}
	}
}

func TestParseExplainsBadFiles(t *testing.T) {
	for _, c := range [][4]string{
		{multiTrip, "DIMENSION: 3", "", "DIMENSION"},
		{multiTrip, "EUC_2D", "GEO", `"GEO"`},
		{multiTrip, "2 3 4", "2 x 4", `line 9: "x"`},
		{multiTrip, "3 6\n", "", "DEMAND_SECTION has 4 numbers"},
		{multiTrip, "3 6\n", "2 6\n", "node 2 is repeated"},
		{multiTrip, "RELEASE_TIME", "PRIZE", "PRIZE_SECTION is not supported"},
		{multiTrip, "1\nEOF", "2\nEOF", "only node 1"},
		{explicit, "FULL_MATRIX", "LOWER_ROW", "want a FULL_MATRIX"},
		{explicit, "0 7 50", "0 7.5 50", "7.5 is negative or not a multiple of 1"},
	} {
		if _, err := Parse(strings.Replace(c[0], c[1], c[2], 1)); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("got %v, want %q", err, c[3])
		}
	}
}
