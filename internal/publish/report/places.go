package report

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// The map has no background, so it is labelled with the towns that addresses name.
const (
	mostPlaces       = 200
	leastPlaceSites  = 3
	longestPlaceName = 24 // characters
)

var (
	// japaneseTown skips any postcode, prefecture and district, and takes the
	// municipality or its ward, and then the neighbourhood without its block number.
	japaneseTown = regexp.MustCompile(`^[〒0-9\-\s]*(?:東京都|北海道|京都府|大阪府|\p{Han}{2,3}県)?(?:\p{Han}{1,4}郡)?` +
		`(\p{Han}{1,4}市\p{Han}{1,3}区|[\p{Han}\p{Hiragana}\p{Katakana}]{1,6}?市|[\p{Han}\p{Hiragana}\p{Katakana}]{1,5}?[区町村])` +
		`(?:大字)?([\p{Han}\p{Hiragana}\p{Katakana}ー]*?)(?:[一二三四五六七八九十]+丁目|[^\p{Han}\p{Hiragana}\p{Katakana}ー]|$)`)
	// westernTown takes the words after the last comma, without a postcode.
	westernTown = regexp.MustCompile(`,[\s\d]*(\pL[\pL .'\-]*(?: \d{1,2})?)(?: \d{3,})?\s*$`)
)

// place is a label on the map.
type place struct {
	Name string `json:"name"`
	At   point  `json:"at"`
}

// locality is a town, or a neighbourhood in one.
type locality struct{ town, name string }

// localities returns the places that an address lies in, the widest first.
func localities(address string) (found []locality) {
	match := japaneseTown.FindStringSubmatch(address)
	if match == nil {
		match = westernTown.FindStringSubmatch(address)
	}
	for i := 1; i < len(match); i++ {
		if name := strings.TrimSpace(match[i]); name != "" && len([]rune(name)) <= longestPlaceName {
			found = append(found, locality{match[1], name})
		}
	}
	return found
}

// places returns each locality at the median of its customers, the largest first.
func places(sites []siteData) []place {
	east, north := map[locality][]float64{}, map[locality][]float64{}
	for _, s := range sites {
		for _, l := range localities(s.Address) {
			east[l], north[l] = append(east[l], s.At[0]), append(north[l], s.At[1])
		}
	}
	largest := slices.SortedFunc(maps.Keys(east), func(a, b locality) int {
		return cmp.Or(cmp.Compare(len(east[b]), len(east[a])), cmp.Compare(a.town, b.town), cmp.Compare(a.name, b.name))
	})
	found := []place{}
	for _, l := range largest[:min(len(largest), mostPlaces)] {
		if n := len(east[l]); n >= leastPlaceSites {
			slices.Sort(east[l])
			slices.Sort(north[l])
			found = append(found, place{l.name, point{east[l][n/2], north[l][n/2]}})
		}
	}
	return found
}
