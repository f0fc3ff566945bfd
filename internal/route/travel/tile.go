package travel

import (
	"cmp"
	"slices"

	"github.com/lpgplan/lpgplan/internal/model/geo"
)

// neighbours is how many of the nearest places NearPairs asks about, for each place.
const neighbours = 8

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

// tiles covers the missing legs that are needed between customers whom a truck can reach.
func (t *table) tiles(need Need, l limits) []tile {
	var live []int
	for i := 1; i < len(t.places); i++ {
		if !t.cutOff(i) {
			live = append(live, i)
		}
	}
	flat := make([][2]float64, len(t.points))
	for i, p := range t.points {
		flat[i][0], flat[i][1] = geo.Project(t.points[0], p)
	}
	if need == NearPairs {
		l.sources = l.nearSources
	} else if len(live) <= l.destinations {
		l.sources = l.destinations // one request holds them all
	}
	// Places seen before lack only their legs to the new ones. Kept apart from
	// those, they make narrow requests.
	var fresh, seen []int
	missing := make([][]int, len(t.places))
	for _, from := range live {
		wanted := slices.DeleteFunc(slices.Clone(live), func(to int) bool { return to == from })
		if need == NearPairs {
			wanted = nearest(flat, from, wanted)
		}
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

// nearest returns the few of others that lie nearest to a place.
func nearest(flat [][2]float64, from int, others []int) []int {
	squared := func(i int) float64 {
		east, north := flat[i][0]-flat[from][0], flat[i][1]-flat[from][1]
		return east*east + north*north
	}
	var best []int
	for _, other := range others {
		at := len(best)
		for at > 0 && squared(best[at-1]) > squared(other) {
			at--
		}
		if at < neighbours {
			best = slices.Insert(best[:min(len(best), neighbours-1)], at, other)
		}
	}
	return best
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
	wantedBy := make([][]int, len(missing))
	for _, from := range sources {
		for _, to := range missing[from] {
			wantedBy[to] = append(wantedBy[to], from)
		}
	}
	var tiles []tile
	var next tile
	points := len(sources)
	for to, from := range wantedBy {
		if len(from) == 0 {
			continue
		}
		extra := 1
		if slices.Contains(sources, to) {
			extra = 0
		}
		if len(next.destinations) == l.destinations || points+extra > l.points {
			tiles, next, points = append(tiles, next), tile{}, len(sources)
		}
		points += extra
		next = tile{union(next.sources, from), append(next.destinations, to)}
	}
	return append(tiles, next)
}

// union returns the places of both lists, sorted and each once.
func union(a, b []int) []int {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}
