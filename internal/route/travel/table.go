package travel

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	// A map is taken for the wrong one when it cuts off more than half of the
	// customers, and at least this many.
	fewestCutOff = 5

	microdegrees = 1e6
)

// place is a point in millionths of a degree, the precision of both services.
type place struct{ Lat, Lon int32 }

func placeOf(p geo.Point) place {
	return place{int32(math.Round(p.Lat * microdegrees)), int32(math.Round(p.Lon * microdegrees))}
}

func (p place) point() geo.Point {
	return geo.Point{Lat: float64(p.Lat) / microdegrees, Lon: float64(p.Lon) / microdegrees}
}

// leg is one answer of a road service. The leg from a place to itself holds
// the metres from that place to the road.
type leg struct {
	From, To        place
	Seconds, Metres int32
	Fetched         civil.Date
}

// table is a matrix in the making, between distinct places. Place 0 is the depot.
type table struct {
	places   []place
	points   []geo.Point
	index    map[place]int
	asked    []int             // the place of each point that the caller gave
	known    []map[int]geo.Leg // from each place, by the place that it leads to
	fetched  []leg             // what is new in known
	maxSnapM float64
	today    civil.Date
}

func newTable(points []geo.Point, maxSnapM float64) *table {
	t := &table{index: map[place]int{}, maxSnapM: maxSnapM, today: civil.DateOf(time.Now().UTC())}
	for _, point := range points {
		p := placeOf(point)
		if _, seen := t.index[p]; !seen {
			t.index[p] = len(t.places)
			t.places, t.points = append(t.places, p), append(t.points, point)
		}
		t.asked = append(t.asked, t.index[p])
	}
	for range t.places {
		t.known = append(t.known, map[int]geo.Leg{})
	}
	return t
}

// learn takes in the legs that join two of the table's places and have not expired.
func (t *table) learn(legs []leg) {
	for _, l := range legs {
		from, hasFrom := t.index[l.From]
		if !hasFrom || t.today.Sub(l.Fetched) > keepDays {
			continue
		}
		if to, hasTo := t.index[l.To]; hasTo {
			t.known[from][to] = geo.Leg{To: int32(to), Seconds: l.Seconds, Metres: l.Metres}
		}
	}
}

// record takes in a new answer.
func (t *table) record(from, to int, seconds, metres float64) {
	l := geo.Leg{To: int32(to)}
	l.Seconds, l.Metres = geo.Rounded(max(seconds, 0), max(metres, 0))
	t.known[from][to] = l
	t.fetched = append(t.fetched, leg{t.places[from], t.places[to], l.Seconds, l.Metres, t.today})
}

func (t *table) lacks(from, to int) bool {
	_, known := t.known[from][to]
	return !known
}

// far reports whether a place is known to lie too far from any road.
func (t *table) far(i int) bool { return float64(t.known[i][i].Metres) > t.maxSnapM }

// cutOff reports whether a truck is known to be unable to go to a place and come back.
func (t *table) cutOff(i int) bool {
	return t.far(i) || t.known[0][i].Seconds == geo.Unreachable || t.known[i][0].Seconds == geo.Unreachable
}

// lasting reports whether a new leg is worth keeping for later runs. Bad news
// is not: it is asked for again, so that a mended map takes effect at once.
func (t *table) lasting(l leg) bool {
	return l.Seconds != geo.Unreachable && !t.cutOff(t.index[l.From]) && !t.cutOff(t.index[l.To])
}

// offMap says why the map cannot be that of the depot's area, or returns the zero Notice.
func (t *table) offMap() notice.Notice {
	if t.far(0) {
		return depotOffRoad.With(notice.Fields{"metres": notice.Int(int(t.known[0][0].Metres))})
	}
	lost, customers := 0, len(t.places)-1
	for i := range customers {
		if t.cutOff(i + 1) {
			lost++
		}
	}
	if lost >= fewestCutOff && 2*lost > customers {
		return placesCutOff.With(notice.Fields{"count": notice.Int(lost), "all": notice.Int(customers)})
	}
	return notice.Notice{}
}

// sites returns the places with the legs that are known between those which a truck can reach.
func (t *table) sites() []geo.Site {
	sites := make([]geo.Site, len(t.places))
	for i := range sites {
		sites[i] = geo.Site{Position: t.points[i].Position(), CutOff: t.cutOff(i)}
	}
	for from := range sites {
		site := &sites[from]
		for to, l := range t.known[from] {
			if to != from && !site.CutOff && !sites[to].CutOff {
				site.Legs = append(site.Legs, l)
			}
		}
		slices.SortFunc(site.Legs, func(a, b geo.Leg) int { return cmp.Compare(a.To, b.To) })
	}
	return sites
}

// farPoints returns which of the caller's points are far from any road.
func (t *table) farPoints() (far []int) {
	for i, place := range t.asked {
		if t.far(place) {
			far = append(far, i)
		}
	}
	return far
}
