package travel

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// How many of the nearest places are asked about, for each place: where the
// other legs are estimated, and where they cannot be driven.
const estimateNeighbours, routeNeighbours = 8, 16

// tile is one request: every leg from its sources to its destinations.
type tile struct{ sources, destinations []int }

// halves splits a tile along its longer side.
func (t tile) halves() (a, b tile) {
	if n := len(t.sources); n > len(t.destinations) {
		return tile{t.sources[:n/2], t.destinations}, tile{t.sources[n/2:], t.destinations}
	}
	n := len(t.destinations)
	return tile{t.sources, t.destinations[:n/2]}, tile{t.sources, t.destinations[n/2:]}
}

// depotTiles covers the missing legs from and to the depot.
func (t *table) depotTiles(l limits) []tile {
	var out, back []int
	for i := 1; i < len(t.places); i++ {
		if t.lacks(0, i) || t.lacks(i, i) || t.lacks(0, 0) {
			out = append(out, i)
		}
		if t.lacks(i, 0) {
			back = append(back, i)
		}
	}
	var tiles []tile
	for part := range slices.Chunk(out, l.points-1) {
		tiles = append(tiles, tile{[]int{0}, part})
	}
	for part := range slices.Chunk(back, l.points-1) {
		tiles = append(tiles, tile{part, []int{0}})
	}
	return tiles
}

// reachable returns the places of the given points that a truck can reach, each once and without the depot's.
func (t *table) reachable(points []int) []int {
	var places []int
	for _, point := range points {
		if place := t.asked[point]; place > 0 && !t.cutOff(place) {
			places = append(places, place)
		}
	}
	return union(places, nil)
}

// allTiles covers the missing legs between any two of some places.
func (t *table) allTiles(places []int, l limits) []tile {
	if len(places) <= l.destinations {
		l.sources = l.destinations // one request holds them all
	}
	return t.tiles(places, l, func(int) []int { return slices.Clone(places) })
}

// nearTiles covers the missing legs from each of some places to the nearest of the others.
func (t *table) nearTiles(places []int, neighbours int, l limits) []tile {
	points := make([]geo.Point, len(places))
	for k, place := range places {
		points[k] = t.points[place]
	}
	index := geo.NewIndex(t.points[0], points)
	l.sources = l.nearSources
	return t.tiles(places, l, func(from int) (near []int) {
		for _, n := range index.Nearest(t.points[from], neighbours+1) {
			near = append(near, places[n.Point])
		}
		return near
	})
}

// tiles covers the missing legs from each of some places to those that it wants.
func (t *table) tiles(places []int, l limits, wantedBy func(from int) []int) []tile {
	flat := make([][2]float64, len(t.points))
	for _, i := range places {
		flat[i][0], flat[i][1] = geo.Project(t.points[0], t.points[i])
	}
	// Places seen before lack only their legs to the new ones. Kept apart from
	// those, they make narrow requests.
	var fresh, seen []int
	missing := make([][]int, len(t.places))
	for _, from := range places {
		wanted := slices.DeleteFunc(wantedBy(from), func(to int) bool { return to == from })
		missing[from] = slices.DeleteFunc(wanted, func(to int) bool { return !t.lacks(from, to) })
		if n := len(missing[from]); n > 0 && n == len(wanted) {
			fresh = append(fresh, from)
		} else if n > 0 {
			seen = append(seen, from)
		}
	}
	var tiles []tile
	for _, sources := range append(clusters(flat, fresh, l.sources), clusters(flat, seen, l.sources)...) {
		tiles = append(tiles, cover(sources, missing, l)...)
	}
	return tiles
}

// clusters splits places into the fewest groups of at most size, each of near
// neighbours, by cutting across the longer side again and again.
func clusters(flat [][2]float64, places []int, size int) [][]int {
	groups := (len(places) + size - 1) / size
	if groups <= 1 {
		return slices.Repeat([][]int{places}, groups)
	}
	along := func(axis int) func(a, b int) int {
		return func(a, b int) int { return cmp.Compare(flat[a][axis], flat[b][axis]) }
	}
	extent := func(axis int) float64 {
		return flat[slices.MaxFunc(places, along(axis))][axis] - flat[slices.MinFunc(places, along(axis))][axis]
	}
	axis := 0
	if extent(1) > extent(0) {
		axis = 1
	}
	slices.SortStableFunc(places, along(axis))
	cut := groups / 2 * size
	return append(clusters(flat, places[:cut], size), clusters(flat, places[cut:], size)...)
}

// cover returns requests for all that is missing from a group of sources.
func cover(sources []int, missing [][]int, l limits) []tile {
	wantedBy := map[int][]int{}
	for _, from := range sources {
		for _, to := range missing[from] {
			wantedBy[to] = append(wantedBy[to], from)
		}
	}
	var tiles []tile
	var next tile
	points := len(sources)
	for _, to := range slices.Sorted(maps.Keys(wantedBy)) {
		extra := 1
		if slices.Contains(sources, to) {
			extra = 0
		}
		if len(next.destinations) == l.destinations || points+extra > l.points {
			tiles, next, points = append(tiles, next), tile{}, len(sources)
		}
		points += extra
		next = tile{union(next.sources, wantedBy[to]), append(next.destinations, to)}
	}
	return append(tiles, next)
}

// union returns the places of both lists, sorted and each once.
func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}
