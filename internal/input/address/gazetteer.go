package address

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/retailer"
)

// Of several towns that have the place, the nearest to a depot is meant if the
// next is farther than a round usually goes, and at least twice as far.
const (
	usualRoundKm = 40
	clearLead    = 2
)

// Known is an address with its position.
type Known struct {
	Address string
	At      geo.Point
	// CustomerID is empty for a row of the places table.
	CustomerID string
}

// Gazetteer finds addresses among known ones. The order in which they were given does not matter.
type Gazetteer struct {
	depots []geo.Point
	byKey  map[string][]filed
}

type entry struct {
	Known
	region
}

// filed is an entry under one of its keys.
type filed struct {
	*entry
	exactness        retailer.Exactness
	whole, lacksTown bool
	next             int
}

// NewGazetteer files known addresses. The depots settle which of two towns is meant.
func NewGazetteer(known []Known, depots []geo.Point) *Gazetteer {
	g := &Gazetteer{depots, map[string][]filed{}}
	for _, k := range known {
		a := parse(k.Address)
		e := &entry{k, a.region()}
		for _, key := range a.filedUnder() {
			if key.text != "" {
				g.byKey[key.text] = append(g.byKey[key.text], filed{e, key.exactness, key.whole, key.lacksTown, key.next})
			}
		}
	}
	return g
}

// Result is what a search found. Its Exactness is Given if that is nothing, or several Rivals.
type Result struct {
	retailer.Placing
	At geo.Point
	// CutsName says that only the start of a name was found, so that another place may be meant.
	CutsName bool
	// Rivals has a known address from each of the towns that the address may lie in, the nearest first.
	Rivals []string
}

// Found reports whether the address has a position.
func (r Result) Found() bool { return r.Exactness != retailer.Given }

// Find places an address by its longest match.
func (g *Gazetteer) Find(text string) Result {
	a := parse(text)
	sought := a.region()
	for _, k := range a.soughtBy() {
		matches := slices.DeleteFunc(slices.Clone(g.byKey[k.text]), func(f filed) bool { return !f.fits(k, sought) })
		if len(matches) == 0 {
			continue
		}
		matches, rivals := g.inOneTown(matches, k)
		if len(rivals) > 0 {
			return Result{Rivals: rivals}
		}
		best := choose(matches, k)
		placing := retailer.Placing{Exactness: max(k.exactness, best.exactness), Beside: best.CustomerID, Match: best.Address}
		return Result{Placing: placing, At: best.At, CutsName: k.cutsName}
	}
	return Result{}
}

func (f filed) fits(k key, sought region) bool {
	endsInNumber := k.text[len(k.text)-1] >= '0' && k.text[len(k.text)-1] <= '9'
	otherKind := endsInNumber && f.firstNumber != unnamed && sought.firstNumber != unnamed && f.firstNumber != sought.firstNumber
	return f.agrees(sought) && !otherKind && (!f.lacksTown || !k.cutsName)
}

// inOneTown keeps the matches of the town that is meant, or names the rivals.
func (g *Gazetteer) inOneTown(matches []filed, k key) (kept []filed, rivals []string) {
	if slices.ContainsFunc(matches, func(f filed) bool { return !f.lacksTown }) {
		matches = slices.DeleteFunc(matches, func(f filed) bool { return f.lacksTown })
	}
	same := func(a, b region) bool {
		wardsOfTheCity := strings.HasPrefix(a.town, k.text) && strings.HasPrefix(b.town, k.text)
		return a.sameTown(b) || a.agrees(b) && wardsOfTheCity
	}
	km := make(map[*entry]float64, len(matches))
	for _, f := range matches {
		km[f.entry] = g.kmFromDepot(f.At)
	}
	slices.SortFunc(matches, func(a, b filed) int { return cmp.Or(cmp.Compare(km[a.entry], km[b.entry]), a.compare(b)) })
	var towns []filed // the nearest match in each
	for _, f := range matches {
		if !slices.ContainsFunc(towns, func(t filed) bool { return same(t.region, f.region) }) {
			towns = append(towns, f)
		}
	}
	if len(towns) > 1 && km[towns[1].entry] < max(usualRoundKm, clearLead*km[towns[0].entry]) {
		for _, t := range towns {
			rivals = append(rivals, t.Address)
		}
		return nil, rivals
	}
	return slices.DeleteFunc(matches, func(f filed) bool { return !same(towns[0].region, f.region) }), nil
}

func (g *Gazetteer) kmFromDepot(p geo.Point) float64 {
	least := math.Inf(1)
	for _, depot := range g.depots {
		least = min(least, geo.Km(depot, p))
	}
	return least
}

func (f filed) compare(other filed) int {
	return cmp.Or(cmp.Compare(f.CustomerID, other.CustomerID), cmp.Compare(f.Address, other.Address),
		cmp.Compare(f.At.Lat, other.At.Lat), cmp.Compare(f.At.Lon, other.At.Lon))
}

// choose takes the table's own row for the key, or else the nearest number on a street, or else the middle of all.
func choose(matches []filed, k key) filed {
	const never = math.MaxInt
	remoteness := func(f filed) int {
		switch {
		case f.whole && (f.CustomerID == "" || k.exactness == retailer.AtAddress):
			return -1
		case f.next > 0 && k.next > 0:
			return 2*max(f.next-k.next, k.next-f.next) + min(len(f.CustomerID), 1) // of two as near, the table's
		}
		return never
	}
	least := remoteness(slices.MinFunc(matches, func(a, b filed) int { return cmp.Compare(remoteness(a), remoteness(b)) }))
	return middle(slices.DeleteFunc(matches, func(f filed) bool { return remoteness(f) > least }))
}

// middle returns the match nearest to the median of all, which one wrong position does not move far.
func middle(matches []filed) filed {
	lats, lons := make([]float64, len(matches)), make([]float64, len(matches))
	for i, f := range matches {
		lats[i], lons[i] = f.At.Lat, f.At.Lon
	}
	slices.Sort(lats)
	slices.Sort(lons)
	median := geo.Point{Lat: lats[len(lats)/2], Lon: lons[len(lons)/2]}
	return slices.MinFunc(matches, func(a, b filed) int {
		return cmp.Or(cmp.Compare(geo.Km(median, a.At), geo.Km(median, b.At)), a.compare(b))
	})
}
