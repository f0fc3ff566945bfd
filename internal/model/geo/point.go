// Package geo has places on the globe and the travel times between them.
package geo

import "math"

// earthRadiusKm is the mean radius.
const earthRadiusKm = 6371.0088

const radiansPerDegree = math.Pi / 180

// Point is a place, in WGS 84 degrees.
type Point struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// Km returns the great-circle distance between two points.
func Km(a, b Point) float64 {
	sinLat := math.Sin((b.Lat - a.Lat) * radiansPerDegree / 2)
	sinLon := math.Sin((b.Lon - a.Lon) * radiansPerDegree / 2)
	h := sinLat*sinLat + math.Cos(a.Lat*radiansPerDegree)*math.Cos(b.Lat*radiansPerDegree)*sinLon*sinLon
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(h, 1)))
}

// Position is a point on the unit sphere, from which many distances are quick to measure.
type Position struct{ X, Y, Z float64 }

// Position returns where p lies on the unit sphere.
func (p Point) Position() Position {
	sinLat, cosLat := math.Sincos(p.Lat * radiansPerDegree)
	sinLon, cosLon := math.Sincos(p.Lon * radiansPerDegree)
	return Position{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// Km returns the great-circle distance to another position.
func (a Position) Km(b Position) float64 {
	x, y, z := a.X-b.X, a.Y-b.Y, a.Z-b.Z
	return 2 * earthRadiusKm * math.Asin(min(math.Sqrt(x*x+y*y+z*z)/2, 1))
}

// Project returns how far p lies east and north of origin on a local flat
// map. It holds in any hemisphere and across the 180th meridian.
func Project(origin, p Point) (eastKm, northKm float64) {
	const kmPerDegree = earthRadiusKm * radiansPerDegree
	eastKm = math.Remainder(p.Lon-origin.Lon, 360) * kmPerDegree * math.Cos(origin.Lat*radiansPerDegree)
	return eastKm, (p.Lat - origin.Lat) * kmPerDegree
}

// Turns returns the direction of a vector, in turns from 0 up to 1.
func Turns(x, y float64) float64 { return math.Mod(math.Atan2(y, x)/(2*math.Pi)+1, 1) }
