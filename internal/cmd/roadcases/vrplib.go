package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

const (
	hour       = 3600
	daySeconds = 8 * hour
)

// style is how tightly a case is bound.
type style struct {
	capacity      int
	windowShare   float64
	windowSeconds int
}

var styles = []style{{120, 1, 2 * hour}, {200, 0.5, hour}, {80, 1, hour}, {300, 0.3, 3 * hour}, {150, 0.75, hour / 2}}

// vrplib writes a case. Each stop can be served alone, and a truck for every
// fifth stop leaves ample room to serve them all.
func vrplib(name string, s style, rng *rand.Rand, points []geo.Point, times geo.Matrix) []byte {
	var coordinates, weights, demands, services, windows bytes.Buffer
	for i, p := range points {
		eastKm, northKm := geo.Project(points[0], p)
		fmt.Fprintf(&coordinates, "%d %.0f %.0f\n", i+1, 1000*eastKm, 1000*northKm)
		row := fmt.Sprint(times.Seconds[i*times.N : (i+1)*times.N])
		fmt.Fprintln(&weights, row[1:len(row)-1])
		demand, service, opens, closes := 0, 0, 0, daySeconds
		if i > 0 {
			demand = 1 + rng.IntN(9)
			service = 240 + 40*demand
			if latest := daySeconds - service - times.Time(i, 0); rng.Float64() < s.windowShare {
				opens = times.Time(0, i) + rng.IntN(latest-s.windowSeconds-times.Time(0, i))
				closes = opens + s.windowSeconds
			}
		}
		fmt.Fprintln(&demands, i+1, demand)
		fmt.Fprintln(&services, i+1, service)
		fmt.Fprintln(&windows, i+1, opens, closes)
	}
	return fmt.Appendf(nil, `NAME : %s
COMMENT : Seconds of driving by OSRM on map data from OpenStreetMap contributors (ODbL)
TYPE : VRPTW
DIMENSION : %d
VEHICLES : %d
CAPACITY : %d
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
%sNODE_COORD_SECTION
%sDEMAND_SECTION
%sSERVICE_TIME_SECTION
%sTIME_WINDOW_SECTION
%sDEPOT_SECTION
1
-1
EOF
`, name, len(points), len(points)/5+3, s.capacity, &weights, &coordinates, &demands, &services, &windows)
}
