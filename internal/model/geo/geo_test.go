package geo

import (
	"math"
	"testing"
)

func TestDistancesAcrossTheDateLine(t *testing.T) {
	west, east := Point{Lat: -60, Lon: 179.9}, Point{Lat: -60, Lon: -179.9}
	const want = 11.1195 // 0.2 degrees at half the equator's scale
	x, y := Project(west, east)
	if math.Abs(Km(west, east)-want) > 1e-3 || math.Abs(x-want) > 1e-3 || y != 0 {
		t.Errorf("%g km, projected %g, %g", Km(west, east), x, y)
	}
	m := Straight{SpeedKmh: 60, Detour: 2}.Matrix([]Point{west, west, east}).Select([]int{2, 0})
	if m.Time(0, 1) != 1335 || m.Distance(1, 0) != 22239 {
		t.Errorf("%d s, %d m", m.Time(0, 1), m.Distance(1, 0))
	}
}
