package travel

import (
	"math"
	"time"

	"github.com/lpgplan/lpgplan/internal/model/civil"
	"github.com/lpgplan/lpgplan/internal/model/geo"
	"github.com/lpgplan/lpgplan/internal/model/notice"
)

const (
	// unknown marks a cell that has no answer yet.
	unknown = -1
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
	asked    []int // the place of each point that the caller gave
	known    geo.Matrix
	fetched  []leg // what is new in known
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
	t.known = geo.NewMatrix(len(t.places))
	for i := range t.known.Seconds {
		t.known.Seconds[i] = unknown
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
			t.known.Set(from, to, float64(l.Seconds), float64(l.Metres))
		}
	}
}

// record takes in a new answer.
func (t *table) record(from, to int, seconds, metres float64) {
	t.known.Set(from, to, max(seconds, 0), max(metres, 0))
	t.fetched = append(t.fetched, leg{t.places[from], t.places[to], int32(t.known.Time(from, to)), int32(t.known.Distance(from, to)), t.today})
}

func (t *table) lacks(from, to int) bool { return t.known.Time(from, to) == unknown }

// far reports whether a place is known to lie too far from any road.
func (t *table) far(i int) bool { return float64(t.known.Distance(i, i)) > t.maxSnapM }

// cutOff reports whether a truck is known to be unable to go to a place and come back.
func (t *table) cutOff(i int) bool {
	return t.far(i) || t.known.Time(0, i) == geo.Unreachable || t.known.Time(i, 0) == geo.Unreachable
}

// lasting reports whether a new leg is worth keeping for later runs. Bad news
// is not: it is asked for again, so that a mended map takes effect at once.
func (t *table) lasting(l leg) bool {
	return l.Seconds != geo.Unreachable && !t.cutOff(t.index[l.From]) && !t.cutOff(t.index[l.To])
}

// offMap says why the map cannot be that of the depot's area, or returns "".
func (t *table) offMap() notice.Notice {
	if t.far(0) {
		return depotOffRoad.With(notice.Fields{"metres": notice.Int(t.known.Distance(0, 0))})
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

// complete returns the matrix of the caller's points, with guesses where no
// answer is known, and which of those points are far from any road.
func (t *table) complete(guess estimator) (m geo.Matrix, far []int) {
	m = geo.NewMatrix(len(t.asked))
	lost := make([]bool, len(t.places))
	for i := range lost {
		lost[i] = t.cutOff(i)
	}
	for i, from := range t.asked {
		if t.far(from) {
			far = append(far, i)
		}
		for j, to := range t.asked {
			seconds, metres := float64(t.known.Time(from, to)), float64(t.known.Distance(from, to))
			switch {
			case from == to:
				continue
			case lost[from] || lost[to]:
				seconds, metres = geo.Unreachable, geo.Unreachable
			case seconds == unknown:
				seconds, metres = guess(from, to)
			}
			m.Set(i, j, seconds, metres)
		}
	}
	return m, far
}
