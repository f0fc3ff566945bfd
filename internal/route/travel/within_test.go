package travel

import (
	"slices"
	"testing"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/storage/columnar"
)

func groupsOf(size int, points []geo.Point) [][]int {
	return slices.Collect(slices.Chunk(indexes(points)[1:], size))
}

func TestOnlyLegsWithinGroupsAndBetweenNeighboursCanBeDriven(t *testing.T) {
	const size = 10
	m, points := newStandIn(t), scatter(1, 201)
	got, err := m.service(nil).Within(t.Context(), points, groupsOf(size, points))
	if _, elements := m.bill(); err != nil || len(got.Warnings) > 0 || elements > len(points)*len(points)/4 {
		t.Fatalf("%d elements, warnings %q: %v", elements, got.Warnings, err)
	}
	data, err := columnar.Encode([]Result{got})
	stored, _ := columnar.Decode[Result](data)
	if err != nil || len(stored) != 1 || len(stored[0].Matrix.Seconds) > 0 {
		t.Fatalf("stored as %d rows: %v", len(stored), err)
	}
	index := geo.NewIndex(points[0], points[1:])
	for i, from := range points {
		near := index.Nearest(from, routeNeighbours+1)
		for j, to := range points {
			isNear := slices.ContainsFunc(near, func(n geo.Neighbour) bool { return n.Point+1 == j })
			needed := i == 0 || j == 0 || (i-1)/size == (j-1)/size || isNear
			want, _ := gridLeg(from, to)
			if seconds := stored[0].Matrix.Time(i, j); seconds != int(want) && (needed || seconds != geo.Unreachable) {
				t.Fatalf("%d to %d takes %d s, want %g", i, j, seconds, want)
			}
		}
	}
}

func TestTheLimitOnNearPairsIsWarnedOf(t *testing.T) {
	m, points := newStandIn(t), scatter(1, 81)
	service := m.service(nil)
	service.roads.mostNearRequests = 3
	got := matrix(t, service, points, NearPairs)
	const depotRequests = 8
	if requests, _ := m.bill(); requests != depotRequests+3 || len(got.Warnings) != 1 || got.Warnings[0].Kind != someNearPairsOnly {
		t.Errorf("%d requests, warnings %q", requests, got.Warnings)
	}
	if slices.Max(got.Matrix.Full().Seconds) >= geo.Unreachable {
		t.Error("a leg that was not asked for has no estimate")
	}
}
