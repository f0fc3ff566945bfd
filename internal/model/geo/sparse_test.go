package geo

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func scattered(n int) []Point {
	rng, points := rand.New(rand.NewPCG(1, 2)), make([]Point, n)
	for i := range points {
		points[i] = Point{Lat: 35 + rng.Float64()/10, Lon: 140 + rng.Float64()/10}
	}
	return points
}

func TestASparseMatrixAnswersAsTheFullOne(t *testing.T) {
	points, straight, places := scattered(40), Straight{SpeedKmh: 30, Detour: 1.3}, []int{0, 31, 7, 7, 12}
	full, sparse := straight.Matrix(points).Select(places), straight.Sparse(points).Subset(places)
	if got := sparse.Full(); len(sparse.Seconds) > 0 || !slices.Equal(got.Seconds, full.Seconds) || !slices.Equal(got.Metres, full.Metres) {
		t.Errorf("got %v, want %v", got, full)
	}
}

func TestNearestAgreesWithSorting(t *testing.T) {
	points := scattered(300)
	index := NewIndex(points[0], points)
	for _, p := range points[:30] {
		var got []Point
		for _, n := range index.Nearest(p, 5) {
			got = append(got, points[n.Point])
		}
		want := slices.SortedFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(Km(p, a), Km(p, b)) })[:5]
		if !slices.Equal(got, want) {
			t.Errorf("nearest to %v: got %v, want %v", p, got, want)
		}
	}
	if got := index.Nearest(points[0], 400); len(got) != len(points) {
		t.Errorf("%d of %d points", len(got), len(points))
	}
}
