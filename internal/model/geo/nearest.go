package geo

import (
	"cmp"
	"slices"
)

// Index finds the nearest of a set of points, on a flat map around an origin.
type Index struct {
	origin Point
	places []flatPlace // from west to east
}

type flatPlace struct {
	point           int
	eastKm, northKm float64
}

// Neighbour is one of an Index's points, and the square of its distance.
type Neighbour struct {
	Point     int
	SquaredKm float64
}

// NewIndex returns the index of points that lie around origin.
func NewIndex(origin Point, points []Point) Index {
	x := Index{origin: origin, places: make([]flatPlace, len(points))}
	for i, p := range points {
		east, north := Project(origin, p)
		x.places[i] = flatPlace{i, east, north}
	}
	slices.SortStableFunc(x.places, func(a, b flatPlace) int { return cmp.Compare(a.eastKm, b.eastKm) })
	return x
}

// Nearest returns up to count points, the nearest to p first. If p is in the index, it is among them.
func (x Index) Nearest(p Point, count int) []Neighbour {
	east, north := Project(x.origin, p)
	nearest := make([]Neighbour, 0, count)
	within := func(squaredKm float64) bool { return len(nearest) < count || squaredKm < nearest[count-1].SquaredKm }
	middle, _ := slices.BinarySearchFunc(x.places, east, func(q flatPlace, east float64) int { return cmp.Compare(q.eastKm, east) })
	for _, side := range [...]struct{ from, step int }{{middle, 1}, {middle - 1, -1}} {
		for i := side.from; i >= 0 && i < len(x.places); i += side.step {
			across, along := x.places[i].eastKm-east, x.places[i].northKm-north
			if !within(across * across) {
				break
			}
			if squared := across*across + along*along; within(squared) {
				at, _ := slices.BinarySearchFunc(nearest, squared, func(n Neighbour, squared float64) int { return cmp.Compare(n.SquaredKm, squared) })
				nearest = slices.Insert(nearest[:min(len(nearest), count-1)], at, Neighbour{x.places[i].point, squared})
			}
		}
	}
	return nearest
}
