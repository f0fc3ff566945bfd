package input

import (
	"math"

	"github.com/lpgplan/lpgplan/internal/input/settings"
	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// yards are the depots that have a truck, as directions from the earth's
// centre: the nearest then takes no trigonometry for each depot.
type yards []yard

type yard struct {
	depot     int
	direction [3]float64
}

func yardsOf(set settings.Settings) (found yards) {
	working := map[string]bool{}
	for _, t := range set.Trucks {
		working[t.Depot] = true
	}
	for i, d := range set.Depots {
		if working[d.ID] {
			found = append(found, yard{i, direction(geo.Point{Lat: d.Lat, Lon: d.Lon})})
		}
	}
	return found
}

func direction(p geo.Point) [3]float64 {
	sinLat, cosLat := math.Sincos(p.Lat * math.Pi / 180)
	sinLon, cosLon := math.Sincos(p.Lon * math.Pi / 180)
	return [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// nearest returns a depot's place in the settings; of two equally near, the first.
func (ys yards) nearest(p geo.Point) (depot int) {
	to, best := direction(p), math.Inf(-1)
	for _, y := range ys {
		if cosine := y.direction[0]*to[0] + y.direction[1]*to[1] + y.direction[2]*to[2]; cosine > best {
			depot, best = y.depot, cosine
		}
	}
	return depot
}
